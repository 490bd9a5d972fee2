/** Any method, as a wrapper sees it. */
export type Method = (...args: unknown[]) => unknown;

/**
 * Wraps a method of one object until a call of it has returned, and then puts the method back. A
 * call that throws may be tried again, so it leaves the wrapper in place. An object that lacks the
 * method is left alone.
 *
 * @param wrapper - Is given the original method, bound to the object, and the call's arguments.
 */
export function wrapOnce(
  object: object,
  name: string,
  wrapper: (original: Method, args: unknown[]) => unknown,
): void {
  const methods = object as Record<string, Method | undefined>;
  const original = methods[name];
  if (typeof original !== 'function') return;
  const wasOwn = Object.hasOwn(object, name);
  const wrapped: Method = (...args) => {
    // Other code may have wrapped the method since, and its wrapper must stay.
    const isOutermost = methods[name] === wrapped;
    if (isOutermost && wasOwn) methods[name] = original;
    else if (isOutermost) Reflect.deleteProperty(methods, name);
    try {
      return wrapper(original.bind(object), args);
    } catch (error) {
      if (isOutermost) methods[name] = wrapped;
      throw error;
    }
  };
  methods[name] = wrapped;
}
