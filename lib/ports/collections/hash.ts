import { textOf } from '../../core/istr';
import { isPlainObject } from '../../core/pairs';
import { typeName } from '../../support/describe';

/** A value that is compared by content, and whose content cannot change. */
export interface Hashable {
  /** Whether `other` has the same content. */
  equals(other: unknown): boolean;
  /** A number that equal values share. */
  hashCode(): number;
}

/** The numbers given so far to objects that are equal only to themselves. */
const serials = new WeakMap<object, number>();
let lastSerial = 0;

/** Whether `value` has both `equals` and `hashCode`. */
export function isHashable(value: unknown): value is Hashable {
  if (typeof value !== 'object' || value === null) return false;
  const { equals, hashCode } = value as Partial<Hashable>;
  return typeof equals === 'function' && typeof hashCode === 'function';
}

/**
 * A 32-bit integer shared by values that `sameValue` finds equal. It is the same in every process,
 * except for an object that is equal only to itself.
 *
 * Throws a `TypeError` for a value whose content can change: an array or plain object that is not
 * frozen, bytes, a `Map`, a `Set`, and anything that has `equals` without `hashCode`.
 */
export function hashValue(value: unknown): number {
  const text = textOf(value);
  // An istr equals its text in any case, so all the spellings must share a hash.
  if (text !== undefined) return hashText(text.toLowerCase());
  if (typeof value === 'number') return hashNumber(value);
  if (typeof value === 'function') return hashIdentity(value);
  if (typeof value === 'object' && value !== null) return hashObject(value);
  return hashText(`${typeof value} ${String(value)}`);
}

/** The hash of a series of values whose order counts. */
export function hashOrdered(values: Iterable<unknown>): number {
  let hash = 1;
  for (const value of values) hash = mix(hash, hashValue(value));
  return hash;
}

/** The hash of a series of values whose order does not count, though their repeats do. */
export function hashUnordered(values: Iterable<unknown>): number {
  let sum = 0;
  for (const value of values) sum = (sum + mix(2, hashValue(value))) | 0;
  return sum;
}

function hashObject(value: object): number {
  const { equals, hashCode } = value as Partial<Hashable>;
  if (typeof hashCode === 'function') {
    const hash: unknown = hashCode.call(value);
    if (typeof hash === 'number') return hashNumber(hash);
    throw new TypeError(`hashCode: must return a number, not ${typeName(hash)}`);
  }
  if (ArrayBuffer.isView(value) || ['Map', 'Set'].includes(typeName(value))) {
    throw new TypeError(`hashCode: ${typeName(value)} is unhashable, as its content can change`);
  }
  if (typeof equals === 'function') {
    throw new TypeError('hashCode: an object that has equals() but no hashCode() is unhashable');
  }
  if (!Array.isArray(value) && !isPlainObject(value)) return hashIdentity(value);
  if (!Object.isFrozen(value)) {
    throw new TypeError(`hashCode: an ${typeName(value)} is unhashable unless it is frozen`);
  }
  if (Array.isArray(value)) return hashOrdered(value);
  return hashUnordered(Object.entries(value).map(hashOrdered));
}

function hashIdentity(value: object): number {
  if (!serials.has(value)) serials.set(value, ++lastSerial);
  return mix(3, serials.get(value) as number);
}

function hashNumber(value: number): number {
  // The comparison holds for -0 too, which comes out as 0.
  return (value | 0) === value ? value | 0 : hashText(String(value));
}

function hashText(text: string): number {
  let hash = 4;
  for (let at = 0; at < text.length; at++) hash = mix(hash, text.charCodeAt(at));
  return hash;
}

/** Mixes `word` into `hash`. The odd multipliers carry low bits up; the shifts bring them down. */
function mix(hash: number, word: number): number {
  const sum = (Math.imul(hash, 0x9e3779b1) + word) | 0;
  const spread = Math.imul(sum ^ (sum >>> 16), 0x85ebca6b);
  return spread ^ (spread >>> 13);
}
