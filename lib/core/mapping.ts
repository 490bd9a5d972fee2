import { EXACT } from '../engine/case';
import { typeName } from '../support/describe';
import { hasMethod } from '../support/guards';
import { sameValue } from './equality';
import { emptyDictionary, orMissing } from './errors';
import { mixedOf, type MixedOptions, objectOf, samePairs } from './grouping';
import { collectPairs, type MultiDictInit } from './input';
import { INSPECT, type InspectArguments, inspectPairs, literalPairs } from './inspect';
import { type Key, keyText, textOf } from './istr';
import { forEachEntry, ITEMS, iterate } from './iterator';
import { soleFlag, valueArgument } from './options';
import { mirrorOf } from './mirror';
import { isPlainObject } from './pairs';
import { LOOKUP, type Lookup, TABLE, Table } from './table';
import {
  type ItemsView,
  type KeysView,
  MultiDictItems,
  MultiDictKeys,
  MultiDictValues,
  type ValuesView,
} from './views';

const MIRROR = 'A multidict is not a plain object: use mixed(), toJSON() or stringifyQuery(dict)';

/**
 * The abstract base of the multidicts and their proxies: ordered pairs whose keys may repeat.
 *
 * A subclass of your own needs only `entries()`. Every other method then works, case-sensitively,
 * by reading all the pairs; override those that you can answer faster.
 */
export abstract class MultiMapping<V = unknown> implements Iterable<[string, V]> {
  /** @internal */
  private readonly [MIRROR] = mirrorOf(this);

  constructor() {
    if (new.target === MultiMapping) throw new TypeError('MultiMapping: the class is abstract');
  }

  /** Every `[key, value]` pair in order. The iterator throws once the dictionary has changed. */
  abstract entries(): IterableIterator<[string, V]>;

  /** @internal */
  [TABLE](): Table<V> {
    return new Table(EXACT, collectPairs<V>('entries', this.entries()));
  }

  /** @internal */
  [LOOKUP](): Lookup<V> {
    return this[TABLE]();
  }

  /** The number of pairs, counting each repeat of a key. */
  get size(): number {
    return this[LOOKUP]().size;
  }

  /** Whether `key` has exactly this value among its values. */
  has<S extends string>(key: Key, value: S): boolean;
  /** Whether `key` has a value. */
  has<_S extends string>(key: Key): boolean;
  has(key: Key, ...rest: unknown[]): boolean {
    return this[LOOKUP]().has(keyText('has', key), key, valueArgument(rest));
  }

  /** The first value of `key`, or `undefined`. */
  get(key: Key): V | undefined;
  /** The first value of `key`, or `fallback`. */
  get<D>(key: Key, fallback: D): V | D;
  get<D>(key: Key, fallback?: D): V | D | undefined {
    return this[LOOKUP]().get(keyText('get', key), key, fallback);
  }

  /** The first value of `key`. Throws a {@link KeyError} if it has none. */
  getone(key: Key): V;
  /** The first value of `key`, or `fallback`. */
  getone<D>(key: Key, fallback: D): V | D;
  getone<D>(key: Key, ...fallback: D[]): V | D {
    const table = this[LOOKUP]();
    const position = table.find(keyText('getone', key), key);
    return position < 0 ? orMissing('getone', key, fallback) : table.valueAt(position);
  }

  /** Every value of `key`, in order. Throws a {@link KeyError} if it has none. */
  getall(key: Key): V[];
  /** Every value of `key`, in order, or `fallback` if it has none. */
  getall<D>(key: Key, fallback: D): V[] | D;
  getall<D>(key: Key, ...fallback: D[]): V[] | D {
    const values = this[LOOKUP]().getAll(keyText('getall', key), key);
    return values.length === 0 ? orMissing('getall', key, fallback) : values;
  }

  /** Every value of `key`, in order; `[]` if it has none. */
  getlist(key: Key): V[] {
    return this[LOOKUP]().getAll(keyText('getlist', key), key);
  }

