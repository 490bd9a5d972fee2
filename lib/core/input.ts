import { type Key, keyText } from './istr';
import { forEachPair } from './pairs';
import type { Pairs } from './table';

/** What a dictionary is built from: pairs, a `Map`, another dictionary or a plain object. */
export type MultiDictInit<V> = Iterable<readonly [Key, V]> | Readonly<Record<string, V>>;

/** Reads the whole of each input into one new array, checking the keys. */
export function collectPairs<V>(method: string, input: unknown, extra?: unknown): Pairs<V> {
  const plain = Array.isArray(input) ? plainPairs<V>(input) : undefined;
  if (plain !== undefined && extra === undefined) return plain;
  const pairs = plain ?? [];
  const add = (key: unknown, value: unknown): void => {
    pairs.push(keyText(method, key), value as V);
  };
  if (plain === undefined) forEachPair(method, input, add);
  forEachPair(method, extra, add);
  return pairs;
}

/** The usual input, an array of `[string, value]` arrays, without an iterator or a callback. */
function plainPairs<V>(items: readonly unknown[]): Pairs<V> | undefined {
  if (items[Symbol.iterator] !== Array.prototype[Symbol.iterator]) return undefined;
  const count = items.length;
  const pairs = new Array<string | V>(count * 2);
  for (let at = 0; at < count; at++) {
    const item = items[at];
    if (!Array.isArray(item) || item.length !== 2) return undefined;
    const key: unknown = item[0];
    if (typeof key !== 'string') return undefined;
    pairs[at * 2] = key;
    pairs[at * 2 + 1] = item[1] as V;
  }
  return pairs;
}

/**
 * An object typed by an interface, which TypeScript never lets pass for a `Record`. Its values are
 * not inferred or checked. The members rule out the objects that are refused when the code runs.
 */
export type InterfaceObject = object & {
  toString(): string;
  readonly [Symbol.iterator]?: never;
  readonly [Symbol.toStringTag]?: never;
  readonly [Symbol.toPrimitive]?: never;
  readonly [Symbol.hasInstance]?: never;
  readonly [Symbol.match]?: never;
};

/** An object of any type, an interface included, whose every property is a `V`. */
export type ObjectOf<T, V> = T & InterfaceObject & { readonly [Name in keyof T]: V };

/**
 * {@link ObjectOf} for a constructor whose class infers `T`. A subclass infers nothing, so what it
 * passes on is not checked.
 */
export type ConstructedFrom<T, V> =
  ObjectOf<T, V> | ([T] extends [never] ? InterfaceObject : never);
