import { warnOnUnknownOptions } from '../../../core/options';
import { setOwn } from '../../../core/pairs';
import type { Table } from '../../../core/table';
import { tokenList } from '../../fields/scanner';
import { quoteKey } from '../../../support/describe';
import { SINGLE_VALUE_IN_HTTP2 } from '../../workarounds/single-value-headers';
import { CONNECTION_SPECIFIC, stripFields } from '../hop-by-hop';
import { isAmong, nameSet } from '../name-set';
import { allEqual, conflict, type FieldGroup, groupFields, joinValues } from '../repeats';
import { type SensitiveNames, sensitiveKey } from '../common/sensitive';
import { invalidName, isPseudo } from '../syntax';

/** Options for writing fields to HTTP/2. */
export interface Http2Options {
  /**
   * Which value to send when a field that node:http2 takes only once, such as Content-Type, has
   * values that differ. Without this option, such a field is a `TypeError`.
   */
  readonly keep?: 'first' | 'last';
}

const PSEUDO_HEADERS = [':authority', ':method', ':path', ':protocol', ':scheme', ':status'];

/** These are lists in their RFCs, so they can be joined. node:http2 takes each only once. */
const JOINED = nameSet(['content-encoding', 'content-language', 'if-match', 'if-none-match']);

const SINGLE_VALUE = nameSet([...PSEUDO_HEADERS, ...SINGLE_VALUE_IN_HTTP2]);

/** Whether node:http2 takes this name only once, and keeps only the first that it receives. */
export function isSingleInHttp2(name: string): boolean {
  return isAmong(SINGLE_VALUE, name);
}

/** Validates and returns the `keep` option. */
export function keepOption(
  method: string,
  options: Http2Options | undefined,
  known = ['keep'],
): Http2Options['keep'] {
  if (options !== undefined) warnOnUnknownOptions(method, options, known);
  const keep = options?.keep;
  if (keep === undefined || keep === 'first' || keep === 'last') return keep;
  throw new TypeError(`${method}: keep must be 'first' or 'last'`);
}

/**
 * Chooses the value of a header that the target takes only once. Throws if there is no clear
 * choice.
 */
export function oneValue(
  method: string,
  name: string,
  values: string[],
  keep: Http2Options['keep'],
): string {
  if (keep === 'first' || allEqual(values)) return values[0];
  if (keep === 'last') return values[values.length - 1];
  throw conflict(method, name, ", and the target takes only one; pass keep: 'first' or 'last'");
}

/** Groups valid fields by lower-case name, as node:http2 accepts them. */
export function http2Groups(
  method: string,
  fields: Table<string>,
  keep: Http2Options['keep'],
): FieldGroup[] {
  const table = fields.copy();
  stripFields(table, CONNECTION_SPECIFIC);
  // `TE: trailers` is the only TE that HTTP/2 allows, and gRPC depends on it.
  const codings = fields.getAll('te').flatMap(tokenList);
  if (codings.some((coding) => coding.toLowerCase() === 'trailers')) table.append('te', 'trailers');
  return groupFields(table).map(([name, value]) => {
    if (typeof value !== 'string') {
      if (isAmong(JOINED, name)) value = joinValues(name, value);
      else if (isAmong(SINGLE_VALUE, name)) value = oneValue(method, name, value, keep);
    }
    return [name.toLowerCase(), value];
  });
}

/** Adds the sensitive names to the never-indexed list of a node:http2 header object. */
export function addNeverIndexed<T extends object>(object: T, sensitive: SensitiveNames): T {
  if (sensitive === undefined) return object;
  const key = sensitiveKey();
  const listed = (object as Record<symbol, string[] | undefined>)[key] ?? [];
  const names = [...sensitive].filter((name) => Object.hasOwn(object, name));
  return names.length === 0 ? object : Object.assign(object, { [key]: [...listed, ...names] });
}

/** The work of {@link HeaderMap.toHttp2}. */
export function http2Object(
  method: string,
  fields: Table<string>,
  sensitive: SensitiveNames,
  options?: Http2Options,
): Record<string, string | string[]> {
  const object: Record<string, string | string[]> = {};
  for (const [name, value] of http2Groups(method, fields, keepOption(method, options))) {
    if (isPseudo(name) && !PSEUDO_HEADERS.includes(name)) {
      throw invalidName(method, `cannot be ${quoteKey(name)}: HTTP/2 has no such pseudo-header`);
    }
    setOwn(object, name, value);
  }
  return addNeverIndexed(object, sensitive);
}
