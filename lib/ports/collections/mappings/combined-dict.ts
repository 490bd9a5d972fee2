import { forEachPair, isPlainObject } from '../../../core/pairs';
import { FAMILY, type Family, SINGLES } from '../../../core/grouped/base';
import { readList } from '../../../core/grouped/input';
import { LinkedMap, type Source } from '../../../core/grouped/linked-map';
import { checkReceivers } from '../../../core/grouped/receiver';
import { DICT_CHANGES, refuseChanges } from '../../../core/grouped/refuse';
import { type DictInit, ReadonlyDict } from '../../../core/grouped/single-valued';
import { COLLECTIONS, hashCombined } from '../family';
import { ImmutableDict, OrderedDict } from './dicts';

/** What a {@link CombinedDict} needs of a dictionary. A `Map` has it, as has each of ours. */
export interface DictLike<K, V> {
  has(key: K): boolean;
  get(key: K): V | undefined;
  keys(): Iterable<K>;
}

function isDictLike<K, V>(value: unknown): value is DictLike<K, V> {
  const { has, get, keys } = Object(value) as Partial<DictLike<K, V>>;
  return [has, get, keys].every((method) => typeof method === 'function');
}

/** A live view of an object's own enumerable properties. */
function viewOf<K, V>(object: Record<string, unknown>): DictLike<K, V> {
  return {
    has: (key) => typeof key === 'string' && {}.propertyIsEnumerable.call(object, key),
    get: (key) => object[key as string] as V,
    keys: () => Object.keys(object) as K[],
  };
}

/** The first value that any of several dictionaries has for each key, looked up at every call. */
class FirstSource<K, V> implements Source<K, V> {
  constructor(readonly parts: readonly DictLike<K, V>[]) {}

  get size(): number {
    return this.#merged().size;
  }

  has(key: K): boolean {
    return this.parts.some((part) => part.has(key));
  }

  get(key: K): V | undefined {
    return this.parts.find((part) => part.has(key))?.get(key);
  }

  entries(): IterableIterator<[K, V]> {
    return this.#merged().entries();
  }

  #merged(): LinkedMap<K, V> {
    const merged = new LinkedMap<K, V>(COLLECTIONS.createIndex());
    for (const part of this.parts) {
      for (const key of part.keys()) if (!merged.has(key)) merged.set(key, this.get(key) as V);
    }
    return merged;
  }
}

/**
 * A read-only, live view of several dictionaries as one. A key's value comes from the **first**
 * that has the key. Nothing else of theirs, such as a multidict's other values, shows through.
 *
 * @example
 * ```js
 * const settings = new CombinedDict([{ port: 8080 }, { port: 80, host: 'localhost' }]);
 * settings.get('port'); // 8080
 * ```
 */
export class CombinedDict<K = string, V = unknown> extends ReadonlyDict<K, V> {
  static {
    checkReceivers(this.prototype, (value) => #source in value);
  }

  static {
    refuseChanges(this, DICT_CHANGES);
  }

  readonly #dicts: (DictLike<K, V> | Readonly<Record<string, V>>)[];
  readonly #source: FirstSource<K, V>;

  /** @param dicts - Dictionaries, `Map`s or plain objects, whose later changes show. Pairs are copied. */
  constructor(dicts?: Iterable<DictInit<K, V> | DictLike<K, V>> | null) {
    super();
    this.#dicts = readList(new.target.name, dicts ?? [], 'dicts').map((dict) => {
      if (isDictLike<K, V>(dict) || (isPlainObject(dict) && !(Symbol.iterator in dict))) {
        return dict as DictLike<K, V>;
      }
      const pairs: [K, V][] = [];
      forEachPair(new.target.name, dict, (key, value) => pairs.push([key as K, value as V]));
      return new ImmutableDict(pairs);
    });
    this.#source = new FirstSource(
      this.#dicts.map((dict) => (isDictLike<K, V>(dict) ? dict : viewOf(dict))),
    );
  }

  /** @internal */
  override get [FAMILY](): Family {
    return COLLECTIONS;
  }

  /** @internal */
  [SINGLES](): Source<K, V> {
    return this.#source;
  }

  /** The combined dictionaries, in a new array. */
  get dicts(): (DictLike<K, V> | Readonly<Record<string, V>>)[] {
    return this.#dicts.slice();
  }

  /** One dictionary with the present values, which can be changed. */
  copy(): OrderedDict<K, V> {
    return new OrderedDict<K, V>(this);
  }

  /** A number that equal dictionaries share. Throws a `TypeError` unless all `dicts` are hashable. */
  hashCode(): number {
    return hashCombined(this, this.#dicts);
  }

  /** The pairs of each dictionary, in the form that the constructor takes back. */
  toJSON(): [K, V][][] {
    return this.#source.parts.map((part) =>
      Array.from(part.keys(), (key): [K, V] => [key, part.get(key) as V]),
    );
  }
}
