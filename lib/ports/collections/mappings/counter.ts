import type { InterfaceObject } from '../../../core/input';
import { readLimit } from '../../../core/limits';
import { MultiMapping } from '../../../core/mapping';
import { forEachPair, isIterable, isPlainObject } from '../../../core/pairs';
import { Dictionary, FAMILY, type Family } from '../../../core/grouped/base';
import { LinkedMap } from '../../../core/grouped/linked-map';
import { checkReceivers } from '../../../core/grouped/receiver';
import { MutableDict } from '../../../core/grouped/single-valued';
import { quoteKey, typeName } from '../../../support/describe';
import { COLLECTIONS } from '../family';

/** A counter as JSON. Bare pairs would be read back as elements to count. */
export interface CounterJson<K> {
  readonly counts: readonly (readonly [K, number])[];
}

/** Elements to count, such as an array or a string; or counts, in a dictionary or an object. */
export type Countable<K> =
  | (Iterable<readonly [K, number]> & { get(key: K): unknown })
  | (Iterable<K> & { readonly get?: undefined })
  | CounterJson<K>
  | Readonly<Record<string, number>>;

function checkCount(method: string, element: unknown, count: unknown): number {
  if (Number.isFinite(count)) return count as number;
  const found = typeof count === 'number' ? count : typeName(count);
  throw new TypeError(
    `${method}: the count of ${quoteKey(element)} must be a finite number, not ${found}`,
  );
}

function forEachCount(
  method: string,
  input: unknown,
  visit: (element: unknown, count: unknown) => void,
): void {
  const isMapping =
    input instanceof Dictionary || input instanceof MultiMapping || typeName(input) === 'Map';
  if (typeof input === 'string' || (isIterable(input) && !isMapping)) {
    for (const element of input) visit(element, 1);
  } else if (typeof input === 'object' || input === undefined) {
    const isJson =
      isPlainObject(input) && Array.isArray(input.counts) && Object.keys(input).length === 1;
    forEachPair(method, isJson ? input.counts : input, visit);
  } else {
    throw new TypeError(`${method}: expected elements or their counts, not ${typeName(input)}`);
  }
}

/**
 * Counts elements: each is a key, and its count is the value. An absent element counts 0, and
 * `update` **adds** to the counts. Arithmetic gives a new counter of the positive results only.
 *
 * @example
 * ```js
 * const letters = new Counter('banana');
 * letters.get('a'); // 3
 * letters.subtract(new Counter('nab')).mostCommon(); // [['a', 2], ['n', 1]]
 * ```
 */
export class Counter<K = string> extends MutableDict<K, number, Countable<K>> {
  static {
    checkReceivers(this.prototype, (value) => #count in value);
  }

  /**
   * @param countable - Elements or counts. An array holds elements, even if they look like pairs.
   * @param extra - Counts to add to those, like Python's keyword arguments.
   */
  constructor(
    countable?: Countable<K> | InterfaceObject | null,
    extra?: Readonly<Record<string, number>>,
  ) {
    super();
    this.#count(new.target.name, [countable, extra]);
  }

  /** @internal */
  override get [FAMILY](): Family {
    return COLLECTIONS;
  }

  #count(method: string, inputs: unknown[]): void {
    const totals = new LinkedMap<K, number>(COLLECTIONS.createIndex());
    for (const input of inputs) {
      forEachCount(method, input, (given, count) => {
        const element = given as K;
        const total =
          (totals.get(element) ?? this.get(element)) + checkCount(method, element, count);
        totals.set(element, checkCount(method, element, total));
      });
    }
    for (const [element, total] of totals.entries()) this.set(element, total);
  }

  /** A counter of the positive results, over the elements of this one and then of `other`. */
  #combine(
    method: string,
    other: Counter<K>,
    operation: (a: number, b: number) => number,
  ): Counter<K> {
    if (!((other as unknown) instanceof Counter)) {
      throw new TypeError(`${method}: expected a Counter, not ${typeName(other)}`);
    }
    const result = new Counter<K>();
    for (const counter of [this, other]) {
      for (const element of counter.keys()) {
        const count = operation(this.get(element), other.get(element));
        if (count > 0) result.set(element, checkCount(method, element, count));
      }
    }
    return result;
  }

  /** The count of `element`; 0 if it is absent, which does not add it. */
  override get(element: K): number;
  /** The count of `element`, or `fallback` if it is absent. */
  override get<D>(element: K, fallback: D): number | D;
  override get<D>(element: K, ...fallback: D[]): number | D {
    return super.getone(element, fallback.length === 0 ? 0 : fallback[0]);
  }

  /** The same as {@link Counter.get}: it never throws. */
  override getone(element: K): number;
  /** The same as {@link Counter.get}. */
  override getone<D>(element: K, fallback: D): number | D;
  override getone<D>(element: K, ...fallback: D[]): number | D {
    return fallback.length === 0 ? this.get(element) : this.get(element, fallback[0]);
  }

  /** Sets the count of `element`, which may be 0 or negative. */
  override set(element: K, count: number): this {
    return super.set(element, checkCount('set', element, count));
  }

  /** The count of `element`. If it is absent, sets `count` and returns that. */
  override setdefault(element: K, count = 1): number {
    return super.setdefault(element, checkCount('setdefault', element, count));
  }

  /** Adds the elements or the counts of `countable`, then of `extra`, to this counter. */
  override update(countable?: Countable<K> | null, extra?: Readonly<Record<string, number>>): void {
    this.#count('update', [countable, extra]);
  }

  /** Each element as many times as it is counted; not at all if its count is below 1. */
  *elements(): IterableIterator<K> {
    for (const [element, count] of this) for (let left = count; left >= 1; left--) yield element;
  }

  /** The `n` highest counts, or all, from the highest down. Equal counts stay in order. */
  mostCommon(n?: number): [K, number][] {
    const limit = readLimit('mostCommon', 'n', n, Infinity);
    return [...this].sort(([, a], [, b]) => b - a).slice(0, limit);
  }

  /** Python's `+`: the sums of the counts, as a new counter. */
  add(other: Counter<K>): Counter<K> {
    return this.#combine('add', other, (a, b) => a + b);
  }

  /** Python's `-`: the differences of the counts, as a new counter. */
  subtract(other: Counter<K>): Counter<K> {
    return this.#combine('subtract', other, (a, b) => a - b);
  }

  /** Python's `|`: the higher of each two counts, as a new counter. */
  union(other: Counter<K>): Counter<K> {
    return this.#combine('union', other, Math.max);
  }

  /** Python's `&`: the lower of each two counts, as a new counter. */
  intersection(other: Counter<K>): Counter<K> {
    return this.#combine('intersection', other, Math.min);
  }

  /** Python's `*`: each count times an integer, as a new counter. */
  multiply(factor: number): Counter<K> {
    if (!Number.isInteger(factor)) throw new TypeError('multiply: the factor must be an integer');
    return this.#combine('multiply', new Counter<K>(), (count) => count * factor);
  }

  /** The counts, in a form that the constructor takes back. */
  toJSON(): CounterJson<K> {
    return { counts: [...this] };
  }
}
