import { emptyDictionary } from '../../core/errors';
import type { InterfaceObject } from '../../core/input';
import { valueArgument } from '../../core/options';
import { FAMILY, ORDERED } from '../../core/grouped/base';
import { load, pairsFromKeys, readList, readPairs } from '../../core/grouped/input';
import { ListStore } from '../../core/grouped/list-store';
import { type GroupedJson, jsonOf, LISTS } from '../../core/grouped/list-valued';
import { OrderedStore } from './ordered-store';
import { checkReceivers } from '../../core/grouped/receiver';
import { type Copies, DEEP_COPY, deepCopy } from './deep-copy';
import {
  type GroupedInit,
  type GroupedMap,
  type GroupedRecord,
  ReadonlyMultiDict,
} from './readonly-multidict';

/** A multidict that holds its own values. */
export abstract class StoredMultiDict<K, V> extends ReadonlyMultiDict<K, V> {
  static {
    checkReceivers(this.prototype, (value) => #store in value);
  }

  readonly #store: ListStore<K, V>;

  /** Takes the values of a `Map`, in which an array stands for several, then those of `extra`. */
  constructor(init: GroupedMap<K, V>, extra?: GroupedRecord<V>);
  /**
   * Groups values by key, as Werkzeug and brownie do: `get` gives the first, and `size` counts keys.
   *
   * @param init - The first values. In an object an array stands for several values, and an empty
   *   one adds no key.
   * @param extra - Values to append after those, like Python's keyword arguments.
   */
  constructor(init?: GroupedInit<K, V> | InterfaceObject | null, extra?: GroupedRecord<V>);
  constructor(init?: unknown, extra?: unknown) {
    super();
    const Store = this[ORDERED] ? OrderedStore : ListStore;
    this.#store = new Store<K, V>(this[FAMILY].createIndex?.());
    for (const input of [init, extra]) load(this.constructor.name, this.#store, input);
  }

  /** @internal */
  [LISTS](): ListStore<K, V> {
    return this.#store;
  }

  /** @internal */
  [DEEP_COPY](copies: Copies): this {
    const copy = new (this.constructor as new () => this)();
    copies.set(this, copy);
    for (const item of jsonOf(this.#store)) {
      if (Array.isArray(item)) copy.#store.add(item[0], deepCopy(item[1], copies));
      else copy.#store.ensure(item.empty, []);
    }
    return copy;
  }

  /** The whole content, in a form that the constructor takes back. */
  toJSON(): GroupedJson<K, V> {
    return jsonOf(this.#store);
  }
}

/**
 * Werkzeug's `MultiDict`: values grouped by key. `get` gives a key's **first** value, `update`
 * **appends**, and `size` counts **keys**. A missing key is a {@link BadRequestKeyError}. A call
 * that throws changes nothing.
 *
 * @example
 * ```js
 * const d = new MultiDict({ id: ['7', 'x', '9'] });
 * d.get('id'); // '7'
 * d.getlist('id', Number); // [7, 9]
 * ```
 */
export class MultiDict<K = string, V = unknown> extends StoredMultiDict<K, V> {
  static {
    checkReceivers(this.prototype, (value) => #writable in value);
  }

  /** A dictionary that has `value` once for each of `keys`, which may repeat. */
  static fromkeys<K, V = undefined>(keys: Iterable<K>, value?: V): MultiDict<K, V> {
    return new this<K, V>(pairsFromKeys(keys, value as V));
  }

  /** The brand check keeps a borrowed method from changing an immutable dictionary. */
  #writable(): ListStore<K, V> {
    return this[LISTS]();
  }

  #lastKey(method: string): K {
    const { last } = this.#writable();
    if (last === undefined) throw emptyDictionary(method, this[FAMILY].keyError);
    return last.key;
  }

  #popFirst<D>(method: string, key: K, fallback: readonly D[]): V | D {
    const list = this.filled(key);
    if (list === undefined && fallback.length === 0) return this.absent(method, key, fallback);
    this.#writable().take(key);
    return list === undefined ? fallback[0] : list[0];
  }

  /** A dictionary of the same class with lists of its own. The values are shared. */
  copy(): this {
    return new (this.constructor as new (init: this) => this)(this);
  }

  /** Adds a value after those that `key` has. */
  add(key: K, value: V): void {
    this.#writable().add(key, value);
  }

  /** Leaves `key` with this one value. */
  set(key: K, value: V): this {
    this.#writable().set(key, [value]);
    return this;
  }

  /** Leaves `key` with a copy of these values. */
  setlist(key: K, values: Iterable<V> & object): void {
    this.#writable().set(key, readList('setlist', values));
  }

  /** The first value of `key`. If it has none, adds `value` and returns that. */
  setdefault(key: K, ...value: undefined extends V ? [value?: V] : [value: V]): V {
    if (this.filled(key) === undefined) this.add(key, value[0] as V);
    return this.getone(key);
  }

  /**
   * The list of `key` itself, so that pushing to it adds values. An absent key is given a copy of
   * `values` first.
   */
  setlistdefault(key: K, values?: (Iterable<V> & object) | null): V[] {
    if (this[ORDERED]) {
      throw new TypeError('setlistdefault: values pushed to a list would have no order; use add');
    }
    return this.#writable().ensure(key, readList('setlistdefault', values ?? []));
  }

  /** Appends every value of `other`, then of `extra`. An empty array adds no key. */
  update(other?: GroupedInit<K, V> | GroupedMap<K, V> | null, extra?: GroupedRecord<V>): void {
    this.#writable().extend(readPairs('update', other, extra));
  }

  /** Removes only the pairs of `key` that have exactly this value, and says whether there was one. */
  delete<S extends string>(key: K, value: S): boolean;
  /** Removes `key` with all its values, and says whether it was there. */
  delete<_S extends string>(key: K): boolean;
  delete(key: K, ...rest: unknown[]): boolean {
    return this.#writable().delete(key, valueArgument(rest));
  }

  /** Removes `key` with **all** its values and returns the first. Throws a {@link KeyError} if none. */
  pop(key: K): V;
  /** Removes `key` with **all** its values and returns the first, or returns `fallback`. */
  pop<D>(key: K, fallback: D): V | D;
  pop<D>(key: K, ...fallback: D[]): V | D {
    return this.#popFirst('pop', key, fallback);
  }

  /** Removes `key` and returns its values; `[]` if it is absent. */
  poplist(key: K): V[] {
    return this.#writable().take(key)?.value ?? [];
  }

  /**
   * Removes the last key with all its values, and returns it with the first. Throws a
   * {@link KeyError} if there is no key, or if that key's list is empty.
   */
  popitem(): [K, V] {
    const key = this.#lastKey('popitem');
    return [key, this.#popFirst<never>('popitem', key, [])];
  }

  /** Removes the last key and returns it with its values. Throws a {@link KeyError} if none. */
  popitemlist(): [K, V[]] {
    const key = this.#lastKey('popitemlist');
    return [key, this.poplist(key)];
  }

  /** Removes every key. */
  clear(): void {
    this.#writable().clear();
  }
}

/**
 * A Werkzeug {@link MultiDict} that also keeps the order **between** keys: `entries()` gives the
 * pairs as they were added. `set` and `setlist` move a key to the end, and `setlistdefault` throws.
 */
export class OrderedMultiDict<K = string, V = unknown> extends MultiDict<K, V> {
  /** @internal */
  override get [ORDERED](): boolean {
    return true;
  }
}
