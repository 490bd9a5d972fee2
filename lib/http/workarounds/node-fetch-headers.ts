// Fault: iterating the `Headers` of node-fetch joins repeated values, even those of Set-Cookie. Its
// `raw()` method has them apart. The class is recognised by its methods, as it cannot be imported.
// Versions: node-fetch 2 and 3.
// Test: test/http/headers/adapters/clients.test.js, "give their cookies apart".
import { hasMethod } from '../../support/guards';

/** The separate values of node-fetch's `Headers`, as an object of arrays. Other input is returned as it is. */
export function unjoinNodeFetchHeaders(init: unknown): unknown {
  const isNodeFetch =
    hasMethod(init, 'raw') && hasMethod(init, 'append') && hasMethod(init, Symbol.iterator);
  return isNodeFetch ? (init as { raw(): unknown }).raw() : init;
}
