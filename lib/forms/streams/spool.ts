import { randomUUID } from 'node:crypto';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { typeName } from '../../support/describe';
import { ByteQueue } from './byte-queue';
import { ignore } from './chunks';

/** Closes the file of a spool that was dropped without being disposed. */
const abandoned = new FinalizationRegistry<FileHandle>((file) => void file.close().catch(ignore));

/** Up to `size` bytes of a file from position `at`. */
export async function readAt(file: FileHandle, at: number, size: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.alloc(size), 0, size, at);
  return buffer.subarray(0, bytesRead);
}

async function writeAt(file: FileHandle, at: number, bytes: Buffer): Promise<void> {
  for (let done = 0; done < bytes.length;) {
    done += (await file.write(bytes, done, bytes.length - done, at + done)).bytesWritten;
  }
}

/**
 * Bytes in memory up to a size, and beyond it in a temporary file. The file loses its name before
 * anything is written, so nobody else can open it and not even a crash leaves it behind.
 * Reads may overlap; a write must end before the next call.
 */
export class Spool {
  readonly #bufferSize: number;
  readonly #directory: string | undefined;
  #memory = new ByteQueue();
  #file: FileHandle | undefined;
  #size = 0;
  #disposal: Promise<void> | undefined;

  constructor(method: string, bufferSize: number, directory: unknown) {
    if (directory !== undefined && typeof directory !== 'string') {
      throw new TypeError(`${method}: tempDir must be a string, not ${typeName(directory)}`);
    }
    this.#bufferSize = bufferSize;
    this.#directory = directory;
  }

  get size(): number {
    return this.#size;
  }

  get onDisk(): boolean {
    return this.#file !== undefined;
  }

  /** Throws if the bytes are gone. */
  check(method: string): void {
    if (this.#disposal === undefined) return;
    const error = new Error(`${method}: the content has been disposed of`);
    throw Object.assign(error, { code: 'ERR_MULTIDICT_DISPOSED' });
  }

  /** Moves the bytes to a file. If that fails, they stay in memory. */
  async moveToDisk(method: string): Promise<void> {
    this.check(method);
    if (this.#file !== undefined) return;
    const path = join(this.#directory ?? tmpdir(), `multidict-${randomUUID()}`);
    const file = await open(path, 'wx+', 0o600);
    try {
      await unlink(path);
      await writeAt(file, 0, this.#memory.view());
    } catch (error) {
      await file.close();
      throw error;
    }
    this.#file = file;
    this.#memory = new ByteQueue();
    abandoned.register(this, file, this);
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
      await writeAt(this.#file, at, bytes);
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
    abandoned.unregister(this);
    this.#memory = new ByteQueue();
    return (this.#disposal ??= this.#file?.close() ?? Promise.resolve());
  }
}
