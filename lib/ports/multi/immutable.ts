import { ORDERED } from '../../core/grouped/base';
import { pairsFromKeys } from '../../core/grouped/input';
import { MULTIDICT_CHANGES, refuseChanges } from '../../core/grouped/refuse';
import { MultiDict, OrderedMultiDict, StoredMultiDict } from './multidict';

/**
 * A Werkzeug {@link MultiDict} that cannot change. `get` gives a key's **first** value, and `size`
 * counts **keys**. Every list that it hands out is a copy.
 */
export class ImmutableMultiDict<K = string, V = unknown> extends StoredMultiDict<K, V> {
  static {
    refuseChanges(this, MULTIDICT_CHANGES);
  }

  /** A dictionary that has `value` once for each of `keys`, which may repeat. */
  static fromkeys<K, V = undefined>(keys: Iterable<K>, value?: V): ImmutableMultiDict<K, V> {
    return new this<K, V>(pairsFromKeys(keys, value as V));
  }

  /** A copy that can be changed. The values are shared. */
  copy(): MultiDict<K, V> {
    return new MultiDict<K, V>(this);
  }
}

/** An {@link OrderedMultiDict} that cannot change. */
export class ImmutableOrderedMultiDict<K = string, V = unknown> extends ImmutableMultiDict<K, V> {
  /** @internal */
  override get [ORDERED](): boolean {
    return true;
  }

  /** A copy that can be changed. The values are shared. */
  override copy(): OrderedMultiDict<K, V> {
    return new OrderedMultiDict<K, V>(this);
  }
}