  /** The same as {@link MultiMapping.getlist}, under the name that `URLSearchParams` has for it. */
  getAll(key: Key): V[] {
    return this.getlist(keyText('getAll', key));
  }

  // Each of the next three methods has two signatures. The first tells callers that our views have
  // `reversed`. TypeScript erases its type parameter when it checks an override, so a subclass may
  // still return a view of its own that lacks the method.

  /** A live view of the keys as spelt, one for each pair. */
  keys<R extends { reversed(): IterableIterator<string> }>(): KeysView & R;
  /** The signature that a subclass overrides. */
  keys(): KeysView;
  keys(): KeysView {
    return new MultiDictKeys(this);
  }

  /** A live view of the values. */
  values<R extends { reversed(): IterableIterator<V> }>(): ValuesView<V> & R;
  /** The signature that a subclass overrides. */
  values(): ValuesView<V>;
  values(): ValuesView<V> {
    return new MultiDictValues(this);
  }

  /** A live view of the `[key, value]` pairs. */
  items<R extends { reversed(): IterableIterator<[string, V]> }>(): ItemsView<V> & R;
  /** The signature that a subclass overrides. */
  items(): ItemsView<V>;
  items(): ItemsView<V> {
    return new MultiDictItems(this);
  }

  /** The same as {@link MultiMapping.entries}. */
  [Symbol.iterator](): IterableIterator<[string, V]> {
    return this.entries();
  }

  /** Calls `callback` for every pair, in order. */
  forEach(callback: (value: V, key: string, dictionary: this) => void, thisArg?: unknown): void {
    forEachEntry(this, callback, thisArg);
  }

  /**
   * Whether `other` holds the same pairs. Against a multidict or a `HeaderMap` order counts, and
   * case is ignored if either side ignores it. Against a `Map` or a plain object order does not count.
   */
  equals(other: unknown): boolean {
    if (hasMethod(other, TABLE)) return samePairs(this[TABLE](), (other as this)[TABLE]());
    let pairs: [unknown, unknown][];
    if (typeName(other) === 'Map') pairs = [...(other as Map<unknown, unknown>)];
    else if (isPlainObject(other)) pairs = Object.entries(other);
    else return false;

    // Each pair of `other` must match a different pair of this dictionary.
    const unmatched = this[TABLE]().copy();
    for (const [given, value] of pairs) {
      const key = textOf(given);
      const position = key === undefined ? -1 : unmatched.find(key);
      if (position < 0 || !sameValue(unmatched.take(position), value)) return false;
    }
    return unmatched.size === 0;
  }

  /** A plain object of each key's first value. */
  toDict(options?: { flat?: true }): Record<string, V>;
  /** A plain object of each key's values. */
  toDict(options: { flat: false }): Record<string, V[]>;
  /** A plain object of each key's first value or, unless `flat`, all its values. */
  toDict(options?: { flat?: boolean }): Record<string, V | V[]>;
  toDict(options?: { flat?: boolean }): Record<string, V | V[]> {
    const flat = soleFlag('toDict', options, 'flat', true);
    return objectOf(this[TABLE](), (values) => (flat ? values[0] : values));
  }

  /** A plain object with an array for each repeated key or key in `lists`, and the bare value for the others. */
  mixed(options?: MixedOptions): Record<string, V | V[]> {
    return mixedOf(this[TABLE](), options);
  }

  /** Every pair, in the form that the constructors take back. */
  toJSON(): [string, V][] {
    return [...this.entries()];
  }

  /** For people, not for parsing: `<MultiDict('a': 1, 'a': 2)>`. */
  toString(): string {
    return `<${this.constructor.name}(${literalPairs(this)})>`;
  }

  /** @internal */
  [INSPECT](...args: InspectArguments): string {
    return inspectPairs(this, this.constructor.name, this.size, this, args);
  }
}

/** The abstract base of the multidicts that can change. Its other methods call the abstract ones. */
export abstract class MutableMultiMapping<V = unknown> extends MultiMapping<V> {
  constructor() {
    super();
    if (new.target === MutableMultiMapping) {
      throw new TypeError('MutableMultiMapping: the class is abstract');
    }
  }

