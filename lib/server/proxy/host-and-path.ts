// The host and the path that a request names: RFC 9112, section 3.2, and RFC 9113, 8.3.1.
import type { Table } from '../../core/table';
import type { ToError } from './hop';

const HOST = /^(?:\[[\da-f:.]+\]|[\w.~!$&'()*+;=%-]*)(?::\d*)?$/i;
const ABSOLUTE = /^(https?):\/\/([^/?#]*)/i;

/** Whether this is a host with an optional port. It may be empty. */
export function isHost(text: string): boolean {
  return HOST.test(text);
}

function sameAuthority(a: string, b: string, scheme: string): boolean {
  const defaultPort = scheme === 'https' ? /:(?:443)?$/ : /:(?:80)?$/;
  return a.replace(defaultPort, '').toLowerCase() === b.replace(defaultPort, '').toLowerCase();
}

function hostOf(fields: Table<string>, version: string, toError: ToError): string {
  const hosts = fields.getAll('Host');
  if (hosts.length > 1) throw toError('it has more than one Host');
  const [authority] = version === '2' ? fields.getAll(':authority') : [];
  // Only HTTP/1.0 may name no host, which HTTP/1.1 says by an empty field.
  const host = authority ?? hosts.at(0) ?? (version === '1.0' ? '' : undefined);
  if (host === undefined) throw toError('it has no Host');
  if (!isHost(host)) throw toError('its Host is not a host and port');
  if (authority === undefined || hosts.length === 0) return host;
  if (sameAuthority(authority, hosts[0], fields.getAll(':scheme')[0])) return host;
  throw toError('its Host and :authority differ');
}

/** The host that a request names, and its path and query, untouched. */
export function hostAndPathOf(
  method: string,
  url: string,
  fields: Table<string>,
  version: string,
  toError: ToError,
): { host: string; path: string } {
  const host = hostOf(fields, version, toError);
  if (/[^!-~\x80-\xff]/.test(url)) throw toError('its target holds a space or a control character');
  if (url.startsWith('/') || (url === '*' && method === 'OPTIONS')) return { host, path: url };

  const [origin, , authority] = (version !== '2' && ABSOLUTE.exec(url)) || [];
  if (origin === undefined) throw toError('its target is neither a path nor an http or https URL');
  if (!isHost(authority) || /^(?::|$)/.test(authority)) {
    throw toError('its target has no host, or more than a host and port');
  }
  const rest = url.slice(origin.length);
  if (rest === '' && method === 'OPTIONS') return { host: authority, path: '*' };
  return { host: authority, path: rest.startsWith('/') ? rest : `/${rest}` };
}
