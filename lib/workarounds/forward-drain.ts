import type { Writable } from 'node:stream';
import type { Target } from '../messages/target';
import { hasMethod } from '../support/guards';

/** A request of node:http hears no more `'drain'` once its response has come whole, and so stalls. */
export function keepDraining(request: Target): void {
  if (!hasMethod(request, 'setSocketKeepAlive')) return;
  request.prependOnceListener('response', (response: Writable) => {
    const socket = request.socket as Writable;
    const drain = (): void =>
      void ((response as { complete?: boolean }).complete && request.emit('drain'));
    socket.on('drain', drain);
    const stop = (): void => void socket.removeListener('drain', drain);
    if (request.writableEnded) stop();
    else request.once('finish', stop);
  });
}
