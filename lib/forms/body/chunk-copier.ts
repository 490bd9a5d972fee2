import { isParsed } from '../../messages/message';
import { isReadable, isWebStream } from '../../streams/chunks';
import { MIN_KEPT_BYTES } from '../../streams/pieces';
import { METHOD } from '../errors';
import type { Body } from './find';

/** How far a source can be relied on to leave a chunk alone once it has given it. */
export type Ownership = 'ours' | 'likely' | 'borrowed';

/** A byte stream takes each chunk's memory away from whoever made it. Only such a stream has this reader. */
function isByteStream(stream: ReadableStream<unknown>): boolean {
  try {
    stream.getReader({ mode: 'byob' }).releaseLock();
    return true;
  } catch {
    return false;
  }
}

/** The ownership of the chunks that reach the splitter. Ask before the reading starts. */
export function ownershipOf({ source, kind, decoded, codings }: Body): Ownership {
  if (decoded || codings.length > 0 || isParsed(kind) || kind === 'http2-stream') return 'ours';
  if (isReadable(source)) return 'likely';
  return isWebStream(source) && isByteStream(source) ? 'ours' : 'borrowed';
}

/** A source that reuses its memory shows it within this many bytes. */
const PROBATION_BYTES = 256 * 1024;

/**
 * Decides which bytes must be copied to be kept. Node's own requests give each chunk away. Other
 * Node streams should, and are believed once they have gone a while without giving any memory twice.
 */
export class ChunkCopier {
  private ownership: Ownership;
  private copied = 0;
  /** The range that has been seen of each block of memory. */
  private seen: WeakMap<ArrayBufferLike, [start: number, end: number]> | undefined;

  constructor(ownership: Ownership) {
    this.ownership = ownership;
  }

  /** As {@link keep}, for `Pieces`, which copies small ones itself. */
  forPieces(bytes: Buffer): Buffer {
    return bytes.length < MIN_KEPT_BYTES ? bytes : this.keep(bytes);
  }

  /** `bytes`, or a copy of them, that nothing else will change. */
  keep(bytes: Buffer): Buffer {
    if (bytes.length < MIN_KEPT_BYTES || this.ownership === 'borrowed') return copyOf(bytes);
    if (this.ownership === 'ours') return bytes;
    const believed = this.copied > PROBATION_BYTES;
    if (this.comesTwice(bytes)) {
      if (believed) {
        const advice = 'give each chunk in memory of its own, or as an async iterable';
        throw new TypeError(
          `${METHOD}: the stream reused the memory of an earlier chunk; ${advice}`,
        );
      }
      this.ownership = 'borrowed';
    }
    if (believed) return bytes;
    this.copied += bytes.length;
    return copyOf(bytes);
  }

  private comesTwice({ buffer, byteOffset: start, length }: Buffer): boolean {
    const end = start + length;
    const [low, high] = (this.seen ??= new WeakMap()).get(buffer) ?? [end, start];
    this.seen.set(buffer, [Math.min(low, start), Math.max(high, end)]);
    return start < high && end > low;
  }
}

function copyOf(bytes: Buffer): Buffer {
  const copy = Buffer.allocUnsafe(bytes.length);
  copy.set(bytes);
  return copy;
}
