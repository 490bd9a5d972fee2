import { identityOf, sameKey } from '../engine/case';
import { sameValue } from './equality';
import type { Key } from './istr';
import { ITEMS, iterate } from './iterator';
import { readNames, warnOnIgnoredOptions } from './options';
import { setOwn } from './pairs';
import type { Table } from './table';

/** The values of one identity, under its first spelling. */
export interface Group<V> {
  readonly key: string;
  readonly values: V[];
}

/** A table's pairs by identity, in the order in which each identity first appears. */
export function groupsOf<V>(table: Table<V>): Map<string, Group<V>> {
  const groups = new Map<string, Group<V>>();
  for (const [key, value] of iterate(table, ITEMS)) {
    const identity = identityOf(key, table.mode);
    const group = groups.get(identity);
    if (group === undefined) groups.set(identity, { key, values: [value] });
    else group.values.push(value);
  }
  return groups;
}

/** A plain object with one property per identity, under its first spelling. */
export function objectOf<V, T>(table: Table<V>, pick: (values: V[]) => T): Record<string, T> {
  const object: Record<string, T> = {};
  for (const { key, values } of groupsOf(table).values()) setOwn(object, key, pick(values));
  return object;
}

/** How to make a plain object of a dictionary. */
export interface MixedOptions {
  /** The keys that are arrays even with one value. */
  readonly lists?: readonly Key[];
}

/** The plain object that `mixed` returns. */
export function mixedOf<V>(
  table: Table<V>,
  options: MixedOptions | undefined,
): Record<string, V | V[]> {
  warnOnIgnoredOptions('mixed', options, ['lists']);
  const names = readNames('mixed', 'lists', options?.lists);
  const lists = names?.map((key) => identityOf(key, table.mode));
  const object: Record<string, V | V[]> = {};
  for (const [identity, { key, values }] of groupsOf(table)) {
    setOwn(object, key, values.length > 1 || lists?.includes(identity) ? values : values[0]);
  }
  return object;
}

/** Whether two tables hold the same pairs in the same order. Case is ignored if either ignores it. */
export function samePairs(a: Table<unknown>, b: Table<unknown>): boolean {
  if (a.size !== b.size) return false;
  const mode = a.mode || b.mode;
  let [x, y]: (readonly unknown[])[] = [a.cells, b.cells];
  let at = 0;
  if (x.length === a.size * 2 && y.length === x.length) {
    // Most equal tables have the same spellings and primitive values, which calls no `equals` method.
    while (at < x.length && x[at] === y[at] && x[at + 1] === y[at + 1]) at += 2;
    if (at === x.length) return true;
  }
  // Copies, because comparing values can run code that changes a table.
  for ([x, y] = [a.pairs(), b.pairs()]; at < x.length; at += 2) {
    if (!sameKey(x[at] as string, y[at] as string, mode)) return false;
    if (!sameValue(x[at + 1], y[at + 1])) return false;
  }
  return true;
}
