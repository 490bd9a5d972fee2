// What `HeaderMap.update`, `editQuery` and `editCookies` take: for each name, its values or its removal.
import type { Key } from '../core/istr';
import { forEachPair } from '../core/pairs';
import { Table } from '../core/table';
import type { CaseMode } from '../engine/case';

/** A name's new value, or several in an array. `null` and `[]` remove it; `undefined` leaves it alone. */
export type Change<V> = V | readonly V[] | null | undefined;

/** A {@link Change} for each name, in an object, pairs, a `Map` or a dictionary. */
export type Changes<V> = Iterable<readonly [Key, Change<V>]> | Readonly<Record<string, Change<V>>>;

/** How one caller validates its names and values, and compares its names. */
export interface ChangeRules {
  readonly mode: CaseMode;
  name(method: string, given: unknown): string;
  value(method: string, name: string, given: unknown): string;
}

/**
 * Reads and validates all of `inputs`. A removal cancels the values that came before it.
 *
 * @returns The new names and values in a flat array, and the names that are left without any.
 */
export function collectChanges(
  method: string,
  inputs: readonly unknown[],
  rules: ChangeRules,
): { pairs: string[]; removed: string[] } {
  const table = new Table<string>(rules.mode, []);
  const removed: string[] = [];
  const add = (key: unknown, change: unknown): void => {
    if (change === undefined) return;
    const name = rules.name(method, key);
    const values: readonly unknown[] = Array.isArray(change)
      ? change
      : change === null
        ? []
        : [change];
    for (const value of values) table.append(name, rules.value(method, name, value));
    if (values.length > 0) return;
    table.delete(name);
    removed.push(name);
  };
  for (const input of inputs) forEachPair(method, input, add);
  return { pairs: table.pairs(), removed: removed.filter((name) => table.find(name) < 0) };
}
