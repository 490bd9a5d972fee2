import { typeName } from '../support/describe';
import { refuseMirror } from './mirror';

/** Whether `for...of` takes this value, strings aside. */
export function isIterable(value: unknown): value is Iterable<unknown> {
  if (typeof value !== 'object' || value === null) return false;
  return typeof (value as Partial<Iterable<unknown>>)[Symbol.iterator] === 'function';
}

/** Whether this is an object literal or has no prototype, whichever realm made it. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Whether this is an ordinary object, and not a `Date`, a `Promise` or their like. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/**
 * Walks every input shape: an iterable of pairs (which a `Map` and each of our dictionaries is) or
 * an object's own enumerable properties. `undefined` and `null` hold no pairs.
 *
 * The input may run any code as it is read. Callers therefore collect first and change their
 * container afterwards, which makes a failed call change nothing and `d.extend(d)` end.
 */
export function forEachPair(
  method: string,
  input: unknown,
  visit: (key: unknown, value: unknown) => void,
): void {
  if (input === undefined || input === null) return;
  if (isIterable(input)) {
    let index = 0;
    for (const item of input) {
      const pair = Array.isArray(item) ? (item as unknown[]) : firstThree(item);
      if (pair?.length !== 2) throw notAPair(method, index, item, pair);
      visit(pair[0], pair[1]);
      index++;
    }
  } else if (isRecord(input)) {
    for (const key of Object.keys(input)) {
      const value = input[key];
      refuseMirror(method, key, value);
      visit(key, value);
    }
  } else {
    throw new TypeError(`${method}: expected pairs, a Map or an object, not ${typeName(input)}`);
  }
}

/** As {@link forEachPair}, but an object's property whose value is `undefined` is absent. */
export function forEachPresent(
  method: string,
  input: unknown,
  visit: (key: unknown, value: unknown) => void,
): void {
  if (isIterable(input) || !isRecord(input)) return forEachPair(method, input, visit);
  // With exactly this loop and this check, V8 reads each value by its slot and does no lookup.
  for (const key in input) {
    if (!Object.prototype.hasOwnProperty.call(input, key)) continue;
    const value = input[key];
    refuseMirror(method, key, value);
    if (value !== undefined) visit(key, value);
  }
}

/** Enough of an iterable, which may be endless, to tell whether it is a pair. */
function firstThree(item: unknown): unknown[] | undefined {
  if (!isIterable(item) || item instanceof String) return undefined;
  const parts: unknown[] = [];
  for (const part of item) if (parts.push(part) === 3) break;
  return parts;
}

function notAPair(method: string, index: number, item: unknown, parts?: unknown[]): TypeError {
  const found = !parts ? typeName(item) : parts.length < 2 ? 'too short' : 'too long';
  return new TypeError(`${method}: item ${index} must be a [key, value] pair, but is ${found}`);
}

/** Sets an own property, also under the name `__proto__`, where assignment would not. */
export function setOwn<V>(target: Record<string, V>, key: string, value: V): void {
  if (key in target) {
    Object.defineProperty(target, key, {
      value,
      writable: true,
      enumerable: true,
      configurable: true,
    });
  } else {
    target[key] = value;
  }
}
