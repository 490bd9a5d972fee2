import { INSPECT, type InspectArguments, inspectItems } from '../../../core/inspect';
import { checkReceivers } from '../../../core/grouped/receiver';
import { typeName } from '../../../support/describe';
import { checkInteger, checkIterable } from './checks';
import { LazyStore } from './lazy-store';
import { List } from './list';
import { listing } from './listing';
import { STORE } from './sequence';

/** No array is longer. */
const MAX_SIZE = 2 ** 32 - 1;

/**
 * A list that takes items from an iterable only as they are needed, and keeps them. The iterable
 * may be endless, as long as nothing asks for the end: `size`, a negative index, `equals`, `count`,
 * `repeat`, `reverse`, `sort` and `toJSON` do.
 *
 * @example
 * ```js
 * const squares = new LazyList((function* () { for (let n = 0; ; n++) yield n * n; })());
 * squares.at(3); // 9
 * squares.knownLength; // 4
 * ```
 */
export class LazyList<T = unknown> extends List<T> {
  static {
    checkReceivers(this.prototype, (value) => #repeated in value);
  }

  /** An array or a string is copied at once; any other iterable is left unread. */
  constructor(items: Iterable<T> = []) {
    checkIterable('LazyList', items);
    super(new LazyStore<T>([]));
    this.#store.extend(items instanceof LazyList ? items.#store : items);
  }

  /** Wraps a function, such as a generator, so that it returns a lazy list of its result. */
  static factory<T, A extends unknown[], This = unknown>(
    produce: (this: This, ...args: A) => Iterable<T>,
  ): (this: This, ...args: A) => LazyList<T> {
    if (typeof produce !== 'function') {
      throw new TypeError(`factory: expected a function, not ${typeName(produce)}`);
    }
    const wrap = (items: Iterable<T>): LazyList<T> => {
      checkIterable('factory', items);
      return new this(items);
    };
    function wrapper(this: This, ...args: A): LazyList<T> {
      return wrap(produce.apply(this, args));
    }
    return Object.defineProperty(wrapper, 'name', { value: produce.name });
  }

  get #store(): LazyStore<T> {
    return this[STORE]() as LazyStore<T>;
  }

  /** How many of the items are in memory. Reads nothing. */
  get knownLength(): number {
    return this.#store.known.length;
  }

  /** Whether the end has been seen. Reads nothing. */
  get exhausted(): boolean {
    return this.#store.exhausted;
  }

  /**
   * A new lazy list of these items and then `other`'s. Reads neither, and later changes to either
   * list do not reach the new one.
   */
  concat<U = T>(other: Iterable<U>): LazyList<T | U> {
    checkIterable('concat', other);
    const joined = new LazyList<T | U>(this);
    joined.extend(other);
    return joined;
  }

  /** A new list of the items `times` times over; empty below 1. Reads this list to its end. */
  repeat(times: number): LazyList<T> {
    return new LazyList(this.#repeated('repeat', times));
  }

  /** Makes this list its items `times` times over; empty below 1. Reads it to its end. */
  repeatInPlace(times: number): this {
    this.#store.reset(this.#repeated('repeatInPlace', times));
    return this;
  }

  #repeated(method: string, times: number): T[] {
    checkInteger(method, 'times', times);
    const items = [...this];
    const length = items.length * Math.max(times, 0);
    if (length > MAX_SIZE) throw new RangeError(`${method}: the list would be too long`);
    return Array.from({ length }, (_, position) => items[position % items.length]);
  }

  /** Every item, in the form that the constructor takes back. Reads the list to its end. */
  toJSON(): T[] {
    return [...this];
  }

  /** For people, not for parsing: `<LazyList([1, 2], ...)>`. Reads nothing. */
  override toString(): string {
    return listing(this, this.#store.known, this.exhausted ? '' : ', ...');
  }

  /** @internal */
  [INSPECT](...args: InspectArguments): string {
    const { known, exhausted } = this.#store;
    const size = exhausted ? known.length : undefined;
    const unread = {};
    const items: readonly unknown[] = exhausted ? known : [...known, unread];
    const line = (item: unknown, show: (value: unknown) => string): string =>
      item === unread ? '...' : show(item);
    return inspectItems(this, this.constructor.name, size, items, line, args);
  }
}
