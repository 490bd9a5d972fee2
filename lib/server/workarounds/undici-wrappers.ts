// Fault: the dispatchers that wrap another lose parts of a message. ProxyAgent keeps only the last value
// of a name in a flat list, and undici 6's `interceptors.dns` spreads the list as if it were an object.
// RetryAgent takes a 1xx for the response, and drops the real one. Only a class's name tells them apart.
// Versions: ProxyAgent in undici 6 to 8; RetryAgent in 6 and 7.
// Test: "wrapped dispatchers", in test/server/proxy/suite/dispatchers.js.

type DispatcherClass = new (inner: object) => { dispatch(options: object, handler: object): void };

/** The part of undici's newer handler interface that is tried here. */
interface Handler {
  onResponseStart(controller: object, status: number, headers: object): void;
}

/** The class of `dispatcher`, or a base of that, whose name matches. */
function classNamed(dispatcher: object, name: RegExp): DispatcherClass | undefined {
  for (let at = dispatcher; at !== null; at = Object.getPrototypeOf(at)) {
    if (name.test(at.constructor?.name)) return at.constructor as DispatcherClass;
  }
  return undefined;
}

/**
 * The shape in which a dispatcher keeps every header: a flat list in the `exact` order, a flat list
 * that is `grouped` with an array for each repeated name, or an `object` of such groups.
 */
export function headerShapeFor(dispatcher: object): 'exact' | 'grouped' | 'object' {
  if (classNamed(dispatcher, /ProxyAgent$|^ComposedDispatcher$/)) return 'object';
  return classNamed(dispatcher, /^(?:Agent|Client|PoolBase|Pool)$/) ? 'exact' : 'grouped';
}

/** Whether this is a RetryAgent that loses the response after a 1xx. Nothing is sent to find out. */
export function losesResponseAfterInterim(dispatcher: object): boolean {
  const RetryAgent = classNamed(dispatcher, /^RetryAgent$/);
  if (RetryAgent === undefined) return false;
  let last = 0;
  const answer = (_: object, handler: Handler): void => {
    for (const status of [103, 200]) handler.onResponseStart({}, status, {});
  };
  try {
    new RetryAgent({ dispatch: answer }).dispatch(
      { method: 'GET', path: '/' },
      { onRequestStart() {}, onResponseStart: (_: object, status: number) => (last = status) },
    );
  } catch {
    // undici 6 lacks this interface.
  }
  return last !== 200;
}
