import type { FileHandle } from 'node:fs/promises';
import { ByteQueue } from '../../../http/streams/byte-queue';
import {
  closeTemporary,
  disposed,
  openTemporary,
  readAt,
  readTempDir,
  writeAt,
} from '../files/temporary-file';

/**
 * Bytes in memory up to a size, and beyond it in a temporary file, to be written anywhere. Reads may
 * overlap; a write must end before the next call.
 */
export class Spool {
  readonly #bufferSize: number;
  readonly #directory: string | undefined;
  #memory = new ByteQueue();
  #file: FileHandle | undefined;
  #size = 0;
  #disposal: Promise<void> | undefined;

  constructor(method: string, bufferSize: number, directory: unknown) {
    this.#bufferSize = bufferSize;
    this.#directory = readTempDir(method, directory);
  }

  get size(): number {
    return this.#size;
  }

  get onDisk(): boolean {
    return this.#file !== undefined;
  }

  /** Throws if the bytes are gone. */
  check(method: string): void {
    if (this.#disposal !== undefined) throw disposed(method);
  }

  /** Moves the bytes to a file. If that fails, they stay in memory. */
  async moveToDisk(method: string): Promise<void> {
    this.check(method);
    if (this.#file !== undefined) return;
    const file = await openTemporary(this, this.#directory);
    try {
      await writeAt(file, 0, [this.#memory.view()]);
    } catch (error) {
      await closeTemporary(file);
      throw error;
    }
    this.#file = file;
    this.#memory = new ByteQueue();
  }

  /** Writes at position `at`. A gap before it reads as zeros. */
  async write(method: string, at: number, bytes: Buffer): Promise<void> {
    this.check(method);
    if (bytes.length === 0) return;
    const size = Math.max(this.#size, at + bytes.length);
    if (size > this.#bufferSize) await this.moveToDisk(method);
    if (this.#file === undefined) {
      this.#memory.push(Buffer.alloc(size - this.#size));
      bytes.copy(this.#memory.view(), at);
    } else {
      await writeAt(this.#file, at, [bytes]);
    }
    this.#size = size;
  }

  /** A copy of up to `size` bytes from position `at`. */
  async read(method: string, at: number, size: number): Promise<Buffer> {
    this.check(method);
    const count = Math.max(0, Math.min(size, this.#size - at));
    if (this.#file !== undefined) return readAt(this.#file, at, count);
    return Buffer.from(this.#memory.view().subarray(at, at + count));
  }

  dispose(): Promise<void> {
    this.#memory = new ByteQueue();
    return (this.#disposal ??= this.#file ? closeTemporary(this.#file) : Promise.resolve());
  }
}
