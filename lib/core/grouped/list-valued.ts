import type { istr } from '../istr';
import { SHOWN } from '../mirror';
import { valueArgument } from '../options';
import { setOwn } from '../pairs';
import { builtInEntries, Dictionary, holdsExactly, keysOf, mapped } from './base';
import type { ListSource } from './list-store';
import { checkReceivers } from './receiver';

/** @internal The method that gives the source of a dictionary with a list for each key. */
export const LISTS: unique symbol = Symbol('lists');

/** A `[key, value]` pair for every value, and `{ empty: key }` for a key whose list is empty. */
export type GroupedJson<K, V> = ([K, V] | { empty: K })[];

/** A dictionary that keeps a list of values for each key. */
export abstract class GroupedDict<K, V> extends Dictionary<K, V> {
  /** @internal */
  abstract [LISTS](): ListSource<K, V>;

  /** The number of distinct keys. */
  get size(): number {
    return this[LISTS]().size;
  }

  /** Whether `key` has exactly this value among its values. */
  has<S extends string>(key: K | istr, value: S): boolean;
  /** Whether `key` is present, even with an empty list. */
  has<_S extends string>(key: K | istr): boolean;
  has(key: K | istr, ...rest: unknown[]): boolean {
    const value = valueArgument(rest);
    if (value === undefined) return this[LISTS]().has(key);
    return (
      this[LISTS]()
        .get(key)
        ?.includes(value as V) ?? false
    );
  }

  /** Each key once, in the order in which they were first added. */
  keys(): IterableIterator<K> {
    return keysOf(this[LISTS]().entries());
  }

  /** A `[key, value]` pair for every value. The iterator throws after an addition or a removal. */
  entries(): IterableIterator<[K, V]> {
    return this[LISTS]().pairs();
  }

  /**
   * Whether `other` has the same values, in the same order, under each key. It may be any
   * dictionary of lists, or a `Map` or a plain object of arrays or single values. The order of the
   * keys counts only between two of the `Ordered` classes.
   */
  equals(other: unknown): boolean {
    const lists =
      other instanceof GroupedDict
        ? [...(other as GroupedDict<unknown, unknown>)[LISTS]().entries()]
        : builtInEntries(other)?.map(([k, v]) => [k, Array.isArray(v) ? v : [v]] as const);
    return holdsExactly(this[LISTS](), lists) && this.agreesOnOrder(other);
  }

  /** @internal */
  override [SHOWN](): Iterable<readonly [unknown, unknown]> {
    return this[LISTS]().entries();
  }
}

/** A dictionary of lists whose plain lookups give one value of the key's list. */
export abstract class PickingDict<K, V> extends GroupedDict<K, V> {
  static {
    checkReceivers(this.prototype, (value) => #picked in value);
  }

  /** @internal The value that stands for a list, which is not empty. */
  protected abstract pick(list: readonly V[]): V;

  /** @internal The list to pick from; `undefined` if the key has no value. */
  protected filled(key: K | istr): readonly V[] | undefined {
    const list = this[LISTS]().get(key);
    return list?.length ? list : undefined;
  }

  /** The value that `get` gives. Throws a {@link KeyError} if `key` has none. */
  getone(key: K | istr): V;
  /** The value that `get` gives, or `fallback`. */
  getone<D>(key: K | istr, fallback: D): V | D;
  getone<D>(key: K | istr, ...fallback: D[]): V | D {
    const list = this.filled(key);
    return list === undefined ? this.absent('getone', key, fallback) : this.pick(list);
  }

  /** Each key that has a value, with the value that `get` gives. */
  items(): IterableIterator<[K, V]> {
    return this.#picked(this[LISTS]().entries());
  }

  /** The value that `get` gives, for each key that has one. */
  values(): IterableIterator<V> {
    return mapped(this.items(), ([, value]) => value);
  }

  /** Each key with a copy of its list. */
  lists(): IterableIterator<[K, V[]]> {
    return mapped(this[LISTS]().entries(), ([key, list]) => [key, list.slice()]);
  }

  *#picked(lists: Iterable<[K, V[]]>): IterableIterator<[K, V]> {
    for (const [key, list] of lists) if (list.length > 0) yield [key, this.pick(list)];
  }
}

/** The whole content of a source, its keys without values included. */
export function jsonOf<K, V>(source: ListSource<K, V>): GroupedJson<K, V> {
  const lists = [...source.entries()];
  if (lists.every(([, list]) => list.length > 0)) return [...source.pairs()];
  return lists.flatMap(([key, list]): GroupedJson<K, V> => {
    return list.length === 0 ? [{ empty: key }] : list.map((value) => [key, value]);
  });
}

/** A plain object of entries whose keys differ. Refuses keys that it could not keep apart. */
export function recordOf<T>(method: string, entries: Iterable<[unknown, T]>): Record<string, T> {
  const record: Record<string, T> = {};
  for (const [key, value] of entries) {
    if (Object(key) === key || typeof key === 'symbol' || Object.hasOwn(record, String(key))) {
      throw new TypeError(`${method}: the keys do not all have a property name of their own`);
    }
    setOwn(record, String(key), value);
  }
  return record;
}
