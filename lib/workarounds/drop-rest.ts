// The rest of a body that nobody wants. Closing a connection on it resets that, and the client may
// never see its answer; reading all of it lets a client send without end.
import type { Readable } from 'node:stream';
import { kindOf } from '../messages/message';
import { isClosed, isEnded, type Target } from '../messages/target';

/** A browser looks for an answer only once it has sent everything, or has failed to. */
const MAX_DROPPED_BYTES = 16 * 1024 * 1024;
const MAX_DROPPING_MS = 10_000;
/** The time for an answer to arrive before its connection goes. */
const GRACE_MS = 500;

interface Socket {
  end(): unknown;
  destroy(): unknown;
  destroySoon(): void;
  once(event: 'close', listener: () => void): unknown;
}

interface Request extends Readable {
  readonly complete: boolean;
  readonly socket: Socket;
  readonly stream: Readable & { close(): void };
}

/** Has an HTTP/1 connection close after the answer, but go on reading until `request` has ended. */
function linger(request: Request, response: Target): void {
  const { socket } = request;
  const { destroySoon } = socket;
  if (!response.headersSent) response.setHeader?.('Connection', 'close');
  socket.destroySoon = () => {
    if (request.readableEnded) return destroySoon.call(socket);
    socket.end();
    request.once('end', () => destroySoon.call(socket));
  };
}

/** Discards the rest of a request's body within a bound, and then, once it is answered, stops the client. */
export function dropRest(given: Readable, response: Target): void {
  const request = given as Request;
  const kind = kindOf(request);
  if (request.destroyed || request.readableEnded) return;
  if ((kind !== 'http1' && kind !== 'http2') || request.complete) return void request.resume();
  if (kind === 'http1') linger(request, response);

  const stop = (): void => {
    if (!isEnded(response) && !isClosed(response)) return wait(GRACE_MS);
    if (kind === 'http1') return void request.socket.destroy();
    // With NO_ERROR, as RFC 9113 has it for a request that needs no more. A stream goes once it is read.
    request.stream.close();
    request.removeListener('data', onData).resume();
  };
  let timer: NodeJS.Timeout | undefined;
  const wait = (milliseconds: number): void => {
    clearTimeout(timer);
    timer = setTimeout(stop, milliseconds).unref();
  };
  let left = MAX_DROPPED_BYTES;
  const onData = ({ length }: Buffer): void => {
    if (left >= 0 && (left -= length) < 0) wait(GRACE_MS);
    if (left < 0) request.pause();
  };
  const done = (): void => clearTimeout(timer);
  wait(MAX_DROPPING_MS);
  (kind === 'http1' ? request.socket : request.stream).once('close', done);
  request.once('end', done).on('data', onData).resume();
  // At once, or node:http takes the body for unwanted and discards it without a bound.
  while (left >= 0 && request.read() !== null);
}

/** Express's own error handler reads a body to its end before it answers, unless it looks ended. */
export function markEnded(request: Readable): void {
  if (kindOf(request) !== 'http1') return;
  Object.assign(request, { complete: true, readable: false });
}
