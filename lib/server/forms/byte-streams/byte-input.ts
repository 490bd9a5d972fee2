import type { FileHandle } from 'node:fs/promises';
import type { Bytes } from '../../../engine/bytes';
import { LF } from '../../../engine/grammar';
import { ByteQueue, CHUNK_BYTES } from '../../../http/streams/byte-queue';
import { ignore } from '../../../http/streams/chunks';
import { Source, type Supply } from './source';
import { SOURCE } from './source-of';

/**
 * What the stream classes read: a Node or web stream, an iterable of chunks, or one another. Bytes,
 * a string (as UTF-8) and a `FileHandle` (from its start) can seek as well.
 */
export type ByteSource =
  | string
  | Bytes
  | FileHandle
  | ByteInput
  | ReadableStream<Uint8Array>
  | AsyncIterable<Bytes | string>
  | Iterable<Bytes | string>;

/** A line is sought in small steps, because what follows it is put back and searched again. */
const LINE_STEP = 1024;

/** A size argument, with `Infinity` for a negative one. */
export function readSize(method: string, size: unknown): number {
  if (Number.isInteger(size) || size === Infinity) {
    return (size as number) < 0 ? Infinity : (size as number);
  }
  throw new TypeError(`${method}: the size must be a whole number, or -1 for no limit`);
}

/** Pulls `size` bytes, or fewer at the end or, if `oneLine` is set, up to and with an LF. */
export async function gather(source: Source, size: number, oneLine = false): Promise<Buffer> {
  const found = new ByteQueue();
  while (found.length < size) {
    const bytes = await source.pull(
      Math.min(size - found.length, oneLine ? LINE_STEP : CHUNK_BYTES),
    );
    const lineEnd = oneLine ? bytes.indexOf(LF) + 1 : 0;
    found.push(bytes.subarray(0, lineEnd || bytes.length));
    if (lineEnd > 0) source.unread(bytes.subarray(lineEnd));
    if (lineEnd > 0 || bytes.length === 0) break;
  }
  return found.view();
}

/**
 * What the stream classes share, after pesto's `ReadlinesMixin`. Calls take effect in the order in
 * which they are made, awaited or not. At the end a read gives an empty `Buffer`.
 */
export abstract class ByteInput implements AsyncIterable<Buffer> {
  readonly #source: Source;
  #last: Promise<unknown> = Promise.resolve();

  /** @internal */
  protected constructor(supply: Supply) {
    this.#source = new Source(supply);
  }

  /** @internal */
  get [SOURCE](): Source {
    return this.#source;
  }

  /** @internal Runs `step` once every earlier call has ended. */
  protected inTurn<T>(step: (source: Source) => Promise<T>): Promise<T> {
    const result = this.#last.then(() => step(this.#source));
    this.#last = result.then(ignore, ignore);
    return result;
  }

  /** Reads `size` bytes, or fewer at the end. Without a size, reads everything. */
  read(size = -1): Promise<Buffer> {
    return this.inTurn((source) => gather(source, readSize('read', size)));
  }

  /** Reads a line with its LF, or the first `size` bytes of it. */
  readline(size = -1): Promise<Buffer> {
    return this.inTurn((source) => gather(source, readSize('readline', size), true));
  }

  /** Reads all the remaining lines. */
  async readlines(): Promise<Buffer[]> {
    const lines: Buffer[] = [];
    for await (const line of this) lines.push(line);
    return lines;
  }

  /** Yields each line with its LF. Leaving the loop early leaves the rest to be read. */
  [Symbol.asyncIterator](): AsyncGenerator<Buffer, void> {
    return untilEmpty(() => this.readline());
  }

  /** Yields the bytes as they come, 64 KiB at most at a time: the form to give to `pipeline`. */
  chunks(): AsyncGenerator<Buffer, void> {
    return untilEmpty(() => this.inTurn((source) => source.pull(CHUNK_BYTES)));
  }
}

/** A {@link ByteInput} that has a position. */
export abstract class SeekableInput extends ByteInput {
  /** The position, in bytes from the start. */
  tell(): number {
    return this[SOURCE].position;
  }

  /**
   * Moves to `offset` and resolves to the new position. Rejects if the source cannot seek.
   *
   * @param whence - What the offset counts from: 0 the start, 1 the position, 2 the end.
   */
  seek(offset: number, whence: 0 | 1 | 2 = 0): Promise<number> {
    return this.inTurn(async (source) => {
      if (!Number.isSafeInteger(offset) || ![0, 1, 2].includes(whence)) {
        throw new TypeError('seek: expected a whole number, and a whence of 0, 1 or 2');
      }
      if (source.supply.size === undefined) {
        throw new TypeError('seek: the source cannot seek; bytes, files and ExpandableOutput can');
      }
      const position = offset + (whence === 2 ? await source.supply.size() : whence * this.tell());
      if (position < 0) throw new RangeError('seek: the position is before the start');
      source.moveTo(position);
      return position;
    });
  }
}

async function* untilEmpty(next: () => Promise<Buffer>): AsyncGenerator<Buffer, void> {
  for (let bytes = await next(); bytes.length > 0; bytes = await next()) yield bytes;
}
