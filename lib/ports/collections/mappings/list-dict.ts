import { sameValue } from '../../../core/equality';
import { emptyDictionary } from '../../../core/errors';
import type { InterfaceObject } from '../../../core/input';
import { literalPairs } from '../../../core/inspect';
import { valueArgument } from '../../../core/options';
import { forEachPair, isIterable } from '../../../core/pairs';
import { keysOf, mapped } from '../../../core/grouped/base';
import { pairsFromKeys, readList, readPairs } from '../../../core/grouped/input';
import { plainKey } from '../../../core/grouped/linked-map';
import { GroupedDict, LISTS } from '../../../core/grouped/list-valued';
import type { GroupedInit, GroupedMap, GroupedRecord } from '../../multi/readonly-multidict';
import { checkReceivers } from '../../../core/grouped/receiver';
import { quoteKey } from '../../../support/describe';
import { IndexError, ValueError } from '../errors';
import { COLLECTIONS } from '../family';
import { QueueStore } from './queue-store';

/** Values that are a list: any iterable but a string. */
type ListOf<V> = Iterable<V> & object;

/** Keys with a list or one value each: in pairs, a `Map`, an object or a dictionary of lists. */
export type ListDictInit<K, V> =
  | GroupedDict<K, V>
  | Iterable<readonly [K, ListOf<V> | V]>
  | Readonly<Record<string, ListOf<V> | V>>;

function listFor<V>(method: string, key: unknown, values: unknown): V[] {
  return readList(method, values as Iterable<V>, `the values of key ${quoteKey(key)}`);
}

/**
 * A dictionary whose every value is a list. `get` gives the key's **list** itself, `update`
 * **replaces** lists, `extend` appends to them, and `size` counts **keys**. A list may be empty.
 * Lists that come in are copied; a call that throws changes nothing.
 *
 * @example
 * ```js
 * const d = new ListDict({ a: [1] });
 * d.add('a', 2);
 * d.get('a'); // [1, 2]
 * d.popfirst('a'); // 1
 * ```
 */
export class ListDict<K = string, V = unknown> extends GroupedDict<K, V> {
  static {
    checkReceivers(this.prototype, (value) => #store in value);
  }

  readonly #store = new QueueStore<K, V>(COLLECTIONS.createIndex());

  /**
   * @param init - The first lists. A list replaces the one that its key has; any other value, a
   *   string included, is appended to it.
   * @param extra - More of the same, like Python's keyword arguments.
   */
  constructor(
    init: Iterable<readonly [K, ListOf<V>]>,
    extra?: Readonly<Record<string, ListOf<V> | V>>,
  );
  /** Takes single values as well as lists. */
  constructor(
    init?: ListDictInit<K, V> | InterfaceObject | null,
    extra?: Readonly<Record<string, ListOf<V> | V>>,
  );
  constructor(init?: unknown, extra?: unknown) {
    super();
    this.#replace(new.target.name, [init, extra]);
  }

  /** A dictionary in which each of `keys` has its own copy of `values`. */
  static fromkeys<K, V = unknown>(keys: Iterable<K>, values?: ListOf<V> | null): ListDict<K, V> {
    return new this<K, V>(pairsFromKeys(keys, readList('fromkeys', values ?? [])));
  }

  /** @internal */
  [LISTS](): QueueStore<K, V> {
    return this.#store;
  }

  #replace(method: string, inputs: unknown[]): void {
    const given: [key: K, values: V[], isList: boolean][] = [];
    for (const input of inputs) {
      forEachPair(
        method,
        input instanceof GroupedDict ? input[LISTS]().entries() : input,
        (key, values) => {
          // Looking a key up is what finds out, before anything changes, that it is unhashable.
          this.has(key as K);
          const isList = isIterable(values) && !(values instanceof String);
          given.push([key as K, (isList ? [...values] : [values]) as V[], isList]);
        },
      );
    }
    for (const [key, values, isList] of given) {
      if (isList) this.#store.set(key, values);
      else this.#store.add(key, values[0]);
    }
  }

