import { KeyError } from '../../../core/errors';
import { INSPECT, type InspectArguments } from '../../../core/inspect';
import { soleFlag } from '../../../core/options';
import { mirrorOf } from '../../../core/mirror';
import { keysOf } from '../../../core/grouped/base';
import { LinkedMap } from '../../../core/grouped/linked-map';
import { checkReceivers } from '../../../core/grouped/receiver';
import { typeName } from '../../../support/describe';
import { COLLECTIONS } from '../family';
import { checkIterable } from './checks';
import { inspectListing, listing } from './listing';

const MIRROR = 'An OrderedSet is not a plain array: use Array.from(set)';

/**
 * A set that keeps its order, and gives up its first or last item in constant time. Items match as
 * in a `Set`, except that a {@link Hashable} one, such as a named tuple, matches by content.
 *
 * The set operations take any iterables, and keep this set's items first and in order.
 *
 * @example
 * ```js
 * new OrderedSet('abca').pop(); // 'c'
 * ```
 */
export class OrderedSet<T = unknown> implements Iterable<T> {
  static {
    checkReceivers(this.prototype, (value) => #members in value);
  }

  /** @internal */
  private readonly [MIRROR] = mirrorOf(this);

  readonly #members = new LinkedMap<T, undefined>(COLLECTIONS.createIndex());

  constructor(items: Iterable<T> = []) {
    checkIterable('OrderedSet', items);
    for (const item of items) this.#members.set(item, undefined);
  }

  /** An operand as a set, to be read and not changed. */
  static #from<U>(method: string, items: Iterable<U>): OrderedSet<U> {
    checkIterable(method, items);
    return items instanceof OrderedSet ? items : new OrderedSet(items);
  }

  /** The number of items. */
  get size(): number {
    return this.#members.size;
  }

  /** Whether `item` is in the set. */
  has(item: unknown): boolean {
    return this.#members.has(item as T);
  }

  /** Adds `item` at the end. One that is already there keeps its place. */
  add(item: T): this {
    this.#members.set(item, undefined);
    return this;
  }

  /** Adds the items of each iterable. If one of those throws, nothing is added. */
  update(...others: Iterable<T>[]): void {
    for (const other of others.map((items) => OrderedSet.#from('update', items))) {
      for (const item of other) this.add(item);
    }
  }

  /** Removes `item`, and says whether it was there. */
  delete(item: unknown): boolean {
    return this.#members.take(item as T) !== undefined;
  }

  /** Removes `item`. Throws a {@link KeyError} if it is not there. */
  remove(item: T): void {
    if (!this.delete(item)) throw new KeyError('remove: the item is not in the set', item);
  }

  /**
   * Removes and returns the last item, or the first if `last` is `false`. Throws a
   * {@link KeyError} if the set is empty.
   */
  pop(options?: { last?: boolean }): T {
    const link = soleFlag('pop', options, 'last', true) ? this.#members.last : this.#members.first;
    if (link === undefined) throw new KeyError('pop: the set is empty');
    this.#members.take(link.key);
    return link.key;
  }

  /** Removes every item. */
  clear(): void {
    this.#members.clear();
  }

  /** A new set of the same items. */
  copy(): OrderedSet<T> {
    return new OrderedSet(this);
  }

  /** The items in this set or in any of the others. */
  union<U = T>(...others: Iterable<U>[]): OrderedSet<T | U> {
    const all = new OrderedSet<T | U>(this);
    for (const other of others) all.update(OrderedSet.#from('union', other));
    return all;
  }

  /** The items that are also in all the others. */
  intersection(...others: Iterable<unknown>[]): OrderedSet<T> {
    return this.#select('intersection', others, true);
  }

  /** The items that are in none of the others. */
  difference(...others: Iterable<unknown>[]): OrderedSet<T> {
    return this.#select('difference', others, false);
  }

  /** The items in exactly one of the two. */
  symmetricDifference<U = T>(other: Iterable<U>): OrderedSet<T | U> {
    const theirs = OrderedSet.#from('symmetricDifference', other);
    return this.difference(theirs).union(theirs.difference(this));
  }

  #select(method: string, others: Iterable<unknown>[], shared: boolean): OrderedSet<T> {
    const sets = others.map((other) => OrderedSet.#from(method, other));
    return new OrderedSet(
      [...this].filter((item) => sets.every((set) => set.has(item) === shared)),
    );
  }

  /** Whether `other` has every item of this set. */
  isSubsetOf(other: Iterable<unknown>): boolean {
    return OrderedSet.#from('isSubsetOf', other).#hasEach(this, true);
  }

  /** Whether this set has every item of `other`. */
  isSupersetOf(other: Iterable<unknown>): boolean {
    checkIterable('isSupersetOf', other);
    return this.#hasEach(other, true);
  }

  /** Whether no item is in both. */
  isDisjointFrom(other: Iterable<unknown>): boolean {
    checkIterable('isDisjointFrom', other);
    return this.#hasEach(other, false);
  }

  #hasEach(items: Iterable<unknown>, expected: boolean): boolean {
    for (const item of items) if (this.has(item) !== expected) return false;
    return true;
  }

  /** Whether `other` has the same items: in order for an `OrderedSet`, in any order for a `Set`. */
  equals(other: unknown): boolean {
    if (other instanceof OrderedSet) {
      if (other.size !== this.size) return false;
      const mine = this.values();
      const matches = (item: unknown): boolean =>
        this.#members.find(item as T) === this.#members.find(mine.next().value);
      return [...other].every(matches);
    }
    if (typeName(other) !== 'Set') return false;
    const theirs = other as Set<unknown>;
    return theirs.size === this.size && this.isSubsetOf(theirs);
  }

  /** The items in order. The iterator throws once the set has changed. */
  values(): IterableIterator<T> {
    return keysOf(this.#members.entries());
  }

  /** The same as {@link OrderedSet.values}, which lets a `Set`'s own operations take this set. */
  keys(): IterableIterator<T> {
    return this.values();
  }

  /** `[item, item]` for each item, as a `Set` gives. */
  *entries(): IterableIterator<[T, T]> {
    for (const item of this) yield [item, item];
  }

  /** The same as {@link OrderedSet.values}. */
  [Symbol.iterator](): IterableIterator<T> {
    return this.values();
  }

  /** The items from last to first. */
  reversed(): IterableIterator<T> {
    return keysOf(this.#members.entries(true));
  }

  /** Calls `callback` for every item, in order. */
  forEach(callback: (item: T, again: T, set: this) => void, thisArg?: unknown): void {
    if (typeof callback !== 'function') throw new TypeError('forEach: expected a function');
    for (const item of this) callback.call(thisArg, item, item, this);
  }

  /** Every item, in the form that the constructor takes back. */
  toJSON(): T[] {
    return [...this];
  }

  /** For people, not for parsing: `<OrderedSet([1, 2])>`. */
  toString(): string {
    return listing(this, [...this]);
  }

  /** @internal */
  [INSPECT](...args: InspectArguments): string {
    return inspectListing(this, [...this], args);
  }
}
