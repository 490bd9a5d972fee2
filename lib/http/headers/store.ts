// How a HeaderMap keeps its fields. Most maps are read a few times and never changed, so a small one
// stays in the form that it arrived in, and becomes a Table only when an operation needs one.
//
// These are functions and not a class, so that a map costs no further object. The map holds the two
// values that they work on: the store, and the name lengths of a flat array.
import { type Key, keyText } from '../../core/istr';
import { scan } from '../../core/scan';
import { SCAN_LIMIT, Table } from '../../core/table';
import { ASCII } from '../../engine/case';
import { lengthOf } from '../../support/text';
import type { Fields, HeaderBlock } from './wire/block';

/**
 * - `undefined`: no fields yet.
 * - `HeaderBlock`: parsed text. It never changes, so copies of a map share it.
 * - `string[]`: at most `SCAN_LIMIT` names, each followed by its value.
 * - `Table`: anything larger, and any map that has been changed, iterated or written out.
 */
export type Store = undefined | HeaderBlock | string[] | Table<string>;

/** The store for valid fields. It takes ownership of an array. */
export function storeOf(fields: Fields): Store {
  return Array.isArray(fields) ? new Table<string>(ASCII, fields) : fields;
}

/**
 * A bit for the length of each name in a flat array, as in {@link Table.lengths}. Returns
 * `undefined` if a name or a value is not a string.
 */
export function nameLengths(flat: readonly unknown[]): number | undefined {
  let lengths = 0;
  for (let at = 0; at < flat.length; at += 2) {
    const name = flat[at];
    if (typeof name !== 'string' || typeof flat[at + 1] !== 'string') return undefined;
    lengths |= 1 << lengthOf(name);
  }
  return lengths;
}

/** The store for a copy of a message's `rawHeaders`, given their {@link nameLengths}. */
export function storeOfRaw(raw: readonly string[], lengths: number): Store {
  const flat = raw.slice();
  return flat.length > SCAN_LIMIT * 2 ? buildTable(flat, lengths) : flat;
}

/** A table answers repeated lookups fastest, so one lookup in this many makes a table of its store. */
export const LOOKUPS_PER_TABLE = 4093;

/** Counted over all maps, so that none needs a field for it. A map that is asked often is soon met. */
let lookups = 0;

/** The store in which to look a name up. The caller must keep the result in place of `store`. */
export function forLookup(store: Store, lengths: number): Store {
  if (store instanceof Table || ++lookups < LOOKUPS_PER_TABLE) return store;
  lookups = 0;
  return store && buildTable(store, lengths);
}

/** The first value of `name`. This is the lookup of `get`, `getone`, `has` and `containsKey`. */
export function firstValue(
  store: Store,
  lengths: number,
  method: string,
  name: Key,
): string | undefined {
  const text = keyText(method, name);
  return store instanceof Table ? store.get(text, name, undefined) : scanFor(store, lengths, text);
}

function scanFor(
  store: Exclude<Store, Table<string>>,
  lengths: number,
  name: string,
): string | undefined {
  if (!Array.isArray(store)) return store?.get(name);
  if ((lengths & (1 << lengthOf(name))) === 0) return undefined;
  const position = scan(store, ASCII, name, 0);
  return position < 0 ? undefined : store[position * 2 + 1];
}

/** The number of fields. */
export function sizeOf(store: Store): number {
  return Array.isArray(store) ? store.length >> 1 : (store?.size ?? 0);
}

/** The store as a table. The caller must keep the result in place of `store`. */
export function asTable(store: Store, lengths: number): Table<string> {
  return store instanceof Table ? store : buildTable(store, lengths);
}

function buildTable(store: Exclude<Store, Table<string>>, lengths: number): Table<string> {
  const table = new Table<string>(ASCII, Array.isArray(store) ? store : (store?.fields() ?? []));
  table.lengths &= lengths;
  return table;
}

/** An independent store with the same fields. The copy of a small table is a flat array. */
export function copyOf(store: Store): Store {
  if (store instanceof Table) return store.size > SCAN_LIMIT ? store.copy() : store.pairs();
  return Array.isArray(store) ? store.slice() : store;
}

/** The name lengths that go with {@link copyOf} the store. */
export function lengthsOfCopy(store: Store, lengths: number): number {
  return store instanceof Table ? store.lengths : lengths;
}
