import { FAMILY, type Family } from '../../core/grouped/base';
import { isEmptyKey, load, readList } from '../../core/grouped/input';
import { type ListSource, ListStore } from '../../core/grouped/list-store';
import { GroupedDict, type GroupedJson, jsonOf, LISTS } from '../../core/grouped/list-valued';
import { checkReceivers } from '../../core/grouped/receiver';
import { MULTIDICT_CHANGES, refuseChanges } from '../../core/grouped/refuse';
import { type Copies, DEEP_COPY, deepCopy } from './deep-copy';
import { ImmutableMultiDict, ImmutableOrderedMultiDict } from './immutable';
import { MultiDict } from './multidict';
import { type GroupedInit, ReadonlyMultiDict } from './readonly-multidict';

/** A dictionary that can be asked for all the values of a key, as the core and pesto's can. */
interface Listing<K, V> extends Iterable<[K, V]> {
  getlist(key: K): V[];
}

type Part<K, V> = GroupedDict<K, V> | Listing<K, V>;

function isPart<K, V>(value: unknown): value is Part<K, V> {
  if (value instanceof GroupedDict) return true;
  return typeof (value as Partial<Listing<K, V>> | undefined)?.getlist === 'function';
}

function contentOf<K, V>(part: Part<K, V>): GroupedJson<K, V> {
  return part instanceof GroupedDict ? jsonOf(part[LISTS]()) : [...part];
}

/** The lists of several dictionaries, joined anew at every call. */
class CombinedSource<K, V> implements ListSource<K, V> {
  readonly parts: Part<K, V>[] = [];
  readonly #family: Family;

  constructor(family: Family) {
    this.#family = family;
  }

  get size(): number {
    return this.#merged().size;
  }

  /** The list of `key` in each part that has the key. */
  listsOf(key: K): V[][] {
    return this.parts.flatMap((part) => {
      if (part instanceof GroupedDict) {
        const list = part[LISTS]().get(key);
        return list === undefined ? [] : [list];
      }
      const list = part.getlist(key);
      return list.length === 0 ? [] : [list];
    });
  }

  has(key: K): boolean {
    return this.listsOf(key).length > 0;
  }

  get(key: K): V[] | undefined {
    const lists = this.listsOf(key);
    return lists.length === 0 ? undefined : lists.flat();
  }

  entries(): IterableIterator<[K, V[]]> {
    return this.#merged().entries();
  }

  *pairs(): IterableIterator<[K, V]> {
    for (const part of this.parts) yield* part;
  }

  #merged(): ListStore<K, V> {
    const store = new ListStore<K, V>(this.#family.createIndex?.());
    for (const part of this.parts) load('CombinedMultiDict', store, part);
    return store;
  }
}

/**
 * A read-only, live view of several multidicts as one. `get` gives the **first** value of the first
 * that has the key, `getlist` gives the values of all, and `size` counts distinct **keys**. When
 * the `type` of `get` refuses one dictionary's value, the next dictionary is tried.
 *
 * @example
 * ```js
 * const values = new CombinedMultiDict([new MultiDict({ a: 1 }), new MultiDict({ a: 2, b: 3 })]);
 * values.getlist('a'); // [1, 2]
 * ```
 */
export class CombinedMultiDict<K = string, V = unknown> extends ReadonlyMultiDict<K, V> {
  static {
    checkReceivers(this.prototype, (value) => #source in value);
  }

  static {
    refuseChanges(this, MULTIDICT_CHANGES);
  }

  readonly #source: CombinedSource<K, V>;

  /**
   * @param dicts - Multidicts of any entry point, whose later changes show. Pairs, a `Map` or a
   *   plain object are copied instead.
   */
  constructor(dicts?: Iterable<GroupedInit<K, V>> | null) {
    super();
    this.#source = new CombinedSource(this[FAMILY]);
    for (const dict of readList(new.target.name, dicts ?? [], 'dicts')) {
      this.#source.parts.push(isPart<K, V>(dict) ? dict : this.#snapshot(dict));
    }
  }

  /** @internal */
  [LISTS](): ListSource<K, V> {
    return this.#source;
  }

  /** @internal */
  [DEEP_COPY](copies: Copies): this {
    const copy = new (this.constructor as new () => this)();
    copies.set(this, copy);
    for (const part of this.#source.parts) {
      const copyable = part instanceof ReadonlyMultiDict ? part : this.#snapshot(contentOf(part));
      copy.#source.parts.push(deepCopy(copyable, copies));
    }
    return copy;
  }

  /** Keeps the order of the pairs, unless there is an empty list, which only grouping can keep. */
  #snapshot(init: GroupedInit<K, V>): ReadonlyMultiDict<K, V> {
    return this.createPart(init, !(Array.isArray(init) && init.some(isEmptyKey)));
  }

  /** @internal */
  protected createPart(init: GroupedInit<K, V>, ordered: boolean): ReadonlyMultiDict<K, V> {
    return new (ordered ? ImmutableOrderedMultiDict : ImmutableMultiDict)<K, V>(init);
  }

  /** @internal */
  protected override filled(key: K): readonly V[] | undefined {
    return this.#source.listsOf(key).find((list) => list.length > 0);
  }

  /** @internal */
  protected override candidates(key: K): Iterable<V> {
    return this.#source.listsOf(key).flatMap((list) => list.slice(0, 1));
  }

  /** The combined dictionaries, in a new array. */
  get dicts(): Iterable<[K, V]>[] {
    return this.#source.parts.slice();
  }

  /** One dictionary with all the present values, which can be changed. */
  copy(): MultiDict<K, V> {
    return new MultiDict<K, V>(this);
  }

  /** The content of each dictionary, in a form that the constructor takes back. */
  toJSON(): GroupedJson<K, V>[] {
    return this.#source.parts.map(contentOf);
  }
}
