// The ways in which stored bytes are read. Each holds them until it has ended.
import type { FileHandle } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { CHUNK_BYTES } from '../../../http/streams/byte-queue';
import { ignore } from '../../../http/streams/chunks';
import { ManagedReadable } from '../../../http/streams/managed-readable';
import { createFinalizer, writeAt } from './temporary-file';
import { Destination, type SaveOptions } from './save';
import type { StoredRange } from './storage';

/** A `Buffer` in memory that is not shared, as `Blob` takes. Older TypeScript has no name for it. */
export type OwnBuffer = ReturnType<typeof Buffer.alloc>;

/** Each read of a disk is a trip to another thread, so it takes more than a socket gives. */
const READ_BYTES = 256 * 1024;
const COPY_BYTES = 512 * 1024;

/** Releases the storage of a stream that is garbage-collected before its end. Not every runtime can. */
const dropped = createFinalizer<() => Promise<void> | undefined>((end) => end()?.catch(ignore));

/** Does `work`, which `dispose()` then waits for. */
async function holding<T>(
  { storage }: StoredRange,
  method: string,
  work: () => Promise<T>,
): Promise<T> {
  const release = storage.hold(method, () => working);
  const working: Promise<T> = work();
  try {
    return await working;
  } finally {
    await release()?.catch(ignore);
  }
}

/** A copy, so that a reader who changes it does not change the file. */
async function copyOf(
  { storage, start }: StoredRange,
  at: number,
  size: number,
): Promise<OwnBuffer> {
  const bytes = Buffer.allocUnsafeSlow(size);
  const filling = storage.fill(bytes, start + at);
  if (filling !== undefined) await filling;
  return bytes;
}

export async function wholeOf(range: StoredRange, method: string): Promise<OwnBuffer> {
  const copy = (): Promise<OwnBuffer> => copyOf(range, 0, range.size);
  range.storage.check(method);
  return range.storage.inMemory ? copy() : holding(range, method, copy);
}

export function streamOf(range: StoredRange): Readable {
  const { storage, size } = range;
  let at = 0;
  let piece: Promise<Buffer> | undefined;
  /** All that is left, once the stream no longer needs the storage. */
  let rest: Promise<Buffer> | undefined;
  let refusal: { error: unknown } | undefined;
  const readable = new ManagedReadable({
    reports: false,
    async next() {
      if (refusal !== undefined) throw refusal.error;
      if (at === size) return null;
      const from = at;
      const whole = rest;
      at = whole ? size : Math.min(size, at + (storage.inMemory ? CHUNK_BYTES : READ_BYTES));
      return (piece = whole ?? copyOf(range, from, at - from));
    },
  });
  const { stream } = readable;
  try {
    const release = storage.hold('stream', (budget) => {
      readable.onDestinationClosed(() => readable.close());
      // Any other reader may have stopped without closing the stream, as the AWS SDK does when it is refused.
      const left = size - at;
      if (readable.isPiped || stream.destroyed || storage.inMemory || left > budget.bytes)
        return undefined;
      budget.bytes -= left;
      return Promise.allSettled([piece, (rest = copyOf(range, at, left))]).then(release);
    });
    dropped?.register(stream, release);
    stream.once('close', () => void release()?.catch(ignore));
  } catch (error) {
    refusal = { error };
    process.nextTick(() => readable.fail(error));
  }
  return stream;
}

/** Buffers that no copy is using. Many saves in a row would outrun the collector with new ones. */
let spare: Buffer[] = [];
let copying = 0;

/** Reads the next piece while the last is being written. */
async function copyTo(file: FileHandle, range: StoredRange): Promise<void> {
  const { storage, start, size } = range;
  if (size <= COPY_BYTES) return writeAt(file, undefined, [await copyOf(range, 0, size)]);
  const buffers = [0, 1].map(() => spare.pop() ?? Buffer.allocUnsafeSlow(COPY_BYTES));
  copying++;
  try {
    let writing: Promise<void> | undefined;
    for (let at = 0; at < size; at += COPY_BYTES) {
      const piece = buffers.reverse()[0].subarray(0, size - at);
      await Promise.all([storage.fill(piece, start + at), writing]);
      writing = writeAt(file, undefined, [piece]);
    }
    await writing;
    // After a failure, a read or a write may still be using one.
    spare.push(...buffers);
  } finally {
    if (--copying === 0) spare = [];
  }
}

export function saveTo(
  range: StoredRange,
  path: string | URL,
  options?: SaveOptions,
): Promise<void> {
  return holding(range, 'save', () =>
    range.storage.limitSaves(async () => {
      const destination = await Destination.of(path, options);
      if (await range.storage.linkTo?.(destination)) return;
      await destination.write((file) => copyTo(file, range));
    }),
  );
}
