// brownie's multidicts behave as Werkzeug's do, but for their family and their hash.
import { FAMILY, type Family, ORDERED } from '../../../core/grouped/base';
import { readPairs } from '../../../core/grouped/input';
import * as combined from '../../multi/combined';
import * as immutable from '../../multi/immutable';
import * as mutable from '../../multi/multidict';
import type { GroupedInit, GroupedMap } from '../../multi/readonly-multidict';
import { COLLECTIONS, hashCombined, hashEntries } from '../family';

/**
 * A `[key, value]` pair for every value of `mapping`, which is read at once. In a `Map` or an
 * object an array stands for several values.
 *
 * @example
 * ```js
 * [...iterMultiItems({ a: [2, 3] })]; // [['a', 2], ['a', 3]]
 * ```
 */
export function iterMultiItems<K, V>(mapping: GroupedMap<K, V>): IterableIterator<[K, V]>;
/** A `[key, value]` pair for every value of a dictionary, an object or pairs. */
export function iterMultiItems<K = string, V = unknown>(
  mapping: GroupedInit<K, V>,
): IterableIterator<[K, V]>;
export function iterMultiItems(mapping: unknown): IterableIterator<[unknown, unknown]> {
  return readPairs('iterMultiItems', mapping).values();
}

/**
 * brownie's `MultiDict`: values grouped by key. `get` gives a key's **first** value, `update`
 * **appends**, and `size` counts **keys**. It is Werkzeug's, except that hashable keys match by
 * content and that a missing key is a plain {@link KeyError}, with no HTTP status.
 */
export class MultiDict<K = string, V = unknown> extends mutable.MultiDict<K, V> {
  /** @internal */
  override get [FAMILY](): Family {
    return COLLECTIONS;
  }
}

/** A brownie {@link MultiDict} that also keeps the order **between** keys. */
export class OrderedMultiDict<K = string, V = unknown> extends mutable.OrderedMultiDict<K, V> {
  /** @internal */
  override get [FAMILY](): Family {
    return COLLECTIONS;
  }
}

/** A brownie {@link MultiDict} that cannot change. Every list that it hands out is a copy. */
export class ImmutableMultiDict<K = string, V = unknown> extends immutable.ImmutableMultiDict<
  K,
  V
> {
  /** A dictionary that has `value` once for each of `keys`, which may repeat. */
  declare static fromkeys: <K, V = undefined>(
    keys: Iterable<K>,
    value?: V,
  ) => ImmutableMultiDict<K, V>;

  /** @internal */
  override get [FAMILY](): Family {
    return COLLECTIONS;
  }

  /** A copy that can be changed. The values are shared. */
  override copy(): MultiDict<K, V> {
    return new MultiDict<K, V>(this);
  }

  /** A number that equal dictionaries share. Throws a `TypeError` for unhashable content. */
  hashCode(): number {
    return hashEntries(this);
  }
}

/** An {@link ImmutableMultiDict} that also keeps the order **between** keys. */
export class ImmutableOrderedMultiDict<K = string, V = unknown> extends ImmutableMultiDict<K, V> {
  /** @internal */
  override get [ORDERED](): boolean {
    return true;
  }

  /** A copy that can be changed, and that keeps the order too. The values are shared. */
  override copy(): OrderedMultiDict<K, V> {
    return new OrderedMultiDict<K, V>(this);
  }
}

/**
 * A read-only, live view of several multidicts as one. `get` gives the **first** value of the first
 * that has the key, `getlist` gives the values of all, and `size` counts distinct **keys**.
 */
export class CombinedMultiDict<K = string, V = unknown> extends combined.CombinedMultiDict<K, V> {
  /** @internal */
  override get [FAMILY](): Family {
    return COLLECTIONS;
  }

  /** @internal */
  protected override createPart(
    init: GroupedInit<K, V>,
    ordered: boolean,
  ): ImmutableMultiDict<K, V> {
    return new (ordered ? ImmutableOrderedMultiDict : ImmutableMultiDict)<K, V>(init);
  }

  /** One dictionary with all the present values, which can be changed. */
  override copy(): MultiDict<K, V> {
    return new MultiDict<K, V>(this);
  }

  /** A number that equal dictionaries share. Throws a `TypeError` unless all `dicts` are hashable. */
  hashCode(): number {
    return hashCombined(this, this.dicts);
  }
}
