import { typeName } from '../support/describe';
import { hasMethod } from '../support/guards';
import { notAContainer } from './errors';
import { INSPECT, type InspectArguments, inspectPairs, LOGGED } from './inspect';
import { MultiMapping } from './mapping';
import { CIMultiDict, MultiDict } from './multidict';
import { LOOKUP, type Lookup, TABLE, type Table } from './table';

/** A `HeaderMap`, as far as its proxy knows it. */
interface HeaderSource<V> {
  [TABLE](): Table<V>;
  [LOOKUP](): Lookup<V>;
  [LOGGED](): Iterable<[string, V]>;
  entries(): IterableIterator<[string, V]>;
}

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
  readonly #source: MultiDict<V> | HeaderSource<V>;

  /** @param source - The dictionary to show, or another proxy of it. */
  constructor(source: MultiDict<V> | MultiDictProxy<V>) {
    super();
    const dictionary = source instanceof MultiDictProxy ? source.#source : source;
    const wanted = this instanceof CIMultiDictProxy ? CIMultiDict : MultiDict;
    const isHeaderMap = wanted === CIMultiDict && hasMethod(dictionary, LOGGED);
    if (!(dictionary instanceof wanted) && !isHeaderMap) {
      const found = (dictionary as unknown) instanceof MultiDict ? 'MultiDict' : typeName(source);
      throw new TypeError(
        `${new.target.name}: expected a ${wanted.name} or its proxy, not ${found}`,
      );
    }
    this.#source = dictionary;
  }

  /** @internal */
  override [TABLE](): Table<V> {
    return MultiDictProxy.#sourceOf(this)[TABLE]();
  }

  /** @internal */
  override [LOOKUP](): Lookup<V> {
    return MultiDictProxy.#sourceOf(this)[LOOKUP]();
  }

  static #sourceOf<V>(proxy: MultiDictProxy<V>): MultiDict<V> | HeaderSource<V> {
    if (#source in proxy) return proxy.#source;
    throw notAContainer();
  }

  /** Every `[key, value]` pair in order. The iterator throws once the dictionary has changed. */
  entries(): IterableIterator<[string, V]> {
    return MultiDictProxy.#sourceOf(this).entries();
  }

  /** A copy of the underlying dictionary, which can be changed. */
  copy(): MultiDict<V> {
    const source = MultiDictProxy.#sourceOf(this);
    return LOGGED in source ? new CIMultiDict(source.entries()) : source.copy();
  }

  /** @internal */
  override [INSPECT](...args: InspectArguments): string {
    const source = MultiDictProxy.#sourceOf(this);
    const pairs = LOGGED in source ? source[LOGGED]() : this;
    return inspectPairs(this, this.constructor.name, this.size, pairs, args);
  }
}

/** A read-only, live view of a {@link CIMultiDict}, or of a {@link HeaderMap} as in aiohttp. */
export class CIMultiDictProxy<V = unknown> extends MultiDictProxy<V> {
  /** @param source - The dictionary or the header map to show, or another proxy of it. */
  constructor(source: CIMultiDict<V> | CIMultiDictProxy<V> | HeaderSource<V>) {
    super(source as CIMultiDict<V>);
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
