// Fault: after RST_STREAM with NO_ERROR, a stream of node:http2 ends just as a whole one does, and no
// public member tells the two apart. Only the order differs: the peer's last frame ends the data
// before the stream closes, and a reset ends it after. So `push` is wrapped until the data ends, and
// `_readableState.ended` is read.
// Versions: Node 20 to 26.
// Test: "an HTTP/2 body without a length", in test/server/proxy/body.test.js.

/** What is used here of a stream of node:http2. */
export interface Http2Stream {
  readonly closed: boolean;
  readonly readableEnded: boolean;
  readonly endAfterHeaders: boolean;
  readonly _readableState?: { readonly ended: boolean };
  push(chunk: unknown, encoding?: string): boolean;
}

/** Starts to watch a stream. The result says whether the peer finished it, and all of it was read. */
export function watchStream(stream: Http2Stream): () => boolean {
  if (stream.endAfterHeaders) return () => true;
  // The last frame may have come already, as the HEADERS of a 204 has when it is reported.
  let isFinished = !stream.closed && stream._readableState?.ended === true;
  if (!isFinished && !stream.closed) {
    const { push } = stream;
    stream.push = (chunk, encoding) => {
      if (chunk === null) {
        isFinished = !stream.closed;
        stream.push = push;
      }
      return push.call(stream, chunk, encoding);
    };
  }
  // A reset after the last frame still drops what has not been read.
  return () => isFinished && stream.readableEnded;
}
