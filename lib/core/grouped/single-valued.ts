import { emptyDictionary } from '../errors';
import type { InterfaceObject } from '../input';
import type { istr } from '../istr';
import { forEachPair } from '../pairs';
import { builtInEntries, Dictionary, FAMILY, holdsExactly, keysOf, mapped, SINGLES } from './base';
import { type Link, LinkedMap, type Source } from './linked-map';
import { checkReceivers } from './receiver';

/** What a dictionary of single values is built from: pairs, a `Map`, another one or an object. */
export type DictInit<K, V> = Iterable<readonly [K, V]> | Readonly<Record<string, V>>;

/** The reading methods of a dictionary that has one value for each key. */
export abstract class ReadonlyDict<K, V> extends Dictionary<K, V> {
  /** @internal */
  abstract [SINGLES](): Source<K, V>;

  /** The number of keys. */
  get size(): number {
    return this[SINGLES]().size;
  }

  /** Whether `key` is present. */
  has(key: K | istr): boolean {
    return this[SINGLES]().has(key);
  }

  /** The value of `key`, or `undefined`. */
  get(key: K | istr): V | undefined;
  /** The value of `key`, or `fallback`. */
  get<D>(key: K | istr, fallback: D): V | D;
  get<D>(key: K | istr, fallback?: D): V | D | undefined {
    return this.getone(key, fallback);
  }

  /** The value of `key`. Throws a {@link KeyError} if it is absent. */
  getone(key: K | istr): V;
  /** The value of `key`, or `fallback`. */
  getone<D>(key: K | istr, fallback: D): V | D;
  getone<D>(key: K | istr, ...fallback: D[]): V | D {
    const source = this[SINGLES]();
    const value = source.get(key);
    if (value !== undefined || source.has(key)) return value as V;
    return this.absent('getone', key, fallback);
  }

  /** The keys, in order. */
  keys(): IterableIterator<K> {
    return keysOf(this.entries());
  }

  /** The values, in order. */
  values(): IterableIterator<V> {
    return mapped(this.entries(), ([, value]) => value);
  }

  /** The same as `entries()`. */
  items(): IterableIterator<[K, V]> {
    return this.entries();
  }

  /** The `[key, value]` pairs. The iterator throws once a key is added, removed or moved. */
  entries(): IterableIterator<[K, V]> {
    return this[SINGLES]().entries();
  }

  /**
   * Whether `other`, which may also be a `Map` or a plain object, has the same keys and values.
   * Their order counts only between two of the `Ordered` classes.
   */
  equals(other: unknown): boolean {
    const entries = other instanceof ReadonlyDict ? [...other] : builtInEntries(other);
    return holdsExactly(this[SINGLES](), entries) && this.agreesOnOrder(other);
  }
}

/** A new store for `owner`, holding the last value that the inputs have for each key. */
export function storeOfSingles<K, V>(
  method: string,
  owner: Dictionary<K, V>,
  ...inputs: unknown[]
): LinkedMap<K, V> {
  const store = new LinkedMap<K, V>(owner[FAMILY].createIndex?.());
  for (const input of inputs) {
    forEachPair(method, input, (key, value) => store.set(key as K, value as V));
  }
  return store;
}

/** A dictionary that has one value for each key, in insertion order, and can change. */
export abstract class MutableDict<K, V, Update = DictInit<K, V>> extends ReadonlyDict<K, V> {
  static {
    checkReceivers(this.prototype, (value) => #store in value);
  }

  readonly #store: LinkedMap<K, V>;

  /**
   * @param init - The first pairs. Of a repeated key the last value stays.
   * @param extra - Pairs to set after those, like Python's keyword arguments.
   */
  constructor(init?: DictInit<K, V> | InterfaceObject | null, extra?: Readonly<Record<string, V>>) {
    super();
    this.#store = storeOfSingles(new.target.name, this, init, extra);
  }

  /** @internal */
  [SINGLES](): LinkedMap<K, V> {
    return this.#store;
  }

  /** A dictionary of the same class with the same pairs. The values are shared. */
  copy(): this {
    return new (this.constructor as new (init: this) => this)(this);
  }

  /** Sets the value of `key`. A key that is present keeps its place. */
  set(key: K, value: V): this {
    this.#store.set(key, value);
    return this;
  }

  /** The value of `key`. If it is absent, sets `value` and returns that. */
  setdefault(key: K, ...value: undefined extends V ? [value?: V] : [value: V]): V {
    if (!this.has(key)) this.set(key, value[0] as V);
    return this.getone(key);
  }

  /** Sets every pair of `other`, then of `extra`. */
  update(other?: Update | null, extra?: Readonly<Record<string, V>>): void {
    const incoming = storeOfSingles('update', this, other, extra);
    for (const [key, value] of incoming.entries()) this.#store.set(key, value);
  }

  /** Removes `key`, and says whether it was there. */
  delete(key: K): boolean {
    return this.#store.take(key) !== undefined;
  }

  /** Removes `key` and returns its value. Throws a {@link KeyError} if it is absent. */
  pop(key: K): V;
  /** Removes `key` and returns its value, or returns `fallback`. */
  pop<D>(key: K, fallback: D): V | D;
  pop<D>(key: K, ...fallback: D[]): V | D {
    const link = this.#store.take(key);
    return link === undefined ? this.absent('pop', key, fallback) : link.value;
  }

  /** Removes and returns the last pair. Throws a {@link KeyError} if there is none. */
  popitem(): [K, V] {
    return this.popEnd(this.#store.last);
  }

  /** Removes every key. */
  clear(): void {
    this.#store.clear();
  }

  /** @internal The store, which unlike `[SINGLES]` no immutable dictionary has. */
  protected writable(): LinkedMap<K, V> {
    return this.#store;
  }

  /** @internal */
  protected popEnd(end: Link<K, V> | undefined): [K, V] {
    if (end === undefined) throw emptyDictionary('popitem');
    return [end.key, this.pop(end.key)];
  }
}
