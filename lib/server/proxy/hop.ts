// What requests and responses share: RFC 9110, section 7.6, and RFC 9112, section 6.
import { readFlag } from '../../core/options';
import type { Table } from '../../core/table';
import { tokenList } from '../../http/fields/scanner';
import { TOKEN } from '../../http/fields/tokens';
import { type HeaderMap, tableOf } from '../../http/headers/header-map';
import { HOP_BY_HOP_EXCEPT_TRAILER, HOP_BY_HOP, stripFields } from '../../http/headers/hop-by-hop';
import { isPseudo } from '../../http/headers/syntax';
import { withStatus } from '../../support/status';

/** How to forward a message. */
export interface ForwardOptions {
  /** This proxy's name, such as `edge-1`, to append to Via. Default: Via is left as it is. */
  readonly via?: string;
  /** Whether an upgrade, such as to WebSocket, goes through. Default: `false`. */
  readonly upgrade?: boolean;
}

/** Makes the error for a message that must not be forwarded. */
export type ToError = (cause: string, status?: number) => Error;

/** A pseudonym or a host, with an optional comment. */
const RECEIVED_BY = new RegExp(
  `^(?:${TOKEN}|\\[[\\da-f:.]+\\])(?::\\d+)?(?: \\([ -'*-[\\]-~]*\\))?$`,
  'i',
);

export function refusal(method: string, cause: string, status: number): Error {
  const error = new Error(`${method}: ${cause}`);
  return withStatus(error, status, 'ERR_MULTIDICT_NOT_FORWARDABLE');
}

/** The options that both directions take, checked. */
export interface ForwardRules {
  readonly via: string | undefined;
  readonly upgrade: boolean;
  /** Whether the Trailer header is kept if trailers can follow. If none can, node:http throws for it. */
  readonly keepsTrailerHeader: boolean;
}

export function readForwardRules(
  method: string,
  options: ForwardOptions | undefined,
): ForwardRules {
  const via: unknown = options?.via;
  if (via !== undefined && (typeof via !== 'string' || !RECEIVED_BY.test(via))) {
    throw new TypeError(`${method}: via must be a name, such as 'edge-1' or 'proxy.example:8080'`);
  }
  return { via, upgrade: readFlag(method, options, 'upgrade', false), keepsTrailerHeader: false };
}

/** The fields of a received message, validated. */
export function validFields(headers: HeaderMap, toError: ToError): Table<string> {
  try {
    return tableOf('a field is invalid', headers);
  } catch (error) {
    throw toError((error as Error).message);
  }
}

/** The members of a list of tokens, across its lines. */
export function membersOf(fields: Table<string>, name: string): string[] {
  const lines = fields.getAll(name);
  // `flatMap` is slow, and nearly every header has one line or none.
  if (lines.length === 1) return tokenList(lines[0]);
  return lines.length === 0 ? lines : lines.flatMap(tokenList);
}

/** How a received body was framed: `'chunked'`, its length, or `undefined` if it has neither. */
export function framingOf(
  fields: Table<string>,
  version: string,
  toError: ToError,
): string | undefined {
  const hasLength = fields.find('Content-Length') >= 0;
  if (fields.find('Transfer-Encoding') >= 0) {
    if (hasLength) throw toError('it has both Transfer-Encoding and Content-Length');
    if (version !== '1.1') throw toError(`HTTP/${version} has no Transfer-Encoding`);
    // Node undoes the chunks alone, so any other coding would go on without its label.
    if (membersOf(fields, 'Transfer-Encoding').join().toLowerCase() === 'chunked') return 'chunked';
    throw toError('the only transfer coding that can be forwarded is chunked', 501);
  }
  if (!hasLength) return undefined;
  const [length = '', ...repeats] = membersOf(fields, 'Content-Length');
  if (/^\d+$/.test(length) && repeats.every((repeat) => repeat === length)) return length;
  throw toError('its Content-Length is not one number');
}

/** The protocols that a message asks to switch to, or has switched to. */
export function upgradeOf(fields: Table<string>): string[] {
  const asked = membersOf(fields, 'Connection').some(
    (option) => option.toLowerCase() === 'upgrade',
  );
  return asked ? membersOf(fields, 'Upgrade').filter(isForwardable) : [];
}

/** Whether a protocol is among those offered. A version counts only where both name one. */
export function isOffered(protocol: string, offers: readonly string[]): boolean {
  const [name, version] = protocol.toLowerCase().split('/');
  return offers.some((offer) => {
    const [offeredName, offeredVersion = version] = offer.toLowerCase().split('/');
    return name === offeredName && (version ?? offeredVersion) === offeredVersion;
  });
}

/** Over h2c a client would reach the upstream with requests that the proxy never sees. */
export function isForwardable(protocol: string): boolean {
  return !/^h2c?$/i.test(protocol);
}

/** The position of a pseudo-header, or -1. It need not lead: an object lists a name such as `1` first. */
function findPseudo({ cells }: Table<string>): number {
  for (let at = 0; at < cells.length; at += 2) if (isPseudo(cells[at] ?? '')) return at / 2;
  return -1;
}

/** Removes the pseudo-headers and the hop-by-hop headers. */
export function stripHopByHop(fields: Table<string>, keepsTrailer: boolean): void {
  for (let at; (at = findPseudo(fields)) >= 0;) fields.take(at);
  stripFields(fields, keepsTrailer ? HOP_BY_HOP_EXCEPT_TRAILER : HOP_BY_HOP);
}

/** Gives `name` this one value. A header that is there keeps its position and its spelling. */
export function setInPlace(fields: Table<string>, name: string, value: string): void {
  const first = fields.find(name);
  if (first < 0) fields.append(name, value);
  else fields.set(fields.keyAt(first), value);
}

/** Appends Via and Upgrade. Runs after hop-by-hop headers are stripped, so Connection cannot remove these. */
export function appendProxyHeaders(
  fields: Table<string>,
  version: string,
  via: string | undefined,
  protocols: readonly string[] | undefined,
): void {
  if (via !== undefined) fields.append('Via', `${version} ${via}`);
  if (protocols === undefined || protocols.length === 0) return;
  fields.append('Connection', 'Upgrade');
  fields.append('Upgrade', protocols.join(', '));
}

/** A message's `httpVersion` as Via writes it. */
export function versionOf(given: string | undefined, fields: Table<string>): string {
  if (given !== undefined && /^\d(?:\.\d)?$/.test(given)) return given === '2.0' ? '2' : given;
  return findPseudo(fields) >= 0 ? '2' : '1.1';
}
