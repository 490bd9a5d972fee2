import { ASCII, identityOf } from '../engine/case';
import { changedDuringIteration } from './errors';
import type { Pairs, Table } from './table';

export const KEYS = 0;
export const VALUES = 1;
export const ITEMS = 2;

/** Which part of each pair an iterator gives. */
export type Part = typeof KEYS | typeof VALUES | typeof ITEMS;

/** Walks a table in order, and throws once the table has changed. Generators are far slower. */
class TableIterator<T> implements IterableIterator<T> {
  #table: Table<unknown> | undefined;
  readonly #part: Part;
  readonly #version: number;
  #at: number;

  constructor(table: Table<unknown>, part: Part) {
    this.#table = table;
    this.#part = part;
    this.#version = table.version();
    this.#at = table.start * 2;
  }

  next(): IteratorResult<T> {
    const table = this.#table;
    let value: unknown;
    let done = true;
    if (table !== undefined) {
      if (table.stamp !== this.#version) throw changedDuringIteration(table.mode === ASCII);
      const { cells } = table;
      let at = this.#at;
      if (at < cells.length) {
        while (cells[at] === undefined) at += 2;
        value = this.#part === ITEMS ? [cells[at], cells[at + 1]] : cells[at + this.#part];
        done = false;
        this.#at = at + 2;
      } else {
        this.#table = undefined;
      }
    }
    // With a single place that makes the result, V8 can avoid allocating it.
    return { value, done } as IteratorResult<T>;
  }

  [Symbol.iterator](): this {
    return this;
  }
}

// Inherit the iterator helpers (`map`, `toArray`, ...) on the runtimes that have them.
Object.setPrototypeOf(
  TableIterator.prototype,
  Object.getPrototypeOf(Object.getPrototypeOf([].values())) as object,
);

/** An iterator over one part of each pair. */
export function iterate<V>(table: Table<V>, part: typeof KEYS): IterableIterator<string>;
export function iterate<V>(table: Table<V>, part: typeof VALUES): IterableIterator<V>;
export function iterate<V>(table: Table<V>, part: typeof ITEMS): IterableIterator<[string, V]>;
export function iterate(table: Table<unknown>, part: Part): IterableIterator<unknown> {
  return new TableIterator(table, part);
}

/** As {@link iterate}, from the last pair to the first. */
export function iterateBackwards<T>(table: Table<unknown>, part: Part): IterableIterator<T> {
  // Read out here, because a generator's body does not run until its first step.
  const version = table.version();
  const { cells } = table;
  return (function* () {
    for (let at = cells.length - 2; at >= 0 && table.stamp === version; at -= 2) {
      if (cells[at] === undefined) continue;
      yield (part === ITEMS ? [cells[at], cells[at + 1]] : cells[at + part]) as T;
    }
    if (table.stamp !== version) throw changedDuringIteration(table.mode === ASCII);
  })();
}

/** An iterator over each identity once, in the order in which they first appear. */
export function iterateIdentities(table: Table<unknown>): IterableIterator<string> {
  // Made out here because a generator's body would not note the version until its first step.
  const keys = iterate(table, KEYS);
  return (function* () {
    const seen = new Set<string>();
    for (const key of keys) {
      const identity = identityOf(key, table.mode);
      if (seen.has(identity)) continue;
      seen.add(identity);
      yield identity;
    }
  })();
}

/** Calls `callback(value, key, container)` for each pair, as `Map.prototype.forEach` does. */
export function forEachEntry<K, V, C extends Iterable<readonly [K, V]>>(
  container: C,
  callback: (value: V, key: K, container: C) => void,
  thisArg: unknown,
): void {
  if (typeof callback !== 'function') throw new TypeError('forEach: expected a function');
  for (const [key, value] of container) callback.call(thisArg, value, key, container);
}

/** {@link forEachEntry} for a container that is one table, without an iterator or a pair. */
export function forEachCell<V, C>(
  container: C,
  table: Table<V>,
  callback: (value: V, key: string, container: C) => void,
  thisArg: unknown,
): void {
  if (typeof callback !== 'function') throw new TypeError('forEach: expected a function');
  const version = table.version();
  const { cells } = table;
  for (let at = table.start * 2; at < cells.length; at += 2) {
    const key = cells[at] as string | undefined;
    if (key === undefined) continue;
    if (thisArg === undefined) callback(cells[at + 1] as V, key, container);
    else callback.call(thisArg, cells[at + 1] as V, key, container);
    if (table.stamp !== version) throw changedDuringIteration(table.mode === ASCII);
  }
}

/** The work of `retain`. A subclass may give the table's `pairs` in its own way. */
export function retainPairs<V>(
  table: Table<V>,
  pairs: Iterable<[string, V]>,
  predicate: (value: V, key: string) => unknown,
): void {
  if (typeof predicate !== 'function') throw new TypeError('retain: expected a function');
  const kept: Pairs<V> = [];
  for (const [key, value] of pairs) if (predicate(value, key)) kept.push(key, value);
  if (kept.length < table.size * 2) table.replace(kept);
}
