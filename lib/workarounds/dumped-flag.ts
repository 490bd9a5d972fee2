import type { Readable } from 'node:stream';

/** Whether node:http has begun to throw a body away, as it does once the response has ended. */
export function isDiscarded(request: Readable & { readonly _dumped?: boolean }): boolean {
  const draining = request.readableFlowing === true && request.listenerCount('data') === 0;
  // Nothing public tells that from a handler's own `resume()`. Without the flag, both are refused.
  return (draining || request.readableEnded) && request._dumped !== false;
}
