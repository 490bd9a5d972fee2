// Fault: Express's default error handler reads a request to its end before it answers, so a client that
// is sending too much would never get its 413. It answers at once only if the request looks finished.
// Versions: finalhandler 1 and 2, in Express 4 and 5.
// Test: test/server/frameworks/shared.test.js, "a client that waits within its body".
import type { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { kindOf } from '../../http/messages/message';
import type { Destination } from '../../http/messages/destination';

/**
 * Makes a request whose client is still sending look finished, until its answer has begun or its client
 * has left. From then on `complete` is true only if the whole body did arrive.
 */
export function markEnded(given: Readable, response?: Destination): void {
  const request = given as IncomingMessage;
  if (kindOf(request) !== 'http1' || request.complete || !request.socket?.readable) return;
  const { socket } = request;
  request.readable = false;
  const own = { configurable: true, enumerable: true };
  Object.defineProperty(request, 'complete', {
    ...own,
    get: () => socket.readable && response?.headersSent !== true,
    set: (value) => Object.defineProperty(request, 'complete', { ...own, value, writable: true }),
  });
}
