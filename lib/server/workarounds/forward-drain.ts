// Fault: once its response has come whole, a request of node:http no longer emits 'drain', so an
// upload that respects back-pressure stalls.
// Versions: Node 20 to 26.
// Test: "goes on after its response has come whole", in test/server/proxy/body.test.js.
import type { Writable } from 'node:stream';
import type { Destination } from '../../http/messages/destination';
import { hasMethod } from '../../support/guards';

/** Passes the socket's `'drain'` on to `request` until that is over. Any other stream is left alone. */
export function forwardDrain(request: Destination): void {
  if (!hasMethod(request, 'setSocketKeepAlive')) return;
  request.prependOnceListener('response', (response: { readonly complete: boolean }) => {
    if (request.writableEnded) return;
    const socket = request.socket as Writable;
    const drain = (): void => void (response.complete && request.emit('drain'));
    const stop = (): void => void socket.removeListener('drain', drain);
    socket.on('drain', drain);
    request.once('finish', stop).once('close', stop);
  });
}
