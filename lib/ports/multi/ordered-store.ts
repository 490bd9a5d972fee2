import type { Link } from '../../core/grouped/linked-map';
import { ListStore } from '../../core/grouped/list-store';

/** A {@link ListStore} that also remembers how the values of different keys interleave. */
export class OrderedStore<K, V> extends ListStore<K, V> {
  /** Every pair, in the order of arrival. */
  readonly #sequence = new Set<readonly [K, V]>();
  /** The members of the sequence that belong to each key. */
  readonly #members = new Map<Link<K, V[]>, (readonly [K, V])[]>();

  override add(key: K, value: V): void {
    super.add(key, value);
    const link = this.find(key) as Link<K, V[]>;
    const pair = [link.key, value] as const;
    this.#sequence.add(pair);
    if (this.#members.get(link)?.push(pair) === undefined) this.#members.set(link, [pair]);
  }

  /** The new values go last. An empty list has no place in the order, so it removes the key. */
  override set(key: K, values: V[]): void {
    this.take(key);
    for (const value of values) this.add(key, value);
  }

  override take(key: K): Link<K, V[]> | undefined {
    const link = super.take(key);
    if (link === undefined) return undefined;
    this.#members.get(link)?.forEach((pair) => this.#sequence.delete(pair));
    this.#members.delete(link);
    return link;
  }

  override delete(key: K, value: string | undefined): boolean {
    if (!super.delete(key, value)) return false;
    const link = this.find(key);
    if (link === undefined) return true;
    const members = this.#members.get(link) ?? [];
    for (const pair of members) if (pair[1] === value) this.#sequence.delete(pair);
    this.#members.set(
      link,
      members.filter((pair) => pair[1] !== value),
    );
    return true;
  }

  override clear(): void {
    super.clear();
    this.#sequence.clear();
    this.#members.clear();
  }

  override pairs(): IterableIterator<[K, V]> {
    return this.#inOrder(this.version);
  }

  *#inOrder(version: number): IterableIterator<[K, V]> {
    this.check(version);
    for (const [key, value] of this.#sequence) {
      yield [key, value];
      this.check(version);
    }
  }
}
