import { hashValue, isHashable } from '../hash';

/** A place in the ring of members. One that was removed has no `next`, but keeps its `previous`. */
interface Link<T> {
  readonly item: T;
  /** What the link is filed under: a hashable item's hash, or else the item. */
  readonly key: unknown;
  previous: Link<T>;
  next: Link<T> | undefined;
}

function keyOf(item: unknown): unknown {
  return isHashable(item) ? hashValue(item) : item;
}

/**
 * Distinct items in order. A `Set` would not do: it cannot match by content or give its last item,
 * and in V8 it finds its first by stepping over every one removed before.
 */
export class Members<T> implements Iterable<T> {
  size = 0;
  /**
   * An emptied bucket stays until the next sweep. In V8, deleting and setting one key of a large
   * `Map` again and again takes time in proportion to the map's size.
   */
  readonly #buckets = new Map<unknown, Link<T>[]>();
  /** The link before the first item and after the last. */
  readonly #ends = {} as Link<T>;

  constructor() {
    this.#ends.previous = this.#ends.next = this.#ends;
  }

  find(item: unknown, key = keyOf(item)): Link<T> | undefined {
    // A number may share a bucket with the items that have it for their hash.
    return this.#buckets.get(key)?.find(({ item: held }) => {
      if (!isHashable(held)) return !isHashable(item);
      return held === item || (isHashable(item) && held.equals(item));
    });
  }

  /** The first or the last link, if there is any. */
  end(last: boolean): Link<T> | undefined {
    if (this.size === 0) return undefined;
    return last ? this.#ends.previous : this.#ends.next;
  }

  add(item: T): void {
    const key = keyOf(item);
    if (this.find(item, key) !== undefined) return;
    const { previous } = this.#ends;
    // As in a `Set`, -0 is kept as 0.
    const link = { item: item === 0 ? (0 as T) : item, key, previous, next: this.#ends };
    this.#buckets.set(key, this.#buckets.get(key)?.concat(link) ?? [link]);
    previous.next = this.#ends.previous = link;
    this.size++;
  }

  remove(link: Link<T>): void {
    const next = link.next as Link<T>;
    link.previous.next = next;
    next.previous = link.previous;
    link.next = undefined;
    const bucket = this.#buckets.get(link.key) as Link<T>[];
    bucket.splice(bucket.indexOf(link), 1);
    if (this.#buckets.size <= --this.size * 2) return;
    for (const [key, links] of this.#buckets) if (links.length === 0) this.#buckets.delete(key);
  }

  *[Symbol.iterator](): IterableIterator<T> {
    for (let link = this.#ends; ;) {
      // The item given last may have been removed since: go back to one that is still there.
      while (link.next === undefined) link = link.previous;
      link = link.next;
      if (link === this.#ends) return;
      yield link.item;
    }
  }
}
