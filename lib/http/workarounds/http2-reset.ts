// Fault: after RST_STREAM with NO_ERROR, a stream of node:http2 ends just as a whole one does, and no
// public member tells the two apart. Only the order differs: the peer's last frame ends the data
// before the stream closes, and a reset ends it after. So `push` is wrapped until the data ends, and
// `_readableState.ended` is read. If the stream has closed already, as it can have before 'response',
// the one trace is that Node has added an 'end' listener for the last frame and another for the close.
// Versions: Node 20 to 26.
// Test: "an HTTP/2 body without a length" and "an HTTP/2 response that has closed", in
// test/server/proxy/body.test.js.

/** What is used here of a stream of node:http2. */
export interface Http2Stream {
  readonly closed: boolean;
  readonly readableEnded: boolean;
  readonly endAfterHeaders: boolean;
  readonly _readableState?: { readonly ended: boolean };
  readonly destroy: unknown;
  push(chunk: unknown, encoding?: string): boolean;
  listeners(event: 'end'): { readonly name: string }[];
  once(event: 'trailers', listener: () => void): unknown;
}

/** Whether the peer's last DATA frame came before the stream closed. If Node changes, the answer is no. */
function hadLastFrame(stream: Http2Stream): boolean {
  const isNodes = (listener: { readonly name: string }): boolean =>
    listener.name === '[kMaybeDestroy]' || listener === stream.destroy;
  return stream.listeners('end').filter(isNodes).length > 1;
}

/** Starts to watch a stream. The result says whether the peer finished it, and all of it was read. */
export function watchStream(stream: Http2Stream): () => boolean {
  if (stream.endAfterHeaders) return () => true;
  // The last frame may have come already, as the HEADERS of a 204 has when it is reported.
  let isFinished = stream.closed ? hadLastFrame(stream) : stream._readableState?.ended === true;
  // Trailers are a last frame too, and their event may be yet to come.
  if (stream.closed) stream.once('trailers', () => (isFinished = true));
  else if (!isFinished) {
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
