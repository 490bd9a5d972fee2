// Whether a message has a body, and whether that ended whole. Node ends some bodies that were cut off
// just as it ends a whole one.
import type { Readable } from 'node:stream';
import { kindOf, type MessageKind } from './message';

/** What is used here of a stream of node:http2. */
interface Http2Stream {
  readonly closed: boolean;
  readonly readableEnded: boolean;
  readonly endAfterHeaders: boolean;
  readonly _readableState?: { readonly ended: boolean };
  push(chunk: unknown, encoding?: string): boolean;
}

/** What the messages of node:http and node:http2 have between them. */
interface Received {
  readonly stream?: Http2Stream;
  readonly aborted?: boolean;
  readonly method?: string | null;
  readonly statusCode?: number | null;
  readonly headers?: Readonly<Record<string, unknown>>;
  readonly socket?: { readonly errored?: unknown } | null;
  readonly _dumped?: boolean;
}

function isUnframed({ headers }: Received): boolean {
  return headers?.['content-length'] === undefined && headers?.['transfer-encoding'] === undefined;
}

/** Whether this is a request whose head says that no body follows, as most do. */
export function announcesNoBody(message: object, kind: MessageKind): boolean {
  const request: Received = message;
  if (kind === 'http2') return request.stream?.endAfterHeaders === true;
  return kind === 'http1' && Boolean(request.method) && isUnframed(request);
}

/** Whether node:http has begun to throw a body away, as it does once the response has ended. */
export function isDiscarded(request: Readable & Received): boolean {
  const draining = request.readableFlowing === true && request.listenerCount('data') === 0;
  // Nothing public tells that from a handler's own `resume()`. Without the flag, both are refused.
  return (draining || request.readableEnded) && request._dumped !== false;
}

/**
 * After a reset with NO_ERROR, nothing on the stream tells it from a whole one. What differs is the
 * order: a peer's last frame ends the data before the stream closes, and a reset after.
 */
function watchStream(stream: Http2Stream): () => boolean {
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

/** A response without a length ends with its connection, and Node takes a reset for that end. */
function wasReset(message: Received): boolean {
  return Boolean(message.statusCode && message.socket?.errored) && isUnframed(message);
}

/**
 * Starts to watch a body, which should be done before the stream can close. The result says, once
 * the body has ended, whether the sender finished it.
 */
export function watchBody(body: object, kind = kindOf(body)): () => boolean {
  const message: Received = body;
  if (kind === 'http2-stream') return watchStream(body as Http2Stream);
  if (kind === 'http2' && message.stream) return watchStream(message.stream);
  return () => message.aborted !== true && !wasReset(message);
}
