import { type CaseMode, EXACT } from '../engine/case';
import { KeyIndex } from '../engine/key-index';
import { type Key, knownHash } from './istr';
import { type Answer, PositionCache } from './position-cache';
import { scan } from './scan';

/** Up to this many pairs, comparing lengths finds a key about as fast as hashing it would. */
export const SCAN_LIMIT = 32;

/** Building the index costs about this many scans, so a larger table is scanned that often first. */
export const SCANS_BEFORE_INDEX = 8;

/** A small table that is scanned this often lives longer than a request, and is indexed too. */
export const SCANS_BEFORE_SMALL_INDEX = 128;

/** A table makes its cache after this many lookups without a removal, and two more for each pair. */
export const LOOKUPS_BEFORE_CACHE = 64;

/** Where a cache kept missing, the next waits this many times as long, which pays for the first. */
export const CACHE_BACK_OFF = 256;

/** Holes do not slow an index, and rebuilding one has a fixed cost, so this many are always allowed. */
const MAX_FREE_HOLES = 128;

/** @internal The method by which multidicts, their proxies and header maps reach each other's table. */
export const TABLE: unique symbol = Symbol('table');

/** @internal As {@link TABLE}, for a lookup. It spares a header map putting its fields in order. */
export const LOOKUP: unique symbol = Symbol('lookup');

/** The members of a table whose answers do not depend on the order among different keys. */
export type Lookup<V> = Pick<
  Table<V>,
  'size' | 'has' | 'get' | 'getAll' | 'find' | 'findNext' | 'valueAt' | 'version'
>;

/** Keys at even indexes, each followed by its value. */
export type Pairs<V> = (string | V)[];

/** The last version handed out, to any table. */
let lastVersion = 0;

/**
 * Ordered pairs with repeated keys: the one store under every container that keeps wire order.
 *
 * A pair's position is its index in `cells`, halved. Removal leaves a hole, so positions hold
 * until a mutating method returns. No method runs a caller's code, and none checks its arguments.
 */
export class Table<V> {
  readonly mode: CaseMode;
  /** The pairs, with `undefined` twice for a hole. Never ends in a hole. */
  cells: (string | V | undefined)[];
  size: number;
  /** The first position that is not a hole, so that draining from the front stays linear. */
  start = 0;
  /** The current version; 0 after a change, until {@link version} is called. */
  stamp = 0;
  /** The lookups so far. They decide when to make the index, and then when to make the cache. */
  private lookups = 0;
  private index: KeyIndex | undefined = undefined;
  private cache: PositionCache | undefined = undefined;

  /** Takes `pairs` over without copying them. */
  constructor(mode: CaseMode, pairs: Pairs<V>) {
    this.mode = mode;
    this.cells = pairs;
    this.size = pairs.length >> 1;
  }

  /** A number that no other table has had, and that rises with every change. */
  version(): number {
    return (this.stamp ||= ++lastVersion);
  }

  keyAt(position: number): string {
    return this.cells[position * 2] as string;
  }

  valueAt(position: number): V {
    return this.cells[position * 2 + 1] as V;
  }

  /** The first position of `key`, or -1. `given` may be the same key as an `istr`. */
  find(key: string, given: Key = key): number {
    const answer = this.cache?.answerFor(key);
    if (answer !== undefined && (answer.first >= 0 || answer.count === this.cells.length))
      return answer.first;
    return this.search(key, given);
  }

  /** Whether `key` has a pair, or one with exactly `value` if that is given. */
  has(key: string, given: Key, value?: string): boolean {
    let position = this.find(key, given);
    while (value !== undefined && position >= 0 && this.valueAt(position) !== value) {
      position = this.findNext(key, position);
    }
    return position >= 0;
  }

