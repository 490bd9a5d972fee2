import { EXACT, UNICODE } from '../engine/case';
import { notAContainer, orMissing } from './errors';
import { collectPairs, type InterfaceObject, type MultiDictInit } from './input';
import { type Key, keyText } from './istr';
import { ITEMS, iterate, retainPairs } from './iterator';
import { MultiMapping, MutableMultiMapping, takeLast } from './mapping';
import { valueArgument } from './options';
import { LOOKUP, type Lookup, type Pairs, TABLE, Table } from './table';

function pairsOf<V>(method: string, input: unknown, extra: unknown): Pairs<V> {
  if (input instanceof MultiMapping && extra === undefined)
    return input[TABLE]().pairs() as Pairs<V>;
  return collectPairs(method, input, extra);
}

/**
 * The core multidict, after Python's `multidict`: pairs in insertion order, with case-sensitive keys
 * that may repeat. `get` gives a key's **first** value, `update` **replaces** a key's values, and
 * `size` counts **pairs**. A call that throws changes nothing.
 *
 * @example
 * ```js
 * const d = new MultiDict([['a', 1], ['b', 2], ['a', 3]]);
 * d.get('a'); // 1
 * d.getall('a'); // [1, 3]
 * ```
 */
export class MultiDict<V = unknown> extends MutableMultiMapping<V> {
  #table: Table<V>;

  /**
   * @param init - The first pairs. An array among an object's values is one value.
   * @param extra - Pairs to append after those, like Python's keyword arguments.
   */
  constructor(
    init?: MultiDictInit<V> | InterfaceObject | null,
    extra?: Readonly<Record<string, V>>,
  ) {
    super();
    // Only this package has tables to pass in.
    this.#table =
      init instanceof Table
        ? (init as Table<V>)
        : new Table(
            this instanceof CIMultiDict ? UNICODE : EXACT,
            // Reading a class's name costs more than making an empty dictionary.
            init === undefined && extra === undefined
              ? []
              : pairsOf<V>(new.target.name, init, extra),
          );
  }

  /** @internal */
  override [TABLE](): Table<V> {
    return MultiDict.#tableOf(this);
  }

  /** @internal */
  override [LOOKUP](): Lookup<V> {
    return MultiDict.#tableOf(this);
  }

  static #tableOf<V>(dictionary: MultiDict<V>): Table<V> {
    try {
      return dictionary.#table;
    } catch {
      throw notAContainer();
    }
  }

  /** Every `[key, value]` pair in order. The iterator throws once the dictionary has changed. */
  entries(): IterableIterator<[string, V]> {
    return iterate(MultiDict.#tableOf(this), ITEMS);
  }

  /** The first value of `key`, or `undefined`. */
  override get(key: Key): V | undefined;
  /** The first value of `key`, or `fallback`. */
  override get<D>(key: Key, fallback: D): V | D;
  override get<D>(key: Key, fallback?: D): V | D | undefined {
    // The inherited method would look up `[TABLE]` among all the classes that share it.
    return MultiDict.#tableOf(this).get(keyText('get', key), key, fallback);
  }

  /** Every value of `key`, in order; `[]` if it has none. */
  override getlist(key: Key): V[] {
    return MultiDict.#tableOf(this).getAll(keyText('getlist', key), key);
  }

  /** A dictionary of the same class with the same pairs. The values are shared. */
  copy(): this {
    const Class = this.constructor as new (table?: Table<V>) => this;
    const table = MultiDict.#tableOf(this).copy();
    if (this.constructor === MultiDict || this.constructor === CIMultiDict) return new Class(table);
    // A subclass's constructor may take other arguments.
    const copy = new Class();
    copy.#table = table;
    return copy;
  }

  /** Appends a pair, whatever values `key` has already. */
  add(key: Key, value: V): void {
    MultiDict.#tableOf(this).append(keyText('add', key), value);
  }

  /** Leaves `key` with this one value, spelt as given, in the place of its first. */
  set(key: Key, value: V): this {
    MultiDict.#tableOf(this).set(keyText('set', key), value, key);
    return this;
  }

  /** Removes only the pairs of `key` that have exactly this value, and says whether there was one. */
  delete<S extends string>(key: Key, value: S): boolean;
  /** Removes every pair of `key`, and says whether there was one. */
  delete<_S extends string>(key: Key): boolean;
  delete(key: Key, ...rest: unknown[]): boolean {
    return MultiDict.#tableOf(this).delete(keyText('delete', key), key, valueArgument(rest));
  }

  /**
   * Keeps only the pairs for which `predicate` holds. It is given each key **as spelt**.
   *
   * @example
   * ```js
   * query.retain((value, key) => !key.startsWith('utm_'));
   * ```
   */
  retain(predicate: (value: V, key: string) => unknown): this {
    retainPairs(MultiDict.#tableOf(this), this, predicate);
    return this;
  }

  /** Removes every pair. */
  override clear(): void {
    MultiDict.#tableOf(this).clear();
  }

  /** Appends every pair of `other`, then of `extra`. */
  extend(other?: MultiDictInit<V> | null, extra?: Readonly<Record<string, V>>): void {
    MultiDict.#tableOf(this).extend(pairsOf('extend', other, extra));
  }

  /**
   * Gives each key of `other` and `extra` the values that it has there: its pairs are overwritten
   * in order, a surplus is appended, and any left over are removed.
   */
  override update(other?: MultiDictInit<V> | null, extra?: Readonly<Record<string, V>>): void {
    MultiDict.#tableOf(this).update(pairsOf('update', other, extra));
  }

  /** Appends the pairs of `other` and `extra` whose key was absent before the call. */
  override merge(other?: MultiDictInit<V> | null, extra?: Readonly<Record<string, V>>): void {
    MultiDict.#tableOf(this).merge(pairsOf('merge', other, extra));
  }

  /** Removes the first pair of `key` and returns its value. Throws a {@link KeyError} if none. */
  popone(key: Key): V;
  /** Removes the first pair of `key` and returns its value, or returns `fallback`. */
  popone<D>(key: Key, fallback: D): V | D;
  popone<D>(key: Key, ...fallback: D[]): V | D {
    const table = MultiDict.#tableOf(this);
    const position = table.find(keyText('popone', key), key);
    return position < 0 ? orMissing('popone', key, fallback) : table.take(position);
  }

  /** Removes and returns the last pair. Throws a {@link KeyError} if there is none. */
  override popitem(): [string, V] {
    return takeLast(MultiDict.#tableOf(this));
  }
}

/**
 * A {@link MultiDict} whose keys match when `toLowerCase()` makes them equal. It keeps each key as
 * spelt. For HTTP headers, {@link HeaderMap} also validates them.
 *
 * @example
 * ```js
 * new CIMultiDict({ Accept: 'text/html' }).get('ACCEPT'); // 'text/html'
 * ```
 */
export class CIMultiDict<V = unknown> extends MultiDict<V> {
  /** Tells the two classes apart for the type checker. */
  declare private readonly ignoresCase: true;
}

/** @internal A case-sensitive dictionary that takes `pairs` over, unchecked and not copied. */
export function adoptPairs<V>(pairs: Pairs<V>): MultiDict<V> {
  return new MultiDict(new Table(EXACT, pairs) as unknown as MultiDictInit<V>);
}

/** @internal As {@link adoptPairs}, ignoring case. */
export function adoptCaseless<V>(pairs: Pairs<V>): CIMultiDict<V> {
  return new CIMultiDict(new Table(UNICODE, pairs) as unknown as MultiDictInit<V>);
}
