import { missingKey } from '../../../core/errors';
import type { InterfaceObject } from '../../../core/input';
import { soleFlag } from '../../../core/options';
import { FAMILY, type Family, keysOf, ORDERED, SINGLES } from '../../../core/grouped/base';
import { pairsFromKeys } from '../../../core/grouped/input';
import type { LinkedMap } from '../../../core/grouped/linked-map';
import { checkReceivers } from '../../../core/grouped/receiver';
import { DICT_CHANGES, refuseChanges } from '../../../core/grouped/refuse';
import {
  type DictInit,
  MutableDict,
  ReadonlyDict,
  storeOfSingles,
} from '../../../core/grouped/single-valued';
import { COLLECTIONS, hashEntries } from '../family';

/** Which end of an {@link OrderedDict} is meant. */
export interface EndOptions {
  /** `false` for the front. Default: `true`. */
  readonly last?: boolean;
}

/**
 * **One** value for each key, in insertion order, with access to both ends in constant time. Two of
 * these are equal only if their order is the same.
 *
 * @example
 * ```js
 * const d = new OrderedDict({ a: 1, b: 2 });
 * d.moveToEnd('a');
 * d.popitem({ last: false }); // ['b', 2]
 * ```
 */
export class OrderedDict<K = string, V = unknown> extends MutableDict<K, V> {
  /** A dictionary that has `value` under each of `keys`. */
  static fromkeys<K, V = undefined>(keys: Iterable<K>, value?: V): OrderedDict<K, V> {
    return new this(pairsFromKeys(keys, value as V));
  }

  /** @internal */
  override get [FAMILY](): Family {
    return COLLECTIONS;
  }

  /** @internal */
  override get [ORDERED](): boolean {
    return true;
  }

  /** The keys, from the last to the first. */
  reversed(): IterableIterator<K> {
    return keysOf(this[SINGLES]().entries(true));
  }

  /** Removes and returns the last pair, or the first. Throws a {@link KeyError} if there is none. */
  override popitem(options?: EndOptions): [K, V] {
    const { first, last } = this[SINGLES]();
    return this.popEnd(soleFlag('popitem', options, 'last', true) ? last : first);
  }

  /** Makes `key` the last, or the first. Throws a {@link KeyError} if it is absent. */
  moveToEnd(key: K, options?: EndOptions): void {
    const last = soleFlag('moveToEnd', options, 'last', true);
    const store = this.writable();
    const link = store.find(key);
    if (link === undefined) throw missingKey('moveToEnd', key);
    store.moveToEnd(link, last);
  }

  /** Every pair, in the form that the constructor takes back. */
  toJSON(): [K, V][] {
    return [...this];
  }
}

/** **One** value for each key, which cannot change. It is hashable if its content is. */
export class ImmutableDict<K = string, V = unknown> extends ReadonlyDict<K, V> {
  static {
    checkReceivers(this.prototype, (value) => #store in value);
  }

  static {
    refuseChanges(this, DICT_CHANGES);
  }

  readonly #store: LinkedMap<K, V>;

  /**
   * @param init - The pairs, which are copied. Of a repeated key the last value stays.
   * @param extra - Pairs to set after those, like Python's keyword arguments.
   */
  constructor(init?: DictInit<K, V> | InterfaceObject | null, extra?: Readonly<Record<string, V>>) {
    super();
    this.#store = storeOfSingles(new.target.name, this, init, extra);
  }

  /** A dictionary that has `value` under each of `keys`. */
  static fromkeys<K, V = undefined>(keys: Iterable<K>, value?: V): ImmutableDict<K, V> {
    return new this(pairsFromKeys(keys, value as V));
  }

  /** @internal */
  override get [FAMILY](): Family {
    return COLLECTIONS;
  }

  /** @internal */
  [SINGLES](): LinkedMap<K, V> {
    return this.#store;
  }

  /** A copy that can be changed. The values are shared. */
  copy(): OrderedDict<K, V> {
    return new OrderedDict<K, V>(this);
  }

  /** A number that equal dictionaries share. Throws a `TypeError` for unhashable content. */
  hashCode(): number {
    return hashEntries(this);
  }

  /** Every pair, in the form that the constructor takes back. */
  toJSON(): [K, V][] {
    return [...this];
  }
}

/** An {@link OrderedDict} that cannot change. It is hashable if its content is. */
export class ImmutableOrderedDict<K = string, V = unknown> extends ImmutableDict<K, V> {
  static {
    refuseChanges(this, ['moveToEnd']);
  }

  /** A dictionary that has `value` under each of `keys`. */
  declare static fromkeys: <K, V = undefined>(
    keys: Iterable<K>,
    value?: V,
  ) => ImmutableOrderedDict<K, V>;

  /** @internal */
  override get [ORDERED](): boolean {
    return true;
  }

  /** The keys, from the last to the first. */
  reversed(): IterableIterator<K> {
    return keysOf(this[SINGLES]().entries(true));
  }
}
