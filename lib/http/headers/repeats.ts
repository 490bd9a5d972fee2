import { readFlag, warnOnIgnoredOptions } from '../../core/options';
import { isPlainObject, setOwn } from '../../core/pairs';
import type { Lookup, Table } from '../../core/table';
import { ASCII, sameKey } from '../../engine/case';
import { quoteKey } from '../../support/describe';
import { withStatus } from '../../support/status';

/** A name in its first spelling, with its one value or a new array of all its values. */
export type FieldGroup = [name: string, value: string | string[]];

/**
 * Groups the fields by name, as Node's header objects do. This runs for every message, so unlike
 * `groupsOf` it lower-cases no name and builds no `Map`.
 */
export function groupFields(table: Table<string>): FieldGroup[] {
  const groups: FieldGroup[] = [];
  const { cells } = table;
  for (let position = 0; position * 2 < cells.length; position++) {
    const name = cells[position * 2];
    if (name === undefined || table.find(name) !== position) continue;
    const single = table.findNext(name, position) < 0;
    groups.push([name, single ? table.valueAt(position) : table.getAll(name)]);
  }
  return groups;
}

export function isCookie(name: string): boolean {
  return sameKey(name, 'Cookie', ASCII);
}

export function isSetCookie(name: string): boolean {
  return sameKey(name, 'Set-Cookie', ASCII);
}

/** Joins a name's values (RFC 9110, section 5.3; for Cookie, RFC 9113, section 8.2.3). */
export function joinValues(name: string, values: readonly string[]): string {
  return values.join(isCookie(name) ? '; ' : ', ');
}

export function allEqual(values: readonly string[]): boolean {
  return values.every((value) => value === values[0]);
}

/** The error for a name that has different values where only one is allowed. */
export function conflict(method: string, name: string, advice = ''): TypeError {
  const message = `${method}: ${quoteKey(name)} has values that differ${advice}`;
  return Object.assign(new TypeError(message), { code: 'ERR_MULTIDICT_HEADER_CONFLICT' });
}

/** The work of {@link HeaderMap.getJoined}. */
export function joinedValue(table: Lookup<string>, name: string): string | undefined {
  if (isSetCookie(name)) {
    throw new TypeError('getJoined: Set-Cookie values cannot be joined; use getAll');
  }
  const values = table.getAll(name);
  return values.length === 0 ? undefined : joinValues(name, values);
}

/** The work of {@link HeaderMap.getUnique}. */
export function uniqueValue(table: Lookup<string>, name: string): string | undefined {
  const values = table.getAll(name);
  if (allEqual(values)) return values[0];
  throw withStatus(conflict('getUnique', name), 400);
}

/** Headers in the shape of `req.headers`. */
export type JoinedHeaders = Record<string, string> & { 'set-cookie'?: string[] };

/** The work of {@link HeaderMap.toObject}. */
export function plainObject(
  table: Table<string>,
  options: unknown,
): Record<string, string | string[]> {
  warnOnIgnoredOptions('toObject', options, ['joined']);
  const joined = isPlainObject(options) && readFlag('toObject', options, 'joined', false);
  const object: Record<string, string | string[]> = {};
  for (const [name, value] of groupFields(table)) {
    let shaped = value;
    if (isSetCookie(name)) shaped = typeof value === 'string' ? [value] : value;
    else if (joined && typeof value !== 'string') shaped = joinValues(name, value);
    setOwn(object, name.toLowerCase(), shaped);
  }
  return object;
}
