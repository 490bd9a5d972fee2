// Fault: once a response has ended, node:http discards a body that nobody has begun to read. Only the
// private `_dumped` tells that from a handler's own `resume()`, after which the body can still be read.
// Versions: Node 20 to 26.
// Test: test/server/forms/servers.test.js, "a request that the handler has just resumed".
import type { Readable } from 'node:stream';

/** Whether node:http has begun to throw a body away, as it does once the response has ended. */
export function isDiscarded(request: Readable & { readonly _dumped?: boolean }): boolean {
  const draining = request.readableFlowing === true && request.listenerCount('data') === 0;
  // If the flag ever goes, both cases are refused, and no part of a body passes for the whole.
  return (draining || request.readableEnded) && request._dumped !== false;
}
