import { ITEMS, iterate } from '../../core/iterator';
import type { Table } from '../../core/table';

/** The work of {@link HeaderMap.retain}, whose `fields` a subclass may give in its own way. */
export function retainFields(
  table: Table<string>,
  fields: Iterable<[string, string]>,
  predicate: (value: string, name: string) => unknown,
): void {
  if (typeof predicate !== 'function') throw new TypeError('retain: expected a function');
  const kept: string[] = [];
  for (const [name, value] of fields) if (predicate(value, name)) kept.push(name, value);
  if (kept.length < table.size * 2) table.replace(kept);
}

/** Removes the fields whose name matches, and says whether there was one. */
export function deleteMatching(table: Table<string>, { source, flags }: RegExp): boolean {
  // With `g` or `y`, a test would start where the last one ended.
  const pattern = new RegExp(source, `${flags.replace(/[giy]/g, '')}i`);
  const { size } = table;
  retainFields(table, iterate(table, ITEMS), (_, name) => !pattern.test(name));
  return table.size < size;
}
