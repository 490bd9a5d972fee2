import type { istr } from '../../core/istr';
import { soleFlag } from '../../core/options';
import { SHOWN } from '../../core/mirror';
import { typeName } from '../../support/describe';
import { FAMILY, type Family, mapped, MIRROR_KEY, ORDERED } from '../../core/grouped/base';
import { LISTS, PickingDict, recordOf } from '../../core/grouped/list-valued';
import { converted, type Converter, firstConverted } from './convert';
import { type Copies, DEEP_COPY, deepCopy } from './deep-copy';
import { BadRequestKeyError } from './errors';

/** An object of values. An array stands for several values of its key. */
export type GroupedRecord<V> = Readonly<Record<string, V | readonly V[]>>;

/**
 * A `Map` in which an array stands for several values. It is kept out of {@link GroupedInit}, where
 * TypeScript would infer through its methods from every dictionary.
 */
export type GroupedMap<K, V> = Map<K, V | readonly V[]>;

/** Pairs, another dictionary, the result of `toJSON()` or an object. An array in a pair is one value. */
export type GroupedInit<K, V> =
  Iterable<readonly [K, V] | { readonly empty: K }> | GroupedRecord<V>;

const WERKZEUG: Family = { prefix: 'werkzeug.', keyError: BadRequestKeyError };

/** The reading methods of Werkzeug's multidicts: the type of a parameter that takes any of them. */
export abstract class ReadonlyMultiDict<K = string, V = unknown> extends PickingDict<K, V> {
  /** @internal */
  override get [FAMILY](): Family {
    return WERKZEUG;
  }

  /** @internal */
  override get [MIRROR_KEY](): string {
    return 'A MultiDict is not a plain object: use toDict({ flat: false }) or toJSON()';
  }

  /** @internal */
  abstract [DEEP_COPY](copies: Copies): this;

  /** @internal */
  protected pick(list: readonly V[]): V {
    return list[0];
  }

  /** @internal The values that `get` tries in turn. */
  protected candidates(key: K | istr): Iterable<V> {
    return this.filled(key)?.slice(0, 1) ?? [];
  }

  /** @internal */
  override [SHOWN](): Iterable<readonly [unknown, unknown]> {
    return this[ORDERED] ? this : super[SHOWN]();
  }

  /** The first value of `key`, or `undefined`. */
  get(key: K | istr): V | undefined;
  /** The first value of `key`, or `fallback`. */
  get<D>(key: K | istr, fallback: D): V | D;
  /** The first value of `key` converted by `type`; `fallback` if it has none or `type` refuses it. */
  get<D, T>(key: K | istr, fallback: D, type: Converter<V, T>): T | D;
  get<D, T>(key: K | istr, fallback?: D, type?: Converter<V, T>): V | T | D | undefined {
    return firstConverted(this.candidates(key), fallback, type);
  }

  /** A copy of the list of `key`; `[]` if the key is absent. */
  getlist(key: K | istr): V[];
  /** The values of `key` converted by `type`, without those that it refuses. */
  getlist<T>(key: K | istr, type: Converter<V, T>): T[];
  getlist<T>(key: K | istr, type?: Converter<V, T>): (V | T)[] {
    return [...converted('getlist', this[LISTS]().get(key)?.slice() ?? [], type)];
  }

  /** Each key with its first value or, with `multi`, a pair for every value. */
  override items(options?: { readonly multi?: boolean }): IterableIterator<[K, V]> {
    return soleFlag('items', options, 'multi', false) ? this.entries() : super.items();
  }

  /** A copy of each key's list, in the order of `keys()`. */
  listvalues(): IterableIterator<V[]> {
    return mapped(this.lists(), ([, list]) => list);
  }

  /** A plain object of each key's first value. */
  toDict(options?: { readonly flat?: true }): Record<string, V>;
  /** A plain object of each key's values. */
  toDict(options: { readonly flat: false }): Record<string, V[]>;
  /** A plain object of each key's first value or, unless `flat`, all its values. */
  toDict(options?: { readonly flat?: boolean }): Record<string, V | V[]>;
  toDict(options?: { readonly flat?: boolean }): Record<string, V | V[]> {
    const flat = soleFlag('toDict', options, 'flat', true);
    return recordOf<V | V[]>('toDict', flat ? this.items() : this.lists());
  }

  /**
   * A dictionary of the same class with copies of the values, at every depth. An instance of a
   * class is copied by its `copy()`, or else by its own properties; one with neither is shared.
   *
   * @param memo - From each object copied so far to its copy. Share one between calls to keep
   *   shared values shared; enter an object as its own copy to leave it uncopied.
   */
  deepcopy(memo?: Map<unknown, unknown> | null): this {
    if (memo !== undefined && memo !== null && typeName(memo) !== 'Map') {
      throw new TypeError(`deepcopy: memo must be a Map, not ${typeName(memo)}`);
    }
    return deepCopy(this, memo ?? new Map());
  }
}
