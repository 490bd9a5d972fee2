// Faults: the adapters that run Hono and h3 2 on Node do not say which fetch request they made from Node's,
// and a sub-request carries the same `env` or `runtime`. Their `Headers` reads Node's `headers` until it is
// first changed or listed. It then copies the raw lines, which undoes the edits of Node middleware.
// h3 1 copies Node's `headers` when `event.headers` is first read, which throws over HTTP/2.
// Versions: @hono/node-server 2, srvx 1 and h3 1.
// Test: test/http/headers/any-message.test.js, "a sub-request" and "Node middleware".

/** Whether an adapter made `request` from `incoming`. Only srvx's has `_request`; Hono's holds `incoming`. */
export function isMadeFrom(request: object, incoming: object): boolean {
  const holds = (key: symbol): boolean => (request as Record<symbol, unknown>)[key] === incoming;
  return '_request' in request || Object.getOwnPropertySymbols(request).some(holds);
}

/** A header name that no client can guess. */
const PROBE = `x${Math.random()}`;

/** Whether `headers` still reads Node's `object`, and so has no edits of its own and must not be listed. */
export function isViewOf(headers: Headers, object: object): boolean {
  const isView = Reflect.set(object, PROBE, '') && headers.has(PROBE);
  Reflect.deleteProperty(object, PROBE);
  return isView;
}

/** The `headers` of an event of h3 1, if they have been made. */
export function copyInEvent(given: unknown): unknown {
  const event = given as { readonly node?: unknown; readonly _headers?: unknown };
  return event.node === undefined ? undefined : event._headers;
}
