import { type CaseMode, EXACT, sameKey, UNICODE } from '../engine/case';
import { MIN_FOLDED_LENGTH, UNKNOWN } from '../engine/folded-keys';
import { quickHash, strongHash } from '../engine/hash';
import { KeyIndex } from '../engine/key-index';
import { lengthOf } from '../support/text';
import { type Key, knownHash } from './istr';
import { scan } from './scan';

/** Up to this many pairs, comparing lengths finds a key about as fast as hashing it would. */
export const SCAN_LIMIT = 32;

/** Building the index costs about this many scans, so a larger table is scanned that often first. */
export const SCANS_BEFORE_INDEX = 8;

export const ANY_LENGTH = -1;

/** More keys than this with one hash did not come by chance. */
const MAX_MISSES = 8;

/** Keys at even indexes, each followed by its value. */
export type Pairs<V> = (string | V)[];

/** The last version handed out, to any table. */
let clock = 0;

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
  /** 0 after a change, until {@link version} is asked for. */
  stamp = 0;
  /** A bit for each length, modulo 32, that a key may have: most absent names need no search. */
  lengths: number;
  private scans = 0;
  private index: KeyIndex | undefined;

  /** Takes `pairs` over without copying them. */
  constructor(mode: CaseMode, pairs: Pairs<V>, index?: KeyIndex) {
    this.mode = mode;
    this.index = index;
    this.cells = pairs;
    this.size = pairs.length >> 1;
    // Under Unicode's rules, keys of different lengths can match.
    this.lengths = pairs.length === 0 && mode !== UNICODE ? 0 : ANY_LENGTH;
  }

  /** A number that no other table has had, and that rises with every change. */
  version(): number {
    return (this.stamp ||= ++clock);
  }

  keyAt(position: number): string {
    return this.cells[position * 2] as string;
  }

  valueAt(position: number): V {
    return this.cells[position * 2 + 1] as V;
  }

  /** The first position of `key`, or -1. `given` may be the same key as an `istr`. */
  find(key: string, given: Key = key): number {
    if ((this.lengths & (1 << lengthOf(key))) === 0) return -1;
    const small = this.index === undefined && this.cells.length <= SCAN_LIMIT * 2;
    return small ? this.scan(key, this.start) : this.findAmongMany(key, given);
  }

  private findAmongMany(key: string, given: Key): number {
    if (this.index === undefined) {
      if (this.scans++ < SCANS_BEFORE_INDEX) return this.scan(key, this.start);
      this.index = new KeyIndex();
    }
    const { index, mode } = this;
    if (mode !== EXACT && lengthOf(key) >= MIN_FOLDED_LENGTH) {
      const position = index.firstFolded(this.cells, key);
      if (position !== UNKNOWN) return position;
    }
    index.catchUp(this.cells, mode);
    let hash: number;
    if (index.strong) hash = strongHash(key, mode);
    else
      hash = typeof given === 'string' || mode === EXACT ? quickHash(key, mode) : knownHash(given);
    return this.confirm(index, key, index.first(hash));
  }

  /** The position of `key` after one that {@link find} or this method gave, or -1. */
  findNext(key: string, position: number): number {
    const { index } = this;
    if (index === undefined) return this.scan(key, position + 1);
    const folded = index.foldedFor(this.cells);
    if (folded !== undefined) return folded.next(position);
    // The folded keys may have given `position`, and been dropped since.
    index.catchUp(this.cells, this.mode);
    return this.confirm(index, key, index.next(position));
  }

  /** Every value of `key`, in order. */
  getAll(key: string, given: Key = key): V[] {
    let at = this.find(key, given);
    if (at < 0) return [];
    // Pushing to an empty array would reserve room for seventeen.
    const values = [this.valueAt(at)];
    while ((at = this.findNext(key, at)) >= 0) values.push(this.valueAt(at));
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
    copy.lengths = this.lengths;
    if (copy.cells.length === this.cells.length) copy.index = this.index?.copy();
    return copy;
  }

  append(key: string, value: V): void {
    const { cells } = this;
    // V8 does not inline a `push` that changes an array's kind of elements, as the first would.
    cells[cells.length] = key;
    cells[cells.length] = value;
    this.lengths |= 1 << lengthOf(key);
    this.size++;
    this.stamp = 0;
  }

  /** Appends `pairs`, and may take the array over. */
  extend(pairs: Pairs<V>): void {
    if (pairs.length === 0) return;
    if (this.size === 0) this.cells = pairs;
    else for (const cell of pairs) this.cells.push(cell);
    this.lengths = ANY_LENGTH;
    this.size += pairs.length >> 1;
    this.stamp = 0;
  }

  /** Leaves `key` with this one value, in the place of its first. */
  set(key: string, value: V, given: Key = key): void {
    const first = this.find(key, given);
    if (first < 0) return this.append(key, value);
    this.overwrite(first, key, value);
    this.dropFrom(key, this.findNext(key, first));
    this.settle();
  }

  /** Overwrites each key's pairs in order, appends the surplus and drops the rest. */
  update(pairs: Pairs<V>): void {
    // From each key's first position to the next one to overwrite.
    const cursors = new Map<number, number>();
    const surplus: Pairs<V> = [];
    for (let at = 0; at < pairs.length; at += 2) {
      const key = pairs[at] as string;
      const first = this.find(key);
      const target = cursors.get(first) ?? first;
      if (target < 0) {
        surplus.push(key, pairs[at + 1]);
      } else {
        this.overwrite(target, key, pairs[at + 1] as V);
        cursors.set(first, this.findNext(key, target));
      }
    }
    for (const rest of cursors.values()) if (rest >= 0) this.dropFrom(this.keyAt(rest), rest);
    this.settle();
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

  /** Leaves `key` with these pairs, which stand together in the place of its first. */
  setAll(key: string, pairs: Pairs<V>): void {
    const first = this.find(key);
    if (first < 0) return this.extend(pairs);
    this.dropFrom(key, first);
    const { cells } = this;
    const after = cells.splice(first * 2);
    this.cells = cells.concat(pairs, after);
    this.size += pairs.length >> 1;
    this.replace(this.pairs());
  }

  /** Takes `pairs` over in place of all that it holds. */
  replace(pairs: Pairs<V>): void {
    this.cells = pairs;
    this.size = pairs.length >> 1;
    this.index = undefined;
    this.lengths = ANY_LENGTH;
    this.start = this.stamp = this.scans = 0;
  }

  /** Removes every pair of `key`, and says whether there was one. */
  delete(key: string, given: Key = key): boolean {
    const first = this.find(key, given);
    if (first < 0) return false;
    this.dropFrom(key, first);
    this.settle();
    return true;
  }

  /** Removes one pair and returns its value. */
  take(position: number): V {
    const value = this.valueAt(position);
    this.drop(position);
    this.settle();
    return value;
  }

  clear(): void {
    if (this.size > 0) this.replace([]);
  }

  private scan(key: string, from: number): number {
    return scan(this.cells, this.mode, key, from);
  }

  /** Skips the positions that share the key's hash by chance. */
  private confirm(index: KeyIndex, key: string, position: number): number {
    for (let misses = 0; position >= 0 && !sameKey(this.keyAt(position), key, this.mode);) {
      if (++misses === MAX_MISSES) index.strain();
      position = index.next(position);
    }
    return position;
  }

  private overwrite(position: number, key: string, value: V): void {
    this.cells[position * 2] = key;
    this.cells[position * 2 + 1] = value;
    this.stamp = 0;
  }

  private drop(position: number): void {
    this.index?.remove(position, this.cells.length >> 1);
    this.cells[position * 2] = this.cells[position * 2 + 1] = undefined;
    this.size--;
    this.stamp = 0;
  }

  private dropFrom(key: string, position: number): void {
    while (position >= 0) {
      const next = this.findNext(key, position);
      this.drop(position);
      position = next;
    }
  }

  /** Tidies up after removals. Compacting only when holes outnumber pairs keeps it O(1) each. */
  private settle(): void {
    const { cells, size } = this;
    while (cells.length > 0 && cells[cells.length - 2] === undefined) {
      cells.pop();
      cells.pop();
    }
    const count = cells.length >> 1;
    const sparse = count > size * 2;
    if (this.index !== undefined && size <= SCAN_LIMIT / 2) {
      this.index = undefined;
      this.scans = 0;
    }
    this.index?.truncate(count);
    if (sparse) {
      this.index?.compact(cells, size);
      this.cells = this.pairs();
    }
    if (sparse || size === 0) this.start = 0;
    else while (cells[this.start * 2] === undefined) this.start++;
  }
}
