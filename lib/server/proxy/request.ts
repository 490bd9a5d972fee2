import { readFlag, throwOnUnknownOptions } from '../../core/options';
import type { Table } from '../../core/table';
import { putLengthLast } from '../../http/headers/adapters/http1';
import { applyEdits, type Edit, editsOf, isEditOf } from '../../http/headers/edits';
import { HeaderMap } from '../../http/headers/header-map';
import { allEqual, joinValues } from '../../http/headers/repeats';
import { isPseudo } from '../../http/headers/syntax';
import { typeName } from '../../support/describe';
import { isOverLimit } from '../workarounds/dropped-headers';
import { type Peer, removeClaims, writeForwarded } from './forwarded';
import {
  type ForwardOptions,
  framingOf,
  type ForwardRules,
  membersOf,
  readForwardRules,
  refusal,
  type ToError,
  setInPlace,
  appendProxyHeaders,
  stripHopByHop,
  upgradeOf,
  validFields,
  versionOf,
} from './hop';
import { isHost, hostAndPathOf } from './host-and-path';

/** A request of a node:http or node:http2 server. */
export interface ReceivedRequest {
  /** Such as `GET`. */
  readonly method?: string | undefined;
  /** The path or URL, as received. */
  readonly url?: string | undefined;
  /** Such as `1.1`. */
  readonly httpVersion?: string;
  /** The fields as received. */
  readonly rawHeaders: readonly string[];
  /** The same as middleware has left them. */
  readonly headers?: unknown;
  /** The connection. */
  readonly socket?: Peer | null;
  /** The HTTP/2 stream, which alone knows whether a body without a length follows. */
  readonly stream?: { readonly endAfterHeaders: boolean };
}

/** How to forward a request. */
export interface ForwardRequestOptions extends ForwardOptions {
  /**
   * Writes Forwarded and X-Forwarded-For, -Host and -Proto: `'append'` behind proxies that you
   * trust, `'replace'` where clients connect. That also removes the client's other claims about
   * earlier hops, such as X-Real-IP. Default: they all pass as they are.
   */
  readonly forwarded?: 'append' | 'replace';
  /** The Host to send, instead of the one that the client named. */
  readonly host?: string;
  /** Whether what middleware has deleted, changed or added in `req.headers` holds. Default: `true`. */
  readonly edits?: boolean;
}

/** The head of a request to send on. */
export interface ForwardedRequest {
  /** The method, as received. */
  readonly method: string;
  /** The path and query, byte for byte, or `*`. */
  readonly path: string;
  /** The fields. Their `toRaw()` is right for `http.request` as it stands. */
  readonly headers: HeaderMap;
}

const METHOD = 'forwardRequest';
const OPTIONS = ['via', 'forwarded', 'upgrade', 'host', 'edits'];
/** For any other method, node:http makes a request without a length chunked. */
const USUALLY_EMPTY = ['GET', 'HEAD', 'DELETE', 'OPTIONS', 'TRACE'];

export const requestError: ToError = (cause, status = 400) =>
  refusal(METHOD, `the request cannot be forwarded: ${cause}`, status);

/** {@link ForwardRequestOptions}, checked and with their defaults. */
export interface RequestRules extends ForwardRules {
  readonly forwarded: ForwardRequestOptions['forwarded'];
  readonly host: string | undefined;
  readonly edits: boolean;
}

export function readRules(
  method: string,
  options: ForwardRequestOptions | undefined,
): RequestRules {
  const { forwarded, host } = options ?? {};
  if (forwarded !== undefined && forwarded !== 'append' && forwarded !== 'replace') {
    throw new TypeError(`${method}: forwarded must be 'append' or 'replace'`);
  }
  if (host !== undefined && (typeof host !== 'string' || !isHost(host))) {
    throw new TypeError(`${method}: host must be a host with an optional port`);
  }
  const { via, upgrade } = readForwardRules(method, options);
  return {
    via,
    upgrade,
    forwarded,
    host,
    edits: readFlag(method, options, 'edits', true),
    keepsTrailerHeader: false,
  };
}

/** RFC 9110, section 7.6.2. */
function lowerMaxForwards(fields: Table<string>): void {
  const values = fields.getAll('Max-Forwards');
  if (values.length === 0) return;
  if (!allEqual(values) || !/^\d+$/.test(values[0]))
    throw requestError('its Max-Forwards is not one number');
  const left = Math.min(Number(values[0]), Number.MAX_SAFE_INTEGER);
  if (left > 0) return setInPlace(fields, 'Max-Forwards', String(left - 1));
  const error = requestError('its Max-Forwards is 0, so the proxy itself is asked', 501);
  throw Object.assign(error, { code: 'ERR_MULTIDICT_MAX_FORWARDS' });
}

/** Node's server has answered `100-continue` by the time a request is forwarded. */
function dropExpect(fields: Table<string>): void {
  if (membersOf(fields, 'Expect').some((expected) => expected.toLowerCase() !== '100-continue')) {
    throw requestError('it expects something other than 100-continue', 417);
  }
  fields.delete('Expect');
}

