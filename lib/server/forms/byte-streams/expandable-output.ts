import { readLimit } from '../../../core/limits';
import { warnOnUnknownOptions } from '../../../core/options';
import type { Bytes } from '../../../engine/bytes';
import { CHUNK_BYTES, toBuffer } from '../../../http/streams/byte-queue';
import { SeekableInput } from './byte-input';
import { Spool } from './spool';

/** Where an {@link ExpandableOutput} keeps what outgrows its buffer. */
export interface ExpandableOutputOptions {
  /** The directory of the temporary file. Default: `os.tmpdir()`. */
  readonly tempDir?: string;
}

/**
 * Keeps what is written in memory, and beyond `bufsize` bytes in a private temporary file. As with
 * a file, reads and writes share one position: `seek(0)` to read back. Dispose of it when done.
 *
 * @example
 * ```js
 * const output = new ExpandableOutput();
 * await output.write('abc');
 * await output.seek(0);
 * String(await output.read()); // 'abc'
 * await output.dispose();
 * ```
 */
export class ExpandableOutput extends SeekableInput implements AsyncDisposable {
  readonly #spool: Spool;

  /** @param bufsize - The most bytes to keep in memory. Default: 16,384. */
  constructor(bufsize?: number, options?: ExpandableOutputOptions) {
    const method = 'ExpandableOutput';
    warnOnUnknownOptions(method, options, ['tempDir']);
    const spool = new Spool(method, readLimit(method, 'bufsize', bufsize, 16384), options?.tempDir);
    super({ next: (_, at) => spool.read('read', at, CHUNK_BYTES), size: () => spool.size });
    this.#spool = spool;
  }

  /** The number of bytes held. */
  get size(): number {
    return this.#spool.size;
  }

  /** Whether the bytes have moved to a temporary file. */
  get onDisk(): boolean {
    return this.#spool.onDisk;
  }

  /** Writes bytes, or a string as UTF-8. Leave the bytes unchanged until it resolves. */
  write(data: Bytes | string): Promise<void> {
    return this.#write('write', data, false);
  }

  /** Writes to the temporary file, moving there first if need be. */
  writeFile(data: Bytes | string): Promise<void> {
    return this.#write('writeFile', data, true);
  }

  /** Writes to memory while the bytes fit. pesto tells this from `write` only for speed. */
  writeStringio(data: Bytes | string): Promise<void> {
    return this.#write('writeStringio', data, false);
  }

  /** Moves the bytes to a temporary file now. */
  switchToFileStorage(): Promise<void> {
    return this.inTurn(() => this.#spool.moveToDisk('switchToFileStorage'));
  }

  /** Frees the memory and the temporary file. Later reads and writes reject. */
  dispose(): Promise<void> {
    return this.inTurn((source) => {
      source.moveTo(source.position);
      return this.#spool.dispose();
    });
  }

  /** {@link ExpandableOutput.dispose}, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  #write(method: string, data: unknown, toDisk: boolean): Promise<void> {
    return this.inTurn(async (source) => {
      const bytes = toBuffer(method, data);
      if (toDisk) await this.#spool.moveToDisk(method);
      await this.#spool.write(method, source.position, bytes);
      source.moveTo(source.position + bytes.length);
    });
  }
}
