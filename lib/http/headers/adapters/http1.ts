// Converts valid fields to the shapes that HTTP/1 APIs take.
import { setOwn } from '../../../core/pairs';
import type { Table } from '../../../core/table';
import { ASCII, sameKey } from '../../../engine/case';
import { allEqual, conflict, type FieldGroup, groupFields, isCookie, joinValues } from '../repeats';
import { isBeyondAscii, isPseudo } from '../syntax';

/** The work of {@link HeaderMap.toString}. */
export function wireBlock({ cells }: Table<string>): string {
  let block = '';
  for (let at = 0; at < cells.length; at += 2) {
    const name = cells[at];
    if (name !== undefined && !isPseudo(name)) block += `${name}: ${cells[at + 1]}\r\n`;
  }
  return `${block}\r\n`;
}

/** The fields as a flat array in order, without pseudo-headers. */
export function http1List({ cells }: Table<string>): string[] {
  const list: string[] = [];
  for (let at = 0; at < cells.length; at += 2) {
    const name = cells[at];
    if (name !== undefined && !isPseudo(name)) list.push(name, cells[at + 1] as string);
  }
  return list;
}

/** The fields as `[name, value]` pairs in order, without pseudo-headers. */
export function http1Pairs({ cells }: Table<string>): string[][] {
  const pairs: string[][] = [];
  for (let at = 0; at < cells.length; at += 2) {
    const name = cells[at];
    if (name !== undefined && !isPseudo(name)) pairs.push([name, cells[at + 1] as string]);
  }
  return pairs;
}

/** The fields by name for HTTP/1, which has no pseudo-headers and one Cookie field. */
export function http1Groups(table: Table<string>): FieldGroup[] {
  const groups: FieldGroup[] = [];
  for (const group of groupFields(table)) {
    const [name, value] = group;
    if (isPseudo(name)) continue;
    if (typeof value !== 'string' && isCookie(name)) group[1] = joinValues(name, value);
    groups.push(group);
  }
  return groups;
}

/** The work of {@link HeaderMap.toOutgoing}. */
export function outgoingObject(table: Table<string>): Record<string, string | string[]> {
  // Two recipients could disagree on where the body ends (RFC 9112, section 6.1).
  if (table.find('Transfer-Encoding') >= 0 && table.find('Content-Length') >= 0) {
    const cause = 'a request cannot have both Transfer-Encoding and Content-Length; delete one';
    throw Object.assign(new TypeError(`toOutgoing: ${cause}`), {
      code: 'ERR_MULTIDICT_HEADER_CONFLICT',
    });
  }
  if (hasHighDisposition(table)) putLengthLast((table = table.copy()));
  const object: Record<string, string | string[]> = {};
  for (const [name, value] of http1Groups(table)) {
    const repeatedHost = typeof value !== 'string' && sameKey(name, 'Host', ASCII);
    if (repeatedHost && !allEqual(value)) {
      throw conflict('toOutgoing', name, ', and a request takes only one');
    }
    setOwn(object, name, repeatedHost ? value[0] : value);
  }
  return object;
}

/** The work of {@link HeaderMap.toFetch}. */
export function fetchHeaders(table: Table<string>): Headers {
  const headers = new Headers();
  for (const [name, value] of http1Groups(table)) {
    if (typeof value === 'string') headers.append(name, value);
    else for (const one of value) headers.append(name, one);
  }
  return headers;
}

function hasHighDisposition(table: Table<string>): boolean {
  return table.getAll('Content-Disposition').some(isBeyondAscii);
}

/**
 * Moves Content-Length after a non-ASCII Content-Disposition, which node:http would otherwise
 * corrupt. workarounds/content-disposition.ts describes the fault.
 */
export function putLengthLast(table: Table<string>): void {
  const first = table.find('Content-Length');
  if (first < 0 || !hasHighDisposition(table)) return;
  const [name, values] = [table.keyAt(first), table.getAll('Content-Length')];
  table.delete(name);
  for (const value of values) table.append(name, value);
}