  #first<D>(method: string, key: K, fallback: readonly D[], remove: boolean): V | D {
    const link = this.#store.find(key);
    if (link === undefined) return this.absent(method, key, fallback);
    const at = this.#store.front(link);
    if (at === link.value.length) {
      if (fallback.length > 0) return fallback[0];
      throw new IndexError(`${method}: the list of key ${quoteKey(key)} is empty`);
    }
    const value = link.value[at];
    if (remove) this.#store.shift(link);
    return value;
  }

  /** The list of `key` itself, or `undefined`. */
  get(key: K): V[] | undefined;
  /** The list of `key` itself, or `fallback`. */
  get<D>(key: K, fallback: D): V[] | D;
  get<D>(key: K, fallback?: D): V[] | D | undefined {
    return this.getone(key, fallback);
  }

  /** The list of `key` itself. Throws a {@link KeyError} if the key is absent. */
  getone(key: K): V[];
  /** The list of `key` itself, or `fallback`. */
  getone<D>(key: K, fallback: D): V[] | D;
  getone<D>(key: K, ...fallback: D[]): V[] | D {
    const list = this.#store.get(key);
    return list === undefined ? this.absent('getone', key, fallback) : this.#store.lend(list);
  }

  /** The first value of `key`. Throws a {@link KeyError}, or an {@link IndexError} for an empty list. */
  getfirst(key: K): V;
  /** The first value of `key`, or `fallback`. */
  getfirst<D>(key: K, fallback: D): V | D;
  getfirst<D>(key: K, ...fallback: D[]): V | D {
    return this.#first('getfirst', key, fallback, false);
  }

  /** Each key with its list itself. */
  items(): IterableIterator<[K, V[]]> {
    return mapped(this.#store.entries(), ([key, list]) => [key, this.#store.lend(list)]);
  }

  /** The list of each key itself. */
  values(): IterableIterator<V[]> {
    return mapped(this.items(), ([, list]) => list);
  }

  /** A `[key, value]` pair for every value: the same as `entries()`. */
  multiitems(): IterableIterator<[K, V]> {
    return this.entries();
  }

  /** Each key once for each of its values. */
  multikeys(): IterableIterator<K> {
    return keysOf(this.entries());
  }

  /** Every value of every list. */
  multivalues(): IterableIterator<V> {
    return mapped(this.entries(), ([, value]) => value);
  }

  /** A dictionary of the same class with lists of its own. The values are shared. */
  copy(): this {
    return new (this.constructor as new (init: this) => this)(this);
  }

  /** Each key with a copy of its list, in the form that the constructor takes back. */
  toJSON(): [K, V[]][] {
    return Array.from(this.#store.entries(), ([key, list]) => [key, list.slice()]);
  }

  /** For people, not for parsing: `ListDict({'a': [1, 2]})`. */
  override toString(): string {
    return `${this.constructor.name}({${literalPairs(this.#store.entries())}})`;
  }

  /** Gives `key` a copy of `values` as its list. */
  set(key: K, values: ListOf<V>): this {
    this.#store.set(key, listFor('set', key, values));
    return this;
  }

  /** The list of `key` itself. An absent key is given a copy of `values`, or an empty list, first. */
  setdefault(key: K, values?: ListOf<V> | null): V[] {
    return this.#store.lend(this.#store.ensure(key, listFor('setdefault', key, values ?? [])));
  }

  /** Appends one value to the list of `key`. */
  add(key: K, value: V): void {
    this.#store.add(key, value);
  }

  /** Takes `other`, then `extra`, as the constructor does: a list replaces, and a value is appended. */
  update(other?: ListDictInit<K, V> | null, extra?: Readonly<Record<string, ListOf<V> | V>>): void {
    this.#replace('update', [other, extra]);
  }

  /**
   * Appends every value of `other`, then of `extra`. A pair holds one value; in a `Map` or an object
   * an array stands for several.
   */
  extend(other?: GroupedInit<K, V> | GroupedMap<K, V> | null, extra?: GroupedRecord<V>): void {
    this.#store.extend(readPairs('extend', other, extra));
  }

  /**
   * Removes the first of the key's values that equals `value`. The key stays, even with an empty
   * list. Throws a {@link KeyError}, or a {@link ValueError} if no value matches.
   */
  remove(key: K, value: V): void {
    const list = this.#store.get(key) ?? this.absent<never>('remove', key, []);
    const at = list.findIndex((held) => sameValue(held, value));
    if (at < 0) throw new ValueError(`remove: the list of key ${quoteKey(key)} lacks that value`);
    this.#store.removeAt(list, at);
  }

  /**
   * Removes and returns the first value of `key`; the key goes with its last value. Throws as
   * {@link ListDict.getfirst} does. It takes constant time unless the list itself has been handed
   * out, when it costs a `shift()`.
   */
  popfirst(key: K): V;
  /** Removes and returns the first value of `key`, or returns `fallback`. */
  popfirst<D>(key: K, fallback: D): V | D;
  popfirst<D>(key: K, ...fallback: D[]): V | D {
    return this.#first('popfirst', key, fallback, true);
  }

  /** Removes only the pairs of `key` that have exactly this value, and says whether there was one. */
  delete<S extends string>(key: K, value: S): boolean;
  /** Removes `key` with its list, and says whether it was there. */
  delete<_S extends string>(key: K): boolean;
  delete(key: K, ...rest: unknown[]): boolean {
    return this.#store.delete(key, valueArgument(rest));
  }

  /** Removes `key` and returns its list. Throws a {@link KeyError} if it is absent. */
  pop(key: K): V[];
  /** Removes `key` and returns its list, or returns `fallback`. */
  pop<D>(key: K, fallback: D): V[] | D;
  pop<D>(key: K, ...fallback: D[]): V[] | D {
    return this.#store.take(key)?.value ?? this.absent('pop', key, fallback);
  }

  /**
   * Removes the **first** key and returns it with its list. Given a `key`, removes only the first
   * value of that, and returns it in a list. Throws a {@link KeyError} if there is none.
   */
  popitem(key?: K): [K, V[]] {
    if (key !== undefined) return [plainKey(key), [this.#first<never>('popitem', key, [], true)]];
    const { first } = this.#store;
    if (first === undefined) throw emptyDictionary('popitem');
    return [first.key, this.pop(first.key)];
  }

  /** Removes every key. */
  clear(): void {
    this.#store.clear();
  }
}
