// Node ends some bodies that were cut off just as it ends a whole one.

/** What is used here of a stream of node:http2. */
interface Http2Stream {
  readonly closed: boolean;
  readonly readableEnded: boolean;
  readonly endAfterHeaders: boolean;
  readonly state: { readonly remoteClose?: number };
  push(chunk: unknown, encoding?: string): boolean;
}

/** What the messages of node:http and node:http2 have between them. */
interface Message {
  readonly stream?: unknown;
  readonly aborted?: boolean;
  readonly statusCode?: number | null;
  readonly headers?: Readonly<Record<string, unknown>>;
  readonly socket?: { readonly errored?: unknown } | null;
}

function isHttp2Stream(value: unknown): value is Http2Stream {
  return typeof (value as Partial<Http2Stream> | undefined)?.endAfterHeaders === 'boolean';
}

/**
 * After a reset with NO_ERROR, nothing on the stream tells it from a whole one. What differs is the
 * order: a peer's last frame ends the data before the stream closes, and a reset after.
 */
function watchStream(stream: Http2Stream): () => boolean {
  if (stream.endAfterHeaders) return () => true;
  let whole = !stream.closed && stream.state.remoteClose === 1;
  const { push } = stream;
  stream.push = (chunk, encoding) => {
    if (chunk === null && !stream.closed) whole = true;
    return push.call(stream, chunk, encoding);
  };
  // A reset after the last frame still drops what has not been read.
  return () => whole && stream.readableEnded;
}

/** A response without a length ends with its connection, and Node takes a reset for that end. */
function wasReset({ statusCode, headers, socket }: Message): boolean {
  if (!statusCode || !socket?.errored) return false;
  return headers?.['content-length'] === undefined && headers?.['transfer-encoding'] === undefined;
}

/**
 * Starts to watch a body, which should be done before the stream can close. The result says, once
 * the body has ended, whether the sender finished it.
 */
export function watchBody(body: object): () => boolean {
  const message = body as Message;
  if (isHttp2Stream(body)) return watchStream(body);
  if (isHttp2Stream(message.stream)) return watchStream(message.stream);
  return () => message.aborted !== true && !wasReset(message);
}
