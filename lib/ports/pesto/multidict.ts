import { emptyDictionary, KeyError } from '../../core/errors';
import { samePairs } from '../../core/grouping';
import { collectPairs, type InterfaceObject, type MultiDictInit } from '../../core/input';
import { type Key, keyText } from '../../core/istr';
import { ITEMS, iterate, iterateIdentities } from '../../core/iterator';
import { adoptPairs } from '../../core/multidict';
import { valueArgument } from '../../core/options';
import { type Pairs, Table } from '../../core/table';
import { EXACT } from '../../engine/case';
import {
  builtInEntries,
  Dictionary,
  FAMILY,
  type Family,
  mapped,
  MIRROR_KEY,
} from '../../core/grouped/base';
import { pairsFromKeys } from '../../core/grouped/input';
import { checkReceivers } from '../../core/grouped/receiver';

const PESTO: Family = { prefix: 'pesto.', keyError: KeyError };

/**
 * pesto's `MultiDict`: pairs in insertion order, with case-sensitive string keys. `get` gives a
 * key's **first** value, `update` **replaces** a key's values, and `size` counts **keys**. A call
 * that throws changes nothing.
 *
 * @example
 * ```js
 * const d = new MultiDict([['a', 1], ['b', 2], ['a', 3]]);
 * [...d.items()]; // [['a', 1], ['b', 2]]
 * d.pop('a'); // 1, and the 3 stays
 * ```
 */
export class MultiDict<V = unknown> extends Dictionary<string, V> {
  static {
    checkReceivers(this.prototype, (value) => #table in value);
  }

  readonly #table = new Table<V>(EXACT, []);
  #keyCount = 0;

  /**
   * pesto's multidict: `get` gives the first value, `update` replaces, and `size` counts keys.
   *
   * @param init - The first pairs. An array among an object's values is one value.
   * @param extra - Pairs to append after those, like Python's keyword arguments.
   */
  constructor(
    init?: MultiDictInit<V> | InterfaceObject | null,
    extra?: Readonly<Record<string, V>>,
  ) {
    super();
    this.#append(collectPairs(new.target.name, init, extra));
  }

  /** A dictionary that has `value` once for each of `keys`, which may repeat. */
  static fromkeys<V = undefined>(keys: Iterable<Key>, value?: V): MultiDict<V> {
    return new this<V>(pairsFromKeys(keys, value as V));
  }

  /** @internal */
  override get [MIRROR_KEY](): string {
    return 'A MultiDict is not a plain object: use Object.fromEntries(dict.listitems()) or toJSON()';
  }

  /** @internal */
  override get [FAMILY](): Family {
    return PESTO;
  }

  #find(method: string, key: Key): number {
    return this.#table.find(keyText(method, key));
  }

  #append(pairs: Pairs<V>): void {
    const added = new Set<unknown>();
    for (let at = 0; at < pairs.length; at += 2) {
      if (this.#table.find(pairs[at] as string) < 0) added.add(pairs[at]);
    }
    this.#keyCount += added.size;
    this.#table.extend(pairs);
  }

