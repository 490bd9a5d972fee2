import { KeyError } from '../core/errors';
import { isPlainObject } from '../core/pairs';
import type { Family } from '../grouped/base';
import type { Index } from '../grouped/linked-map';
import { hashOrdered, hashUnordered, isHashable } from './hash';
import { Members } from './members';

/** Matches a hashable key by its content, and any other as a `Map` does. */
class ContentIndex<K, T> implements Index<K, T> {
  readonly #values = new Map<K, T>();
  /** Of each group of equal hashable keys, the one that the values are filed under. */
  #filed: Members<K> | undefined;

  #members(): Members<K> {
    return (this.#filed ??= new Members());
  }

  get(key: K): T | undefined {
    return this.#values.get(isHashable(key) ? (this.#members().find(key) ?? key) : key);
  }

  set(key: K, value: T): void {
    this.#values.set(isHashable(key) ? this.#members().add(key) : key, value);
  }

  clear(): void {
    this.#values.clear();
    this.#filed = undefined;
  }
}

/** Keys match by content here, and a missing one is the program's fault, not a client's. */
export const COLLECTIONS = {
  prefix: 'collections.',
  keyError: KeyError,
  createIndex: <K, T>(): Index<K, T> => new ContentIndex(),
} satisfies Family;

/** Order is left out even for the ordered classes, because they can equal an unordered one. */
export function hashEntries(entries: Iterable<readonly [unknown, unknown]>): number {
  return hashUnordered(Array.from(entries, (entry) => hashOrdered(entry)));
}

/** The hash of a view. It throws for a dictionary that can change, as the hash would change too. */
export function hashCombined(entries: Iterable<[unknown, unknown]>, dicts: unknown[]): number {
  for (const dict of dicts) {
    // A hashable one may itself be a view, which throws here in turn.
    if (isHashable(dict)) dict.hashCode();
    else if (!isPlainObject(dict) || !Object.isFrozen(dict)) {
      throw new TypeError('hashCode: a view of a dictionary that can change is unhashable');
    }
  }
  return hashEntries(entries);
}
