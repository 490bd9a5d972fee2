/**
 * A value that means "nothing was passed", for code in which `undefined` and `null` are real
 * values. The dictionaries give it no special meaning, so it also serves as their default.
 *
 * @example
 * ```js
 * new OrderedDict({ a: undefined }).get('b', missing) === missing; // true
 * ```
 */
export const missing: unique symbol = Symbol('missing');
