import { KeyError } from '../../core/errors';
import { isPlainObject } from '../../core/pairs';
import type { Family } from '../../core/grouped/base';
import type { Index } from '../../core/grouped/linked-map';
import { hashOrdered, hashUnordered, isHashable } from './hash';
import { Members } from './members';

/** Matches a hashable key by its content, and any other as a `Map` does. */
class ContentIndex<K, T> implements Index<K, T> {
  readonly #values = new Map<K, T>();
  /** For each group of equal hashable keys, the key under which `#values` has their value. */
  #representatives: Members<K> | undefined;

  #members(): Members<K> {
    return (this.#representatives ??= new Members());
  }

  get(key: K): T | undefined {
    return this.#values.get(isHashable(key) ? (this.#members().find(key) ?? key) : key);
  }

  set(key: K, value: T): void {
    this.#values.set(isHashable(key) ? this.#members().add(key) : key, value);
  }

  clear(): void {
    this.#values.clear();
    this.#representatives = undefined;
  }
}

/** In this entry point keys match by content, and a missing key is the program's fault, not a client's. */
export const COLLECTIONS = {
  prefix: 'collections.',
  keyError: KeyError,
  createIndex: <K, T>(): Index<K, T> => new ContentIndex(),
} satisfies Family;

/** Order is left out even for the ordered classes, because they can equal an unordered one. */
export function hashEntries(entries: Iterable<readonly [unknown, unknown]>): number {
  return hashUnordered(Array.from(entries, (entry) => hashOrdered(entry)));
}

/** The hash of a combined view. Throws if one of `dicts` can change, as the hash would change too. */
export function hashCombined(entries: Iterable<[unknown, unknown]>, dicts: unknown[]): number {
  for (const dict of dicts) {
    // A hashable dictionary may itself be a view, whose `hashCode` makes the same check.
    if (isHashable(dict)) dict.hashCode();
    else if (!isPlainObject(dict) || !Object.isFrozen(dict)) {
      throw new TypeError('hashCode: a view of a dictionary that can change is unhashable');
    }
  }
  return hashEntries(entries);
}
