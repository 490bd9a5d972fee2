// Only some sources give their chunks away. Any other may write to a chunk again, so what is kept is copied.
import { isParsed } from '../../../http/messages/message';
import { isWebStream } from '../../../http/streams/chunks';
import { MIN_KEPT_BYTES } from '../files/pieces';
import type { Body } from './find';

/** Makes bytes safe to keep after the call that gave them. */
export class ChunkCopier {
  /** @param isOurs - Whether nothing else can change the chunks. */
  constructor(private readonly isOurs: boolean) {}

  /** As {@link keep}, for `Pieces`, which copies small ones itself. */
  forPieces(bytes: Buffer): Buffer {
    return bytes.length < MIN_KEPT_BYTES ? bytes : this.keep(bytes);
  }

  /** `bytes`, or a copy of them, that nothing else will change. */
  keep(bytes: Buffer): Buffer {
    if (this.isOurs && bytes.length >= MIN_KEPT_BYTES) return bytes;
    const copy = Buffer.allocUnsafe(bytes.length);
    copy.set(bytes);
    return copy;
  }
}

/** For bytes that nothing else can change. */
export const OWNED = new ChunkCopier(true);
const BORROWED = new ChunkCopier(false);

/** A byte stream takes each chunk's memory away from whoever made it. Only such a stream has this reader. */
function isByteStream(stream: ReadableStream<unknown>): boolean {
  try {
    stream.getReader({ mode: 'byob' }).releaseLock();
    return true;
  } catch {
    return false;
  }
}

/** The copier for the chunks that reach the splitter. Call this before the reading starts. */
export function copierFor({ source, kind, decoded, codings }: Body): ChunkCopier {
  if (decoded || codings.length > 0 || isParsed(kind) || kind === 'http2-stream') return OWNED;
  return isWebStream(source) && isByteStream(source) ? OWNED : BORROWED;
}
