import { typeName } from '../support/describe';
import { MultiMapping, TABLE } from './mapping';
import { CIMultiDict, MultiDict } from './multidict';
import type { Table } from './table';

/**
 * A read-only, live view of a {@link MultiDict}: hand it out where others may look but not change.
 *
 * @example
 * ```js
 * const d = new MultiDict();
 * const proxy = new MultiDictProxy(d);
 * d.add('a', 1);
 * proxy.get('a'); // 1
 * ```
 */
export class MultiDictProxy<V = unknown> extends MultiMapping<V> {
  readonly #source: MultiDict<V>;

  /** @param source - The dictionary to show, or another proxy of it. */
  constructor(source: MultiDict<V> | MultiDictProxy<V>) {
    super();
    const dictionary = source instanceof MultiDictProxy ? source.#source : source;
    const wanted = this instanceof CIMultiDictProxy ? CIMultiDict : MultiDict;
    if (!(dictionary instanceof wanted)) {
      const found = (dictionary as unknown) instanceof MultiDict ? 'MultiDict' : typeName(source);
      throw new TypeError(
        `${new.target.name}: expected a ${wanted.name} or its proxy, not ${found}`,
      );
    }
    this.#source = dictionary;
  }

  /** @internal */
  override [TABLE](): Table<V> {
    return this.#source[TABLE]();
  }

  /** Every `[key, value]` pair in order. The iterator throws once the dictionary has changed. */
  entries(): IterableIterator<[string, V]> {
    return this.#source.entries();
  }

  /** A copy of the underlying dictionary, which can be changed. */
  copy(): MultiDict<V> {
    return this.#source.copy();
  }
}

/** A read-only, live view of a {@link CIMultiDict}. */
export class CIMultiDictProxy<V = unknown> extends MultiDictProxy<V> {
  /** @param source - The dictionary to show, or another proxy of it. */
  // eslint-disable-next-line @typescript-eslint/no-useless-constructor -- it narrows the type
  constructor(source: CIMultiDict<V> | CIMultiDictProxy<V>) {
    super(source);
  }

  /** A copy of the underlying dictionary, which can be changed. */
  override copy(): CIMultiDict<V> {
    return super.copy() as CIMultiDict<V>;
  }
}

/**
 * A number that rises with every change to a dictionary, and that no other dictionary in this
 * thread shares. A proxy has its dictionary's. Use it to tell whether a cached result is stale.
 */
export function getversion<V>(dictionary: MultiDict<V> | MultiDictProxy<V>): number {
  if (dictionary instanceof MultiDict || dictionary instanceof MultiDictProxy) {
    return dictionary[TABLE]().version();
  }
  throw new TypeError(`getversion: expected a MultiDict or its proxy, not ${typeName(dictionary)}`);
}
