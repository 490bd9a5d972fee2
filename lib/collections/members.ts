import { type Hashable, hashValue } from './hash';

/** Hashable items, one of each content. Nothing is ever removed: the owner starts a new one. */
export class Members<T> {
  readonly #byHash = new Map<number, { readonly item: T }[]>();

  /** The member that equals `item`. */
  find(item: T & Hashable, hash = hashValue(item)): { readonly item: T } | undefined {
    return this.#byHash.get(hash)?.find((held) => held.item === item || item.equals(held.item));
  }

  /** Adds `item`, unless a member equals it. */
  add(item: T & Hashable): void {
    const hash = hashValue(item);
    if (this.find(item, hash) !== undefined) return;
    this.#byHash.set(hash, [...(this.#byHash.get(hash) ?? []), { item }]);
  }
}
