// The two heads of an exchange: the rules of forwarding, and then a proxy's options and hooks.
import type { Table } from '../../core/table';
import { parseForwarded } from '../../http/fields/lists';
import { HeaderMap, tableOf } from '../../http/headers/header-map';
import { isStillEncoded, keptBody } from '../../http/messages/kept-body';
import { readAlready } from './body';
import { runHook } from './hooks';
import { isOffered, membersOf, setInPlace } from './hop';
import { METHOD, type ProxiedRequest, type ProxyHead, type Settings } from './options';
import { requestError, requestToSend } from './request';
import { responseError, responseToSend } from './response';
import { type LocationMapping, rewrittenLocation } from './rewrite';
import { isHost } from './host-and-path';
import type { Incoming, Outgoing } from './transports/transport';

/** Which event of the server a request came by. */
export type ServerEvent = 'request' | 'checkContinue' | 'upgrade';

/** A request to send, and its body if a body parser has read that already. */
export interface Prepared extends Outgoing {
  readonly kept: Buffer | undefined;
}

/** Servers differ in what ends a segment, and in what they unescape first. */
const DOT_SEGMENT = /^[^?]*?(?:[/\\]|%2f|%5c)(?:\.|%2e){1,2}(?:[/\\?#;]|%2f|%5c|%3b|%00|$)/i;

function refuseDotSegments({ prefix }: Settings, path: string): void {
  if (prefix !== '' && DOT_SEGMENT.test(path)) throw requestError('its path has a dot segment');
}

/** The body that a parser has read, with the fields made true of it. */
function takeKept(req: ProxiedRequest, fields: Table<string>, length: number | undefined): Buffer {
  const kept = keptBody(req as { rawBody?: unknown });
  if (kept === undefined || !req.readableEnded) throw readAlready(METHOD);
  const bytes = typeof kept === 'string' ? Buffer.from(kept) : kept;
  if (!isStillEncoded(bytes, length)) fields.delete('Content-Encoding');
  for (const name of ['Transfer-Encoding', 'Trailer']) fields.delete(name);
  setInPlace(fields, 'Content-Length', String(bytes.length));
  return bytes;
}

/** The path that `onRequest` has left in `head`, checked. `before` is what it was given. */
function pathAfterHook(settings: Settings, head: ProxyHead, before: ProxyHead): string {
  const { path } = head;
  if (head.method !== before.method || head.headers !== before.headers) {
    throw new TypeError(
      `${METHOD}: onRequest may change head.path and the fields in head.headers, and nothing else`,
    );
  }
  if (path === before.path) return path;
  if (typeof path !== 'string' || !/^(?:[/?][!-~\x80-\xff]*)?$/.test(path)) {
    throw new TypeError(`${METHOD}: onRequest must leave a path that starts with / and is escaped`);
  }
  refuseDotSegments(settings, path);
  // Removing `/api` from `/api?x=1` leaves an empty path, which means `/` (RFC 9110, section 4.2.3).
  return path.startsWith('/') ? path : `/${path}`;
}

/** The target's path followed by the request's. */
function joinPaths({ prefix, hasSlash }: Settings, req: ProxiedRequest, path: string): string {
  if (path === '*') return prefix || '*';
  const { originalUrl } = req as { originalUrl?: unknown };
  if (hasSlash || typeof originalUrl !== 'string') return prefix + path;
  // Express and Connect give `/` for a request to the mount path itself, which had no slash.
  const isSlashAdded = /^\/(?:\?|$)/.test(path) && !originalUrl.split('?', 1)[0].endsWith('/');
  return prefix + (isSlashAdded ? path.slice(1) : path);
}

/** An HTTP/1.0 client need name no host, and a hook may remove it. */
function withHost({ url }: Settings, request: Prepared): Prepared {
  const { headers } = request;
  if (!headers.get('Host')) setInPlace(tableOf(METHOD, headers), 'Host', url.host);
  return request;
}

/** The request to send for `req`; a promise if `onRequest` gave one. Throws the error to answer with. */
export function prepareRequest(
  settings: Settings,
  req: ProxiedRequest,
  event: ServerEvent,
): Prepared | Promise<Prepared> {
  const { rules, hooks } = settings;
  const head = requestToSend(req, event === 'upgrade' ? { ...rules, upgrade: true } : rules);
  const { method, headers } = head;
  refuseDotSegments(settings, head.path);
  const path = joinPaths(settings, req, head.path);
  const fields = tableOf(METHOD, headers);
  let length = headers.has('Transfer-Encoding')
    ? undefined
    : Number(headers.get('Content-Length', 0));
  if (event === 'upgrade' && length !== 0)
    throw requestError('it has a body beside an upgrade', 501);
  const kept = length !== 0 && req.readableDidRead ? takeKept(req, fields, length) : undefined;
  length = kept?.length ?? length;
  if (event === 'checkContinue' && length !== 0) fields.append('Expect', '100-continue');
  const request = { method, path, headers, length, kept };
  if (hooks.onRequest === undefined) return withHost(settings, request);
  const editable = { method, path, headers };
  return runHook(
    headers,
    () => hooks.onRequest?.(editable, req),
    () => withHost(settings, { ...request, path: pathAfterHook(settings, editable, request) }),
  );
}

/** The origin that the client asked for, or `''`. With `isTrusted`, forwarding headers count. */
function clientOriginOf({ headers, socket }: ProxiedRequest, isTrusted: boolean): string {
  const [hop] = isTrusted ? parseForwarded(headers.forwarded) : [];
  const forwarded = (name: string): string | undefined => {
    const given = isTrusted ? headers[`x-forwarded-${name}`] : undefined;
    return given ? String(given).split(',', 1)[0].trim() : hop?.get(name);
  };
  const [outerHost, proto] = [forwarded('host'), forwarded('proto')];
  const host = outerHost && isHost(outerHost) ? outerHost : (headers.host ?? headers[':authority']);
  const isSecure = proto ? /^(?:https|wss)$/i.test(proto) : 'encrypted' in socket;
  return host ? `http${isSecure ? 's' : ''}://${host}` : '';
}

function locationMappingOf(
  { url, prefix, rules }: Settings,
  req: ProxiedRequest,
  sent: Outgoing,
): LocationMapping {
  // Express says where the proxy is mounted. Connect only keeps the whole URL.
  const { baseUrl, originalUrl = '' } = req as { baseUrl?: string; originalUrl?: string };
  const rest = req.url as string;
  return {
    origins: [url.origin, `${url.protocol}//${sent.headers.get('Host')}`],
    prefix,
    clientOrigin: clientOriginOf(req, rules.forwarded === 'append'),
    mount:
      baseUrl ??
      (originalUrl.endsWith(rest) ? originalUrl.slice(0, -rest.length) : originalUrl.split('?')[0]),
  };
}

function rewriteEach(
  fields: Table<string>,
  name: string,
  rewrite: (value: string) => string,
): void {
  const pairs: string[] = [];
  for (let at = fields.find(name); at >= 0; at = fields.findNext(name, at)) {
    pairs.push(fields.keyAt(at), rewrite(fields.valueAt(at)));
  }
  fields.update(pairs);
}

/** A 101 may switch only to what was offered (RFC 9110, section 7.8). */
function refuseUnoffered(sent: Outgoing, { rawHeaders }: Incoming): void {
  const offers = membersOf(tableOf(METHOD, sent.headers), 'Upgrade');
  const chosen = membersOf(tableOf(METHOD, HeaderMap.fromRaw(rawHeaders)), 'Upgrade');
  if (chosen.every((protocol) => isOffered(protocol, offers))) return;
  throw responseError('it switches to a protocol that was not offered');
}

/** Whether node:http2 ends the response at its head, although the target's may have a body. */
export function dropsBody(req: ProxiedRequest, { statusCode }: Incoming): boolean {
  return statusCode === 205 && req.httpVersion === '2.0';
}

/**
 * The headers to answer with for the target's final response; a promise if `onResponse` gave one.
 * Throws the error to answer with.
 */
export function prepareResponse(
  settings: Settings,
  req: ProxiedRequest,
  sent: Outgoing,
  head: Incoming,
): HeaderMap | Promise<HeaderMap> {
  const { rules, rewriteCookie, hooks } = settings;
  const hasChunks = req.httpVersion !== '1.0' && sent.method !== 'HEAD';
  const headers = responseToSend(head, {
    via: rules.via,
    upgrade: sent.headers.has('Upgrade'),
    keepsTrailerHeader: hasChunks,
  });
  const fields = tableOf(METHOD, headers);
  if (head.statusCode === 101) refuseUnoffered(sent, head);
  if (dropsBody(req, head)) fields.delete('Content-Length');
  // HTTP/2 need not announce its trailers, and a length would leave no room for them.
  if (
    head.httpVersion === '2.0' &&
    req.httpVersion === '1.1' &&
    hasChunks &&
    sent.headers.has('TE')
  ) {
    fields.delete('Content-Length');
  }
  if (settings.location) {
    rewriteEach(fields, 'Location', (value) =>
      rewrittenLocation(value, locationMappingOf(settings, req, sent)),
    );
  }
  if (rewriteCookie !== undefined) rewriteEach(fields, 'Set-Cookie', rewriteCookie);
  if (hooks.onResponse === undefined) return headers;
  return runHook(
    headers,
    () => hooks.onResponse?.(headers, head.statusCode, req),
    () => headers,
  );
}
