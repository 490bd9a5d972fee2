import type { istr } from '../../core/istr';
import { pairsFromKeys } from '../../core/grouped/input';
import { type Converter, firstConverted } from '../multi/convert';
import { MutableDict } from '../../core/grouped/single-valued';

/**
 * A dictionary of **one** value for each key, whose `get` can convert the value.
 *
 * @example
 * ```js
 * new TypeConversionDict({ page: 'two' }).get('page', 1, Number); // 1
 * ```
 */
export class TypeConversionDict<K = string, V = unknown> extends MutableDict<K, V> {
  /** A dictionary that has `value` under each of `keys`. */
  static fromkeys<K, V = undefined>(keys: Iterable<K>, value?: V): TypeConversionDict<K, V> {
    return new this(pairsFromKeys(keys, value as V));
  }

  /** The value of `key`, or `undefined`. */
  override get(key: K | istr): V | undefined;
  /** The value of `key`, or `fallback`. */
  override get<D>(key: K | istr, fallback: D): V | D;
  /** The value of `key` converted by `type`; `fallback` if it is absent or `type` refuses it. */
  override get<D, T>(key: K | istr, fallback: D, type: Converter<V, T>): T | D;
  override get<D, T>(key: K | istr, fallback?: D, type?: Converter<V, T>): V | T | D | undefined {
    return firstConverted(this.has(key) ? [this.getone(key)] : [], fallback, type);
  }

  /** Every pair, in the form that the constructor takes back. */
  toJSON(): [K, V][] {
    return [...this];
  }
}
