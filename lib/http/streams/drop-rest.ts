// Discards the rest of a request's body. Closing the connection with data unread would reset it, and the
// client might never see its answer; reading all of the data would let a client send without end.
import type { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { kindOf } from '../messages/message';
import { isClosed, isEnded, type Destination } from '../messages/destination';
import { delayClose } from '../workarounds/lingering-close';

/** A browser looks for an answer only once it has sent everything, or has failed to. */
const MAX_DROPPED_BYTES = 16 * 1024 * 1024;
const MAX_DROPPING_MS = 10_000;
/** The time for an answer to arrive before its connection goes. */
const GRACE_MS = 500;

interface Request extends Readable {
  readonly complete: boolean;
  readonly socket: Socket;
  readonly stream: Readable & { close(): void };
}

/** Discards the rest of a request's body within a bound, and then, once it is answered, stops the client. */
export function dropRest(given: Readable, response: Destination): void {
  const request = given as Request;
  const kind = kindOf(request);
  if (request.destroyed || request.readableEnded) return;
  if ((kind !== 'http1' && kind !== 'http2') || request.complete) return void request.resume();
  if (kind === 'http1') {
    if (!response.headersSent) response.setHeader?.('Connection', 'close');
    delayClose(request.socket, request);
  }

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
  const connection: Readable = kind === 'http1' ? request.socket : request.stream;
  const done = (): void => {
    clearTimeout(timer);
    connection.removeListener('close', done);
  };
  wait(MAX_DROPPING_MS);
  connection.on('close', done);
  request.once('end', done).on('data', onData).resume();
  // At once, or node:http takes the body for unwanted and discards it without a bound.
  while (left >= 0 && request.read() !== null);
}

/**
 * For a body that is left to the handler: drops its rest if, after the answer, a reader has given up on
 * it. node:http discards only a body that nobody has begun to read, so the connection would hang.
 */
export function dropIfAbandoned(request: Readable, response: Destination): void {
  const check = (): void => {
    if (request.readableFlowing === null || request.readableEnded || request.destroyed) return;
    if (request.listenerCount('data') + request.listenerCount('readable') > 0)
      request.once('removeListener', () => setImmediate(check));
    else if (request.readableFlowing === false) dropRest(request, response);
  };
  // Before node:http's own listener, which may close the connection.
  response.prependOnceListener('finish', check);
}