/** Makes middleware's edits, and gives the host that they name. No edit can reframe the body. */
function forwardEdits(fields: Table<string>, edits: Edit[]): string | undefined {
  let host: string | undefined;
  const others: Edit[] = [];
  for (const edit of edits) {
    if (isEditOf(edit, 'Host', ':authority')) host = edit[1][0] ?? host;
    else if (!isPseudo(edit[0]) && !isEditOf(edit, 'Content-Length', 'Transfer-Encoding'))
      others.push(edit);
  }
  applyEdits(fields, others);
  // Otherwise a client could use Connection to remove a header that middleware has set.
  const edited = new Set(
    edits.map(([name]) => name.toLowerCase()).filter((name) => name !== 'upgrade'),
  );
  const named = membersOf(fields, 'Connection').filter((name) => !edited.has(name.toLowerCase()));
  if (fields.find('Connection') >= 0) setInPlace(fields, 'Connection', named.join());
  if (host === undefined || isHost(host)) return host;
  throw requestError('the Host that middleware set is not a host and port');
}

function putHost(fields: Table<string>, host: string): void {
  if (fields.find('Host') >= 0) setInPlace(fields, 'Host', host);
  else fields.replace(['Host', host, ...fields.pairs()]);
}

function putFraming(fields: Table<string>, method: string, framing: string | undefined): void {
  if (framing === 'chunked') {
    fields.delete('Content-Length');
    fields.append('Transfer-Encoding', framing);
  } else if (framing !== undefined || !USUALLY_EMPTY.includes(method)) {
    setInPlace(fields, 'Content-Length', framing ?? '0');
    putLengthLast(fields);
  }
}

/**
 * The head to send on for an HTTP/1 or HTTP/2 request, by RFC 9110, section 7.6. It has no
 * pseudo-header or hop-by-hop field, one Host, one Cookie, and a framed body. A request that must
 * not be forwarded throws, with the 4xx or 501 to answer as its `status`.
 *
 * @example
 * ```js
 * const { method, path, headers } = forwardRequest(req, { via: 'edge', forwarded: 'replace' });
 * forwardBody(req, http.request(upstream, { method, path, headers: headers.toRaw() }));
 * ```
 */
export function forwardRequest(
  request: ReceivedRequest,
  options?: ForwardRequestOptions,
): ForwardedRequest {
  throwOnUnknownOptions(METHOD, options, OPTIONS);
  return requestToSend(request, readRules(METHOD, options));
}

/** The work of {@link forwardRequest}. */
export function requestToSend(request: ReceivedRequest, rules: RequestRules): ForwardedRequest {
  const { via, upgrade } = rules;
  const { method, url } = (request as ReceivedRequest | undefined) ?? {};
  if (method === 'CONNECT') throw requestError('CONNECT asks for a tunnel', 501);
  if (typeof method !== 'string' || typeof url !== 'string') {
    throw new TypeError(
      `${METHOD}: expected a request with a method and a url, not ${typeName(request)}`,
    );
  }
  if (rules.edits && request.rawHeaders === undefined)
    throw new TypeError(`${METHOD}: expected Node's own request, which has rawHeaders`);
  if (isOverLimit(request))
    throw requestError("it has more fields than the server's maxHeadersCount", 431);
  const headers = HeaderMap.fromIncoming(request);
  const fields = validFields(headers, requestError);
  const version = versionOf(request.httpVersion, fields);
  const named = hostAndPathOf(method, url, fields, version, requestError);
  const edits = rules.edits ? editsOf(METHOD, request) : undefined;
  const host = (edits && forwardEdits(fields, edits)) ?? named.host;
  // Servers disagree on which of two counts, so the proxy might check one and the upstream the other.
  if (!allEqual(fields.getAll('Authorization')))
    throw requestError('it has two different Authorizations');

  let framing = framingOf(fields, version, requestError);
  // In HTTP/1 only chunks can carry an unknown length, or trailers.
  if (version === '2' && request.stream?.endAfterHeaders === false) {
    if (framing === undefined || fields.find('Trailer') >= 0) framing = 'chunked';
  }
  const protocols = upgrade && version === '1.1' ? upgradeOf(fields) : undefined;
  if (method === 'OPTIONS' || method === 'TRACE') lowerMaxForwards(fields);
  dropExpect(fields);

  // The one TE that is passed on, since the trailers are. gRPC depends on it.
  const takesTrailers =
    version !== '1.0' && membersOf(fields, 'TE').some((one) => /^trailers$/i.test(one));

  stripHopByHop(fields, rules.keepsTrailerHeader && framing === 'chunked');
  if (takesTrailers) fields.append('TE', 'trailers');
  putHost(fields, rules.host ?? host);
  const cookies = fields.getAll('Cookie');
  if (cookies.length > 1) setInPlace(fields, 'Cookie', joinValues('Cookie', cookies));
  putFraming(fields, method, framing);
  if (rules.forwarded === 'replace') removeClaims(fields, edits);
  if (rules.forwarded !== undefined) {
    writeForwarded(fields, rules.forwarded === 'append', request.socket, host, requestError);
  }
  appendProxyHeaders(fields, version, via, protocols);
  return { method, path: named.path, headers };
}
