import type { Table } from '../../core/table';
import { ASCII, sameKey } from '../../engine/case';
import { tokenList } from '../fields/scanner';
import { isAmong, type NameSet, nameSet } from './name-set';
import { isPseudo } from './syntax';

/** Fields that describe one HTTP/1 connection, and that HTTP/2 forbids (RFC 9113, section 8.2.2). */
export const CONNECTION_FIELDS = [
  'Connection',
  'HTTP2-Settings',
  'Keep-Alive',
  'Proxy-Connection',
  'TE',
  'Transfer-Encoding',
  'Upgrade',
];

export const CONNECTION_SPECIFIC = nameSet(CONNECTION_FIELDS);

/** A proxy also keeps its own credentials and the trailer list to itself (RFC 2616, section 13.5.1). */
const PROXY_FIELDS = [...CONNECTION_FIELDS, 'Proxy-Authenticate', 'Proxy-Authorization'];
export const HOP_BY_HOP = nameSet([...PROXY_FIELDS, 'Trailer']);
/** For a proxy that passes the trailers on. */
export const HOP_BY_HOP_EXCEPT_TRAILER = nameSet(PROXY_FIELDS);

/**
 * Removes the fields among `names`, and those that a Connection field names. A Content-Length
 * beside Transfer-Encoding was false, and goes with it (RFC 9112, section 6.3).
 */
export function stripFields(table: Table<string>, names: NameSet): void {
  const toRemove: string[] = [];
  const { cells } = table;
  for (let at = 0; at < cells.length; at += 2) {
    const name = cells[at];
    if (name === undefined || !isAmong(names, name)) continue;
    toRemove.push(name);
    if (sameKey(name, 'Transfer-Encoding', ASCII)) toRemove.push('Content-Length');
    if (!sameKey(name, 'Connection', ASCII)) continue;
    for (const member of tokenList(cells[at + 1] as string)) {
      if (!isPseudo(member)) toRemove.push(member);
    }
  }
  for (const name of toRemove) table.delete(name);
}