  /** The first value of `key`, or `fallback`. It repeats {@link find} to save a call on the hottest path. */
  get<D>(key: string, given: Key, fallback: D): V | D {
    const answer = this.cache?.answerFor(key);
    if (answer !== undefined) {
      if (answer.first >= 0) return this.valueAt(answer.first);
      if (answer.count === this.cells.length) return fallback;
    }
    const position = this.search(key, given);
    return position < 0 ? fallback : this.valueAt(position);
  }

  /** A lookup that the cache did not answer. */
  private search(key: string, given: Key): number {
    if (this.index === undefined) {
      const isSmall = this.cells.length <= SCAN_LIMIT * 2;
      if (this.lookups++ < (isSmall ? SCANS_BEFORE_SMALL_INDEX : SCANS_BEFORE_INDEX)) {
        return scan(this.cells, this.mode, key, this.start);
      }
      if (this.size === 0) return -1;
      this.index = new KeyIndex(this.mode);
    }
    const hash = typeof given === 'string' || this.mode === EXACT ? undefined : knownHash(given);
    const position = this.index.find(this.cells, key, hash);
    const count = this.cells.length;
    if (this.cache === undefined) {
      if (++this.lookups > LOOKUPS_BEFORE_CACHE + count)
        this.cache = new PositionCache(this.cells, this.mode);
    } else if (!this.cache.offer(key, position, count)) {
      this.cache = undefined;
      this.lookups = -Math.min(this.lookups * CACHE_BACK_OFF, 1 << 24);
    }
    return position;
  }

  /** The position of `key` after one that {@link find} or this method gave, or -1. */
  findNext(key: string, position: number): number {
    const { index, cells } = this;
    if (index === undefined) return scan(cells, this.mode, key, position + 1);
    return index.findNext(cells, position);
  }

  /** Every value of `key`, in order. */
  getAll(key: string, given: Key = key): V[] {
    const answer = this.cache?.answerFor(key);
    if (answer?.values !== undefined && answer.count === this.cells.length)
      return answer.values.slice() as V[];
    return this.collect(key, this.find(key, given), answer);
  }

  /** The values from position `first` on. It offers them to the cache, for the key's `answer`. */
  private collect(key: string, first: number, answer: Answer | undefined): V[] {
    if (first < 0) return [];
    const values = [this.valueAt(first)];
    for (let at = first; (at = this.findNext(key, at)) >= 0;) values.push(this.valueAt(at));
    if (answer?.first === first) this.cache?.offerValues(answer, values, this.cells.length);
    return values;
  }

  /** A copy of the pairs, without holes. */
  pairs(): Pairs<V> {
    const { cells } = this;
    if (cells.length === this.size * 2) return cells.slice() as Pairs<V>;
    const pairs: Pairs<V> = [];
    for (let at = this.start * 2; at < cells.length; at += 2) {
      if (cells[at] !== undefined) pairs.push(cells[at] as string, cells[at + 1] as V);
    }
    return pairs;
  }

  copy(): Table<V> {
    const copy = new Table<V>(this.mode, this.pairs());
    if (copy.cells.length === this.cells.length) copy.index = this.index?.copy();
    return copy;
  }

  append(key: string, value: V): void {
    const { cells } = this;
    // V8 does not inline a `push` that changes an array's kind of elements, as the first would.
    cells[cells.length] = key;
    cells[cells.length] = value;
    this.size++;
    this.stamp = 0;
  }

  /** Appends `pairs`, and may take the array over. */
  extend(pairs: Pairs<V>): void {
    if (pairs.length === 0) return;
    if (this.size === 0) this.cells = pairs;
    else for (const cell of pairs) this.cells.push(cell);
    this.size += pairs.length >> 1;
    this.stamp = 0;
  }

  /** Leaves `key` with this one value, in the place of its first. */
  set(key: string, value: V, given: Key = key): void {
    const first = this.find(key, given);
    if (first < 0) return this.append(key, value);
    this.overwrite(first, key, value);
    const second = this.findNext(key, first);
    if (second < 0) return;
    this.dropFrom(key, second);
    this.finishRemoval();
  }

