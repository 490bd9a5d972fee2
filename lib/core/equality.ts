import { bytesOf } from '../engine/bytes';
import { typeName } from '../support/describe';
import { isPlainObject } from './pairs';

/**
 * How `equals` and the views compare two values. Primitives match as in a `Set`; arrays, bytes
 * and plain objects by content; anything else by its `equals` method, or by being the same object.
 */
export function sameValue(a: unknown, b: unknown): boolean {
  if (a === b || Object.is(a, b)) return true;
  // Buffer's `equals` throws when given anything but bytes.
  if (ArrayBuffer.isView(a) || ArrayBuffer.isView(b)) return sameBytes(a, b);
  if (hasEquals(a)) return a.equals(b) === true;
  if (hasEquals(b)) return b.equals(a) === true;
  if (Array.isArray(a) && Array.isArray(b)) {
    if (a.length !== b.length) return false;
    for (let i = 0; i < a.length; i++) if (!sameValue(a[i], b[i])) return false;
    return true;
  }
  if (!isPlainObject(a) || !isPlainObject(b)) return false;
  const keys = Object.keys(a);
  if (keys.length !== Object.keys(b).length) return false;
  return keys.every((key) => Object.hasOwn(b, key) && sameValue(a[key], b[key]));
}

function sameBytes(a: unknown, b: unknown): boolean {
  const [x, y] = [bytesOf(a), bytesOf(b)];
  if (x === undefined || y === undefined || typeName(a) !== typeName(b)) return false;
  return Buffer.compare(x, y) === 0;
}

function hasEquals(value: unknown): value is { equals(other: unknown): unknown } {
  if (typeof value !== 'object' || value === null) return false;
  return typeof (value as { equals?: unknown }).equals === 'function';
}
