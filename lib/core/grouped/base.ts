import { sameValue } from '../equality';
import { KeyError, type KeyErrorClass, missingKey } from '../errors';
import { INSPECT, type InspectArguments, inspectPairs, literal } from '../inspect';
import { forEachEntry } from '../iterator';
import { mirrorOf, SHOWN } from '../mirror';
import { isPlainObject } from '../pairs';
import { typeName } from '../../support/describe';
import { type Index, plainKey, type Source } from './linked-map';

/** What the classes of one entry point have in common. */
export interface Family {
  /** Tells this entry's `MultiDict` from the others when it is printed. */
  readonly prefix: string;
  readonly keyError: KeyErrorClass;
  /** Makes the index of a new dictionary. Without it, keys match as in a `Map`. */
  readonly createIndex?: <K, T>() => Index<K, T>;
}

/** @internal The getter of a dictionary's {@link Family}. */
export const FAMILY: unique symbol = Symbol('family');
/** @internal The getter of the key of the one own property, which core/mirror.ts describes. */
export const MIRROR_KEY: unique symbol = Symbol('mirror key');
/** @internal The getter that says whether order counts in `equals`. */
export const ORDERED: unique symbol = Symbol('ordered');
/** @internal The method that gives the source of a dictionary with one value for each key. */
export const SINGLES: unique symbol = Symbol('singles');

const PLAIN: Family = { prefix: '', keyError: KeyError };

/** The base of every dictionary whose `size` counts keys. */
export abstract class Dictionary<K, V> implements Iterable<[K, V]> {
  constructor() {
    (this as Record<string, unknown>)[this[MIRROR_KEY]] = mirrorOf(this);
  }

  /** The number of distinct keys. */
  abstract get size(): number;

  /** Every `[key, value]` pair. */
  abstract entries(): IterableIterator<[K, V]>;

  /** @internal */
  get [FAMILY](): Family {
    return PLAIN;
  }

  /** @internal */
  get [MIRROR_KEY](): string {
    return 'A dictionary is not a plain object: use Object.fromEntries(dict) or toJSON()';
  }

  /** @internal */
  get [ORDERED](): boolean {
    return false;
  }

  /** The same as `entries()`. */
  [Symbol.iterator](): IterableIterator<[K, V]> {
    return this.entries();
  }

  /** Calls `callback` for every pair of `entries()`. */
  forEach(callback: (value: V, key: K, dictionary: this) => void, thisArg?: unknown): void {
    forEachEntry(this, callback, thisArg);
  }

  /** For people, not for parsing: the class's name and its pairs. */
  toString(): string {
    const pairs = Array.from(this, ([key, value]) => `(${literal(key)}, ${literal(value)})`);
    return `${this.constructor.name}([${pairs.join(', ')}])`;
  }

  /** @internal What test tools compare. */
  [SHOWN](): Iterable<readonly [unknown, unknown]> {
    return this;
  }

  /** @internal The lines of `console.log`. A subclass may hide some, and is still compared by all. */
  protected shown(): Iterable<readonly [unknown, unknown]> {
    return this[SHOWN]();
  }

  /** @internal */
  [INSPECT](...args: InspectArguments): string {
    const { name } = this.constructor;
    const label = name === 'MultiDict' ? this[FAMILY].prefix + name : name;
    return inspectPairs(this, label, this.size, this.shown(), args);
  }

  /** @internal The default, if one was passed, even as `undefined`; otherwise throws. */
  protected absent<D>(method: string, key: unknown, fallback: readonly D[]): D {
    if (fallback.length > 0) return fallback[0];
    throw missingKey(method, plainKey(key), this[FAMILY].keyError);
  }

  /** @internal Whether the pairs come in the same order; `true` if either class ignores order. */
  protected agreesOnOrder(other: unknown): boolean {
    if (!(other instanceof Dictionary && this[ORDERED] && other[ORDERED])) return true;
    return sameValue([...this], [...other]);
  }
}

/** Lazily converts each item. */
export function* mapped<T, R>(items: Iterable<T>, convert: (item: T) => R): IterableIterator<R> {
  for (const item of items) yield convert(item);
}

/** Lazily gives the key of each pair. */
export function keysOf<K>(pairs: Iterable<readonly [K, unknown]>): IterableIterator<K> {
  return mapped(pairs, ([key]) => key);
}

/** The entries of a `Map` or a plain object; `undefined` for anything else. */
export function builtInEntries(value: unknown): [unknown, unknown][] | undefined {
  if (typeName(value) === 'Map') return [...(value as Map<unknown, unknown>)];
  return isPlainObject(value) ? Object.entries(value) : undefined;
}

/** Whether `source` has just these keys, in any order, with the same values. */
export function holdsExactly(
  source: Source<unknown, unknown>,
  entries: readonly (readonly [unknown, unknown])[] | undefined,
): boolean {
  if (entries?.length !== source.size) return false;
  return entries.every(([key, value]) => source.has(key) && sameValue(source.get(key), value));
}

/** The error for a change to an immutable dictionary. */
export function immutableError(method: string, dictionary: object): TypeError {
  const message = `${method}: this ${dictionary.constructor.name} is immutable; change a copy()`;
  return Object.assign(new TypeError(message), { code: 'ERR_MULTIDICT_IMMUTABLE' });
}
