// `set` puts a name's values together, in the place of its first field. Making room there would move
// every later field, so the further values are appended, and all are moved at once when order matters.
import type { Table } from '../../core/table';

/** For each lower-case name, how many of its fields have yet to be moved next to its first. */
export type Runs = Map<string, number>;

/**
 * Leaves `name` with these values.
 *
 * @returns `runs`, or a new one, to give to {@link joinRuns} before anything reads the order.
 */
export function setValues(
  table: Table<string>,
  runs: Runs | undefined,
  name: string,
  values: readonly string[],
): Runs | undefined {
  runs?.delete(name.toLowerCase());
  if (values.length === 0) return (table.delete(name), runs);
  table.set(name, values[0]);
  if (values.length > 1 && (table.find(name) + 1) * 2 < table.cells.length) {
    (runs ??= new Map()).set(name.toLowerCase(), values.length - 1);
  }
  for (let at = 1; at < values.length; at++) table.append(name, values[at]);
  return runs;
}

/** Ends each run within the values that an update has left to its name. */
export function shortenRuns(runs: Runs, fields: readonly string[]): void {
  const further: Runs = new Map();
  for (let at = 0; at < fields.length; at += 2) {
    const identity = fields[at].toLowerCase();
    further.set(identity, (further.get(identity) ?? -1) + 1);
  }
  for (const [identity, count] of further) {
    if (count < (runs.get(identity) ?? 0)) runs.set(identity, count);
  }
}

/** Moves the appended values to their places. */
export function joinRuns(table: Table<string>, runs: Runs | undefined): void {
  if (!runs?.size) return;
  const cells = table.cells.slice();
  const fields: string[] = [];
  for (let position = 0; position * 2 < cells.length; position++) {
    const name = cells[position * 2];
    if (name === undefined) continue;
    fields.push(name, table.valueAt(position));
    const identity = name.toLowerCase();
    for (let left = runs.get(identity) ?? 0, next = position; left > 0; left--) {
      next = table.findNext(name, next);
      fields.push(name, table.valueAt(next));
      cells[next * 2] = undefined;
    }
    runs.delete(identity);
  }
  table.replace(fields);
}
