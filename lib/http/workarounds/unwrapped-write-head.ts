// Fault: only Node's own `writeHead` can be trusted with a list of headers. Middleware, monitoring
// agents, test doubles and other runtimes replace it with functions that garble or drop the list.
// An agent replaces the method on the prototype, perhaps before this package loads, so only the
// function's source text tells whose it is. If that text changes, headers are merely grouped by name.
// Versions: Node 20 to 26; on-headers 1.0.2 is one such wrapper.
// Test: test/http/headers/adapters/write-head.test.js, "runs a monitoring agent's wrapper once".
import type { WritableResponse } from '../messages/response';

let nodeWriteHead: unknown;

/** Whether the response's `writeHead` is Node's own, with no wrapper around it. */
export function hasUnwrappedWriteHead({ writeHead }: WritableResponse): boolean {
  if (nodeWriteHead !== undefined) return writeHead === nodeWriteHead;
  const isNodes =
    Function.prototype.toString.call(writeHead).includes('this[kOutHeaders]') &&
    process.versions.bun === undefined &&
    process.versions.deno === undefined;
  if (isNodes) nodeWriteHead = writeHead;
  return isNodes;
}