  /** Overwrites each key's pairs in order, appends the surplus and drops the rest. */
  update(pairs: Pairs<V>): void {
    const count = this.cells.length >> 1;
    // By a key's first position, its next pair to overwrite: -1 if none is left, and 0 or nothing
    // until the key is met. A small update gets an object, since an array would cost `count`.
    const cursors: Record<number, number> =
      count > pairs.length * 16 ? Object.create(null) : new Int32Array(count);
    const repeated: number[] = [];
    const surplus: Pairs<V> = [];
    for (let at = 0; at < pairs.length; at += 2) {
      const key = pairs[at] as string;
      const first = this.find(key);
      const position = first < 0 ? -1 : cursors[first] || first;
      if (position < 0) {
        surplus.push(key, pairs[at + 1]);
        continue;
      }
      this.overwrite(position, key, pairs[at + 1] as V);
      cursors[first] = this.findNext(key, position);
      if (position === first && cursors[first] >= 0) repeated.push(first);
    }
    const { size } = this;
    for (const first of repeated) this.dropFrom(this.keyAt(first), cursors[first]);
    if (this.size < size) this.finishRemoval();
    this.extend(surplus);
  }

  /** Appends the pairs whose key was absent before the call. */
  merge(pairs: Pairs<V>): void {
    const absent: Pairs<V> = [];
    for (let at = 0; at < pairs.length; at += 2) {
      if (this.find(pairs[at] as string) < 0) absent.push(pairs[at], pairs[at + 1]);
    }
    this.extend(absent);
  }

  /** Takes `pairs` over in place of all that it holds. */
  replace(pairs: Pairs<V>): void {
    this.cells = pairs;
    this.size = pairs.length >> 1;
    this.index = this.cache = undefined;
    this.start = this.stamp = this.lookups = 0;
  }

  /** Removes every pair of `key`, or only those with exactly `value`, and says whether there was one. */
  delete(key: string, given: Key = key, value?: string): boolean {
    const { size } = this;
    this.dropFrom(key, this.find(key, given), value);
    if (this.size === size) return false;
    this.finishRemoval();
    return true;
  }

  /** Removes one pair and returns its value. */
  take(position: number): V {
    const value = this.valueAt(position);
    this.drop(position);
    this.finishRemoval();
    return value;
  }

  clear(): void {
    if (this.size > 0) this.replace([]);
  }

  private overwrite(position: number, key: string, value: V): void {
    if (this.mode !== EXACT) this.cells[position * 2] = key;
    this.cells[position * 2 + 1] = value;
    this.cache?.dropValues();
    this.stamp = 0;
  }

  private drop(position: number): void {
    this.index?.remove(position, this.cells.length >> 1);
    this.cells[position * 2] = this.cells[position * 2 + 1] = undefined;
    this.size--;
    this.stamp = 0;
  }

  private dropFrom(key: string, position: number, value?: string): void {
    while (position >= 0) {
      const next = this.findNext(key, position);
      if (value === undefined || this.valueAt(position) === value) this.drop(position);
      position = next;
    }
  }

  /** Ends a run of `drop` calls. It compacts only when holes outnumber pairs, so each removal is O(1). */
  private finishRemoval(): void {
    const { cells, size } = this;
    while (cells.length > 0 && cells[cells.length - 2] === undefined) {
      cells.pop();
      cells.pop();
    }
    const count = cells.length >> 1;
    // Without an index, `lookups` goes on counting towards one, or each removal would need a scan.
    if (this.index !== undefined) this.lookups = 0;
    this.cache = undefined;
    if (size <= SCAN_LIMIT / 2) this.index = undefined;
    const sparse = count - size > Math.max(size, this.index === undefined ? 0 : MAX_FREE_HOLES);
    this.index?.truncate(count);
    if (sparse) {
      this.index?.compact(cells, size);
      this.cells = this.pairs();
    }
    if (sparse || size === 0) this.start = 0;
    else while (cells[this.start * 2] === undefined) this.start++;
  }
}
