import { LinkedMap, type Source } from './linked-map';

/** Keys with their lists. The lists are the source's own: copy one before handing it out. */
export interface ListSource<K, V> extends Source<K, V[]> {
  /** A pair for every value. */
  pairs(): IterableIterator<[K, V]>;
}

/**
 * Each key with the list of its values: the one store under `QueryDict`, Werkzeug's and brownie's
 * multidicts and `ListDict`. A list may be empty, and its key is then still present.
 */
export class ListStore<K, V> extends LinkedMap<K, V[]> implements ListSource<K, V> {
  add(key: K, value: V): void {
    const link = this.find(key);
    if (link === undefined) this.insert(key, [value]);
    else link.value.push(value);
    this.version++;
  }

  /** Adds every pair, or none if the index refuses one of the keys. */
  extend(pairs: readonly (readonly [K, V])[]): void {
    for (const [key] of pairs) this.find(key);
    for (const [key, value] of pairs) this.add(key, value);
  }

  /** The list of `key` itself, which is `values` if the key was absent. */
  ensure(key: K, values: V[]): V[] {
    const list = this.get(key);
    if (list === undefined) this.set(key, values);
    return list ?? values;
  }

  /**
   * Removes `key`, or only those of its values that are exactly `value`, and says whether anything
   * went. The key goes with its last value.
   */
  delete(key: K, value: string | undefined): boolean {
    if (value === undefined) return this.take(key) !== undefined;
    const list = this.get(key);
    if (!list?.includes(value as V)) return false;
    // A caller may hold the list, so it is changed in place.
    let length = 0;
    for (const held of list) if (held !== value) list[length++] = held;
    list.length = length;
    this.version++;
    if (length === 0) this.take(key);
    return true;
  }

  pairs(): IterableIterator<[K, V]> {
    return this.#pairs(this.version, this.entries());
  }

  *#pairs(version: number, lists: Iterable<[K, V[]]>): IterableIterator<[K, V]> {
    for (const [key, list] of lists) {
      for (const value of list) {
        yield [key, value];
        this.check(version);
      }
    }
  }
}
