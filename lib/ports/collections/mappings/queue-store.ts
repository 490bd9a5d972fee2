import { mapped } from '../../../core/grouped/base';
import type { Link } from '../../../core/grouped/linked-map';
import { ListStore } from '../../../core/grouped/list-store';

/**
 * A {@link ListStore} whose lists can be drained from the front in constant time. `shift` moves a
 * long array's every item, so removed values are only counted, and cut off when the list is read.
 */
export class QueueStore<K, V> extends ListStore<K, V> {
  /** How many slots at the front of a list are removed already. */
  readonly #spent = new WeakMap<V[], number>();
  /** Lists that a caller may hold, and which therefore have to be exact at all times. */
  readonly #lent = new WeakSet<V[]>();

  override get(key: K): V[] | undefined {
    const list = super.get(key);
    return list && this.#trim(list);
  }

  override take(key: K): Link<K, V[]> | undefined {
    const link = super.take(key);
    if (link !== undefined) this.#trim(link.value);
    return link;
  }

  override entries(): IterableIterator<[K, V[]]> {
    return mapped(super.entries(), ([key, list]) => [key, this.#trim(list)]);
  }

  /** Notes that a list which was just read goes to a caller. */
  lend(list: V[]): V[] {
    this.#lent.add(list);
    return list;
  }

  /** Where the first value of a link's list is; its length if it has none. */
  front({ value }: Link<K, V[]>): number {
    return this.#spent.get(value) ?? 0;
  }

  /** Removes one value of a list that was just read. */
  removeAt(list: V[], at: number): void {
    list.splice(at, 1);
    this.version++;
  }

  /** Removes the first value, which must exist, and the key with its last. */
  shift(link: Link<K, V[]>): void {
    const list = link.value;
    const spent = this.front(link) + 1;
    this.#spent.set(list, spent);
    // The slot must not keep its value alive.
    (list as unknown[])[spent - 1] = undefined;
    this.version++;
    if (spent === list.length) this.take(link.key);
    else if (spent * 2 > list.length || this.#lent.has(list)) this.#trim(list);
  }

  #trim(list: V[]): V[] {
    const spent = this.#spent.get(list);
    if (spent === undefined) return list;
    this.#spent.delete(list);
    if (spent === 1) list.shift();
    else list.splice(0, spent);
    return list;
  }
}
