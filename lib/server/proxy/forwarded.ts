// The headers that tell the target about the client: RFC 7239, and the X-Forwarded fields that came before it.
import type { Table } from '../../core/table';
import { parseForwarded } from '../../http/fields/lists';
import { quoteIfNeeded } from '../../http/fields/tokens';
import { type Edit, isEditOf } from '../../http/headers/edits';
import { type ToError, setInPlace } from './hop';

/** What is read of the connection that a request came on. */
export interface Peer {
  /** The client's address. */
  readonly remoteAddress?: string | undefined;
  /** Whether it is TLS. */
  readonly encrypted?: boolean;
}

/**
 * The other headers in which proxies and CDNs say who asked, and for what. CGI, PHP and WSGI read `_`
 * in a name as `-`.
 */
const CLAIM = new RegExp(
  `^(?:${[
    'x-forwarded(?:-.*)?|forwarded-for|x-original-(?:forwarded-.*|for|host|proto|ur[il])',
    '(?:x-real|(?:x-|true-|fastly-|fly-|x-cluster-)?client|cf-connecting)-ip|cf-visitor',
    'x-envoy-(?:external-address|original-path)|x-rewrite-url|x-(?:url-)?scheme|front-end-https',
  ]
    .join('|')
    .replaceAll('-', '[-_]')})$`,
  'i',
);
const WRITTEN = /^x-forwarded-(?:for|host|proto)$/i;

/** Removes what the client claims about earlier hops. A header that middleware has set stays. */
export function removeClaims(fields: Table<string>, edits: readonly Edit[] = []): void {
  const { cells } = fields;
  const claimed: string[] = [];
  for (let at = 0; at < cells.length; at += 2) {
    const name = cells[at];
    if (name === undefined || !CLAIM.test(name) || WRITTEN.test(name)) continue;
    if (!edits.some((edit) => isEditOf(edit, name))) claimed.push(name);
  }
  for (const name of claimed) fields.delete(name);
}

/** Adds this hop, after those that the request names if `append` is set, and else in their place. */
export function writeForwarded(
  fields: Table<string>,
  append: boolean,
  peer: Peer | null | undefined,
  host: string,
  toError: ToError,
): void {
  // A server on both families sees an IPv4 client as ::ffff:192.0.2.1. A zone means nothing elsewhere.
  const [, address = 'unknown'] =
    /^(?:::ffff:(?=\d+\.))?([\da-f:.]+)(?:%|$)/i.exec(peer?.remoteAddress ?? '') ?? [];
  const proto = peer?.encrypted ? 'https' : 'http';
  const node = address.includes(':') ? `"[${address}]"` : address;
  try {
    if (append) parseForwarded(fields.getAll('Forwarded'));
  } catch {
    // An open quote would swallow the hop that is added here.
    throw toError('its Forwarded is malformed');
  }
  for (const [name, value] of [
    ['Forwarded', `for=${node};host=${quoteIfNeeded(host)};proto=${proto}`],
    ['X-Forwarded-For', address],
    ['X-Forwarded-Host', host],
    ['X-Forwarded-Proto', proto],
  ]) {
    // One line, since many servers read only the first or the last.
    const earlier = append ? fields.getAll(name).filter(Boolean) : [];
    setInPlace(fields, name, [...earlier, value].join(', '));
  }
}
