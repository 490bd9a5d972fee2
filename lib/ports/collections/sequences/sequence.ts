import { sameValue } from '../../../core/equality';
import { checkReceivers } from '../../../core/grouped/receiver';
import { typeName } from '../../../support/describe';
import { IndexError, ValueError } from '../errors';
import { checkInteger } from './checks';
import { ArrayStore, type Store } from './store';

/** @internal The method by which this package's classes reach a sequence's store. */
export const STORE: unique symbol = Symbol('store');

/**
 * What the lists, the combined sequences and the named tuples share. A negative index counts from
 * the end. Items are compared by content, as the dictionaries compare their values.
 */
export abstract class Sequence<T> implements Iterable<T> {
  static {
    checkReceivers(this.prototype, (value) => #store in value);
  }

  // A named tuple's field may hide a method, so the methods use the store and never each other.
  readonly #store: Store<T>;

  /** @internal */
  constructor(store: Store<T>) {
    this.#store = store;
  }

  /** @internal */
  [STORE](): Store<T> {
    return this.#store;
  }

  /** The number of items. Reads a lazy list to its end. */
  get size(): number {
    return this.#store.reach(Infinity);
  }

  /** Whether there is no item. Reads one item of a lazy list. */
  isEmpty(): boolean {
    return this.#store.reach(1) === 0;
  }

  /** The item at `index`. Throws an {@link IndexError} if there is none. */
  at(index: number): T {
    return this.#store.item(positionOf('at', this.#store, index));
  }

  /** An array of the items from `start` up to, but without, `stop`. */
  slice(start?: number, stop?: number): T[] {
    const [from, to] = bounds('slice', this.#store, start, stop);
    const items: T[] = [];
    if (from >= to) return items;
    for (const item of this.#store.from(from)) if (items.push(item) === to - from) break;
    return items;
  }

  /** Whether an item equals `item`. Reads a lazy list up to the first that does. */
  has(item: unknown): boolean {
    return find(this.#store, item) >= 0;
  }

  /**
   * The index of the first item that equals `item`, from `start` up to, but without, `stop`.
   * Throws a {@link ValueError} if there is none.
   */
  index(item: unknown, start?: number, stop?: number): number {
    const position = find(this.#store, item, ...bounds('index', this.#store, start, stop));
    if (position < 0) throw noSuchItem('index');
    return position;
  }

  /** How many items equal `item`. Reads a lazy list to its end. */
  count(item: unknown): number {
    let count = 0;
    for (const held of this.#store) if (sameValue(held, item)) count++;
    return count;
  }

  /** Whether `other` is an array or a sequence of equal items. Reads lazy lists to their ends. */
  equals(other: unknown): boolean {
    const theirs = storeOf(other);
    return theirs !== undefined && sameValue([...this.#store], [...theirs]);
  }

  /**
   * -1, 0 or 1, as this sorts before `other`, with it or after it. The first items that differ
   * decide, and lazy lists are read no further. Throws a `TypeError` if those have no order.
   */
  compare(other: Sequence<T> | readonly T[]): number {
    if (storeOf(other) !== undefined) return order('compare', this, other);
    throw new TypeError(`compare: expected an array or a sequence, not ${typeName(other)}`);
  }

  /** The items from last to first, as they are now. Reads a lazy list to its end. */
  reversed(): IterableIterator<T> {
    return [...this.#store].reverse().values();
  }

  /** The items in order. Like an array's iterator, it goes by position and sees changes. */
  [Symbol.iterator](): IterableIterator<T> {
    return this.#store.from(0);
  }
}

/** @internal The store of a sequence or an array; `undefined` for anything else. */
export function storeOf(value: unknown): Store<unknown> | undefined {
  if (value instanceof Sequence) return value[STORE]();
  return Array.isArray(value) ? new ArrayStore(value) : undefined;
}

/** @internal The position that `index` stands for, now reached; -1 if it has no item. */
export function locate(method: string, store: Store<unknown>, index: number): number {
  checkInteger(method, 'the index', index);
  if (index < 0) return Math.max(store.reach(Infinity) + index, -1);
  return store.reach(index + 1) > index ? index : -1;
}

/** @internal The position that `index` stands for, which must have an item. */
export function positionOf(method: string, store: Store<unknown>, index: number): number {
  const position = locate(method, store, index);
  if (position < 0) throw new IndexError(`${method}: no item at index ${index}`);
  return position;
}

/** @internal The position of the first item that equals `item`, or -1. */
export function find(store: Store<unknown>, item: unknown, from = 0, to = Infinity): number {
  if (from >= to) return -1;
  let position = from;
  for (const held of store.from(from)) {
    if (sameValue(held, item)) return position;
    if (++position === to) break;
  }
  return -1;
}

/** @internal */
export function noSuchItem(method: string): ValueError {
  return new ValueError(`${method}: the item is not in the sequence`);
}

/** @internal The natural order of numbers, strings, booleans, dates, and sequences of them. */
export function order(method: string, a: unknown, b: unknown): number {
  const kind = kindOf(a);
  if (kind === 'sequence' && kindOf(b) === kind) {
    const theirs = (b as Iterable<unknown>)[Symbol.iterator]();
    for (const item of a as Iterable<unknown>) {
      const other = theirs.next();
      const result = other.done ? 1 : order(method, item, other.value);
      if (result !== 0) return result;
    }
    return theirs.next().done ? 0 : -1;
  }
  if (['number', 'string', 'boolean', 'Date'].includes(kind) && kindOf(b) === kind) {
    const [x, y] = [a, b] as number[];
    if (x < y) return -1;
    if (x > y) return 1;
    if (x <= y) return 0;
  }
  if (sameValue(a, b)) return 0;
  throw new TypeError(`${method}: cannot order ${kind} and ${kindOf(b)}`);
}

function kindOf(value: unknown): string {
  if (Array.isArray(value) || value instanceof Sequence) return 'sequence';
  if (Number.isNaN(value)) return 'NaN';
  return typeof value === 'bigint' ? 'number' : typeName(value);
}

/** Two bounds counted from the start. Only a negative one needs the size. */
function bounds(
  method: string,
  store: Store<unknown>,
  start = 0,
  stop = Infinity,
): [number, number] {
  checkInteger(method, 'start', start);
  if (stop !== Infinity) checkInteger(method, 'stop', stop);
  const resolve = (bound: number): number =>
    bound < 0 ? Math.max(store.reach(Infinity) + bound, 0) : bound;
  return [resolve(start), resolve(stop)];
}