  /** Appends a pair. */
  abstract add(key: Key, value: V): void;
  /** Leaves `key` with this one value. */
  abstract set(key: Key, value: V): this;
  /** Removes every pair of `key`, and says whether there was one. */
  abstract delete(key: Key): boolean;
  /** Appends every pair of `other`. */
  abstract extend(other?: MultiDictInit<V>): void;
  /** Removes the first pair of `key` and returns its value. */
  abstract popone(key: Key): V;
  /** Removes the first pair of `key` and returns its value, or returns `fallback`. */
  abstract popone<D>(key: Key, fallback: D): V | D;

  /** The same as {@link MutableMultiMapping.popone}. */
  pop(key: Key): V;
  /** The same as {@link MutableMultiMapping.popone}. */
  pop<D>(key: Key, fallback: D): V | D;
  pop<D>(key: Key, ...fallback: D[]): V | D {
    return fallback.length === 0 ? this.popone(key) : this.popone(key, fallback[0]);
  }

  /** Removes every pair of `key` and returns the values. Throws a {@link KeyError} if it has none. */
  popall(key: Key): V[];
  /** Removes every pair of `key` and returns the values, or returns `fallback`. */
  popall<D>(key: Key, fallback: D): V[] | D;
  popall<D>(key: Key, ...fallback: D[]): V[] | D {
    const values = this.getlist(keyText('popall', key));
    if (values.length === 0) return orMissing('popall', key, fallback);
    this.delete(key);
    return values;
  }

  /**
   * Gives each key of `other` and `extra` the values that it has there: its pairs are overwritten
   * in order, a surplus is appended, and any left over are removed.
   */
  update(other?: MultiDictInit<V> | null, extra?: Readonly<Record<string, V>>): void {
    const pairs = collectPairs<V>('update', other, extra);
    const table = this[TABLE]().copy();
    table.update(pairs);
    if (pairs.length > 0) rewrite(this, table);
  }

  /** Appends the pairs of `other` and `extra` whose key was absent before the call. */
  merge(other?: MultiDictInit<V> | null, extra?: Readonly<Record<string, V>>): void {
    const given = new Table<V>(EXACT, collectPairs<V>('merge', other, extra));
    this.extend([...iterate(given, ITEMS)].filter(([key]) => !this.has(key)));
  }

  /** Removes every pair. */
  clear(): void {
    deleteAll(this);
  }

  /** Removes and returns the last pair. Throws a {@link KeyError} if there is none. */
  popitem(): [string, V] {
    const table = this[TABLE]().copy();
    const [key, value] = takeLast(table);
    if (this.getlist(key).length === 1) this.delete(key);
    else rewrite(this, table);
    return [key, value];
  }

  /** The first value of `key`. If it has none, adds `value` and returns that. */
  setdefault(key: Key, ...value: undefined extends V ? [value?: V] : [value: V]): V {
    if (!this.has(keyText('setdefault', key))) this.add(key, value[0] as V);
    return this.getone(key);
  }
}

function deleteAll(mapping: MutableMultiMapping<unknown>): void {
  for (const key of new Set(mapping.keys())) mapping.delete(key);
}

/** Refills a subclass through its abstract methods. If `add` throws, the old pairs are put back. */
function rewrite<V>(mapping: MutableMultiMapping<V>, table: Table<V>): void {
  const fill = (pairs: Iterable<[string, V]>): void => {
    deleteAll(mapping as MutableMultiMapping<unknown>);
    for (const [key, value] of pairs) mapping.add(key, value);
  };
  const before = [...mapping];
  try {
    fill(iterate(table, ITEMS));
  } catch (error) {
    fill(before);
    throw error;
  }
}

/** @internal Removes and returns the last pair, for `popitem`. */
export function takeLast<V>(table: Table<V>): [string, V] {
  if (table.size === 0) throw emptyDictionary('popitem');
  const last = (table.cells.length >> 1) - 1;
  return [table.keyAt(last), table.take(last)];
}
