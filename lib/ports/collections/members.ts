import { type Hashable, hashValue } from './hash';

/** A set of hashable items, compared by content. It has no removal: its owner makes a new set instead. */
export class Members<T> {
  readonly #byHash = new Map<number, (T & Hashable)[]>();

  /** The member that equals `item`. */
  find(item: T & Hashable, hash = hashValue(item)): T | undefined {
    return this.#byHash.get(hash)?.find((held) => held === item || item.equals(held));
  }

  /** Adds `item`, unless a member equals it, and returns the one that is the member. */
  add(item: T & Hashable): T {
    const hash = hashValue(item);
    const member = this.find(item, hash);
    if (member !== undefined) return member;
    this.#byHash.set(hash, [...(this.#byHash.get(hash) ?? []), item]);
    return item;
  }
}