  #replace(pairs: Pairs<V>): void {
    for (let at = 0; at < pairs.length; at += 2) this.delete(pairs[at] as string);
    this.#append(pairs);
  }

  /** The number of distinct keys. */
  get size(): number {
    return this.#keyCount;
  }

  /** Whether `key` has exactly this value among its values. */
  has<S extends string>(key: Key, value: S): boolean;
  /** Whether `key` has a value. */
  has<_S extends string>(key: Key): boolean;
  has(key: Key, ...rest: unknown[]): boolean {
    return this.#table.has(keyText('has', key), key, valueArgument(rest));
  }

  /** The first value of `key`, or `undefined`. */
  get(key: Key): V | undefined;
  /** The first value of `key`, or `fallback`. */
  get<D>(key: Key, fallback: D): V | D;
  get<D>(key: Key, fallback?: D): V | D | undefined {
    return this.getone(keyText('get', key), fallback);
  }

  /** The first value of `key`. Throws a {@link KeyError} if it has none. */
  getone(key: Key): V;
  /** The first value of `key`, or `fallback`. */
  getone<D>(key: Key, fallback: D): V | D;
  getone<D>(key: Key, ...fallback: D[]): V | D {
    const position = this.#find('getone', key);
    return position < 0 ? this.absent('getone', key, fallback) : this.#table.valueAt(position);
  }

  /** Every value of `key`, in order; `[]` if it has none. */
  getlist(key: Key): V[] {
    return this.#table.getAll(keyText('getlist', key));
  }

  /** Each key once, in the order in which they first appear. */
  keys(): IterableIterator<string> {
    return iterateIdentities(this.#table);
  }

  /** The first value of each key. */
  values(): IterableIterator<V> {
    return mapped(this.keys(), (key) => this.getone(key));
  }

  /** Each key with its first value. */
  items(): IterableIterator<[string, V]> {
    return mapped(this.keys(), (key) => [key, this.getone(key)]);
  }

  /** The list of each key's values. */
  listvalues(): IterableIterator<V[]> {
    return mapped(this.keys(), (key) => this.getlist(key));
  }

  /** Each key with the list of its values. */
  listitems(): IterableIterator<[string, V[]]> {
    return mapped(this.keys(), (key) => [key, this.getlist(key)]);
  }

  /** The same as {@link MultiDict.entries}. */
  allitems(): IterableIterator<[string, V]> {
    return this.entries();
  }

  /** Every `[key, value]` pair in order. The iterator throws once the dictionary has changed. */
  entries(): IterableIterator<[string, V]> {
    return iterate(this.#table, ITEMS);
  }

  /**
   * Whether `other` holds the same pairs: another of this class in the same order, or a `Map` or a
   * plain object in any.
   */
  equals(other: unknown): boolean {
    if (other instanceof MultiDict) return samePairs(this.#table, other.#table);
    return builtInEntries(other) !== undefined && adoptPairs(this.#table.pairs()).equals(other);
  }

  /** A dictionary of the same class with the same pairs. The values are shared. */
  copy(): this {
    return new (this.constructor as new (init: this) => this)(this);
  }

  /** Every pair, in the form that the constructor takes back. */
  toJSON(): [string, V][] {
    return [...this];
  }

  /** Leaves `key` with this one value, at the end. */
  set(key: Key, value: V): this {
    this.#replace([keyText('set', key), value]);
    return this;
  }

  /** The first value of `key`. If it has none, adds `value` and returns that. */
  setdefault(key: Key, ...value: undefined extends V ? [value?: V] : [value: V]): V {
    if (this.#find('setdefault', key) < 0) this.set(key, value[0] as V);
    return this.getone(key);
  }

  /** Removes the values of every key of `other` and `extra`, then appends their pairs. */
  update(other?: MultiDictInit<V> | null, extra?: Readonly<Record<string, V>>): void {
    this.#replace(collectPairs('update', other, extra));
  }

  /** Appends every pair of `other`, then of `extra`. */
  extend(other?: MultiDictInit<V> | null, extra?: Readonly<Record<string, V>>): void {
    this.#append(collectPairs('extend', other, extra));
  }

  /** Removes only the pairs of `key` that have exactly this value, and says whether there was one. */
  delete<S extends string>(key: Key, value: S): boolean;
  /** Removes every pair of `key`, and says whether there was one. */
  delete<_S extends string>(key: Key): boolean;
  delete(key: Key, ...rest: unknown[]): boolean {
    const found = this.#table.delete(keyText('delete', key), key, valueArgument(rest));
    if (found && this.#find('delete', key) < 0) this.#keyCount--;
    return found;
  }

  /** Removes the first value of `key` and returns it. Throws a {@link KeyError} if it has none. */
  pop(key: Key): V;
  /** Removes the first value of `key` and returns it, or returns `fallback`. */
  pop<D>(key: Key, fallback: D): V | D;
  pop<D>(key: Key, ...fallback: D[]): V | D {
    const position = this.#find('pop', key);
    if (position < 0) return this.absent('pop', key, fallback);
    const value = this.#table.take(position);
    if (!this.has(key)) this.#keyCount--;
    return value;
  }

  /**
   * Removes the **first** value of the key that was added to **last**, and returns both. Throws a
   * {@link KeyError} if the dictionary is empty.
   */
  popitem(): [string, V] {
    if (this.#keyCount === 0) throw emptyDictionary('popitem');
    const key = this.#table.keyAt((this.#table.cells.length >> 1) - 1);
    return [key, this.pop(key)];
  }

  /** Removes every pair. */
  clear(): void {
    this.#table.clear();
    this.#keyCount = 0;
  }
}
