import { readFlag, warnOnUnknownOptions } from '../../../core/options';
import { mirrorOf } from '../../../core/mirror';
import { checkReceivers } from '../../../core/grouped/receiver';
import { IndexError, ValueError } from '../errors';
import { checkIterable, checkType } from './checks';
import { find, locate, noSuchItem, order, positionOf, Sequence, STORE } from './sequence';
import type { ListStore } from './store';

const MIRROR = 'A list is not a plain array: use Array.from(list)';

/** How {@link List.sort} orders the items. */
export interface SortOptions<T, K = T> {
  /** Gives what an item is sorted by. It is called once for each. */
  key?: (item: T) => K;
  /** Orders two keys, as for an array's `sort`. The default is their natural order. */
  cmp?: (a: K, b: K) => number;
  /** Puts the largest first. Equal items still keep their order. */
  reverse?: boolean;
}

/** A sequence that can change. A call that throws changes nothing. */
export abstract class List<T> extends Sequence<T> {
  static {
    checkReceivers(this.prototype, (value) => #writable in value);
  }

  /** @internal */
  private readonly [MIRROR] = mirrorOf(this);

  #writable(method: string, endOnly = false): ListStore<T> {
    const store = this[STORE]() as ListStore<T>;
    store.checkWritable(method, endOnly);
    return store;
  }

  /** Replaces the item at `index`. Throws an {@link IndexError} if there is none. */
  set(index: number, item: T): this {
    const store = this.#writable('set');
    store.edit(positionOf('set', store, index), 1, item);
    return this;
  }

  /** Removes the item at `index`, and says whether there was one. */
  delete(index: number): boolean {
    const store = this.#writable('delete');
    const position = locate('delete', store, index);
    if (position >= 0) store.edit(position, 1);
    return position >= 0;
  }

  /** Adds `item` at the end. Reads nothing of a lazy list. */
  append(item: T): void {
    this.#writable('append', true).extend([item]);
  }

  /** Adds `items` at the end. A lazy list reads them only when it needs them. */
  extend(items: Iterable<T>): void {
    checkIterable('extend', items);
    this.#writable('extend', true).extend(items instanceof List ? items[STORE]() : items);
  }

  /** Puts `item` before the one at `index`. An index beyond either end stands for that end. */
  insert(index: number, item: T): void {
    const store = this.#writable('insert');
    const position = locate('insert', store, index);
    if (position < 0 && (index >= 0 || this.isEmpty())) store.extend([item]);
    else store.edit(Math.max(position, 0), 0, item);
  }

  /**
   * Removes and returns the item at `index`, the last by default. Throws an {@link IndexError} if
   * there is none.
   */
  pop(index = -1): T {
    const store = this.#writable('pop');
    if (index === -1 && this.isEmpty()) throw new IndexError('pop: the list is empty');
    const position = positionOf('pop', store, index);
    const item = store.item(position);
    store.edit(position, 1);
    return item;
  }

  /** Removes the first item that equals `item`. Throws a {@link ValueError} if there is none. */
  remove(item: T): void {
    const store = this.#writable('remove');
    const position = find(store, item);
    if (position < 0) throw noSuchItem('remove');
    store.edit(position, 1);
  }

  /** Reverses the items in place. Reads a lazy list to its end. */
  reverse(): this {
    this.#writable('reverse').overwrite([...this].reverse());
    return this;
  }

  /**
   * Sorts the items in place, keeping equal ones in order. Numbers sort as numbers, not as text.
   * Reads a lazy list to its end.
   */
  sort<K = T>(how: SortOptions<T, K> | ((a: K, b: K) => number) = {}): this {
    if (typeof how === 'function') return this.sort({ cmp: how });
    warnOnUnknownOptions('sort', how, ['key', 'cmp', 'reverse']);
    const { key, cmp = (a, b) => order('sort', a, b) } = how;
    checkType('sort', 'key', key, 'function');
    checkType('sort', 'cmp', cmp, 'function');
    const reverse = readFlag('sort', how, 'reverse', false);

    const rows = [...this].map((item) => ({ item, by: (key ? key(item) : item) as K }));
    rows.sort((a, b) => (reverse ? cmp(b.by, a.by) : cmp(a.by, b.by)));
    if (rows.length !== this.size) throw new ValueError('sort: the list changed size meanwhile');
    this.#writable('sort').overwrite(rows.map(({ item }) => item));
    return this;
  }
}
