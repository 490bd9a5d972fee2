/** What is used here of a stream of node:http2. */
export interface Http2Stream {
  readonly closed: boolean;
  readonly readableEnded: boolean;
  readonly endAfterHeaders: boolean;
  readonly _readableState?: { readonly ended: boolean };
  push(chunk: unknown, encoding?: string): boolean;
}

/**
 * After a reset with NO_ERROR, nothing on the stream tells it from a whole one. What differs is the
 * order: a peer's last frame ends the data before the stream closes, and a reset after.
 */
export function watchStream(stream: Http2Stream): () => boolean {
  if (stream.endAfterHeaders) return () => true;
  // The last frame may have come already, as the HEADERS of a 204 has when it is reported.
  let whole = !stream.closed && stream._readableState?.ended === true;
  const { push } = stream;
  stream.push = (chunk, encoding) => {
    if (chunk === null && !stream.closed) whole = true;
    return push.call(stream, chunk, encoding);
  };
  // A reset after the last frame still drops what has not been read.
  return () => whole && stream.readableEnded;
}
