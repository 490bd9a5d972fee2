// The two heads of an exchange: the rules of forwarding, and then a proxy's options and hooks.
import type { Table } from '../core/table';
import { putLengthLast } from '../headers/adapters/http1';
import { type HeaderMap, tableOf } from '../headers/header-map';
import { isStillEncoded, keptBody } from '../messages/kept-body';
import { isOverLimit } from '../workarounds/dropped-headers';
import { ignore } from '../streams/chunks';
import { hasMethod } from '../support/guards';
import { readAlready } from './body';
import { setKeeping } from './hop';
import { METHOD, type ProxiedRequest, type Settings } from './options';
import { refuse, requestToSend } from './request';
import { responseToSend } from './response';
import { rewrittenLocation, type Views } from './rewrite';
import type { Incoming, Outgoing } from './transports/transport';

/** Which event of the server a request came by. */
export type Entry = 'request' | 'checkContinue' | 'upgrade';

/** A request to send, and its body if a body parser has read that already. */
export interface Prepared extends Outgoing {
  readonly kept: Buffer | undefined;
}

/** Servers differ in what ends a segment, and in what they unescape first. */
const DOT_SEGMENT = /^[^?]*?(?:[/\\]|%2f|%5c)(?:\.|%2e){1,2}(?:[/\\?#;]|%2f|%5c|%3b|%00|$)/i;

function checkWithin({ prefix }: Settings, path: string): void {
  if (prefix !== '' && DOT_SEGMENT.test(path)) throw refuse('its path has a dot segment');
}

/** The body that a parser has read, with the fields made true of it. */
function takeKept(req: ProxiedRequest, fields: Table<string>, length: number | undefined): Buffer {
  const kept = keptBody(req as { rawBody?: unknown });
  if (kept === undefined || !req.readableEnded) throw readAlready(METHOD);
  const bytes = typeof kept === 'string' ? Buffer.from(kept) : kept;
  if (!isStillEncoded(bytes, length)) fields.delete('Content-Encoding');
  for (const name of ['Transfer-Encoding', 'Trailer']) fields.delete(name);
  setKeeping(fields, 'Content-Length', String(bytes.length));
  return bytes;
}

/** Runs a hook, and then frames the message as it was framed before. */
function runHook(name: string, headers: HeaderMap, run: () => unknown): void {
  const framing = ['Content-Length', 'Transfer-Encoding'].map(
    (field) => [field, headers.get(field)] as const,
  );
  const announces = headers.has('Trailer');
  const result = run();
  if (hasMethod(result, 'then')) {
    (result as Promise<unknown>).then(ignore, ignore);
    throw new TypeError(
      `${METHOD}: ${name} must not be asynchronous; do such work before the proxy`,
    );
  }
  const fields = tableOf(METHOD, headers);
  for (const [field, value] of framing) {
    if (value === undefined) fields.delete(field);
    else setKeeping(fields, field, value);
  }
  if (!announces) fields.delete('Trailer');
  putLengthLast(fields);
}

function hooked(
  settings: Settings,
  req: ProxiedRequest,
  method: string,
  path: string,
  headers: HeaderMap,
): string {
  const head = { method, path, headers };
  runHook('onRequest', headers, () => settings.hooks.onRequest?.(head, req));
  if (head.method !== method || head.headers !== headers) {
    throw new TypeError(
      `${METHOD}: onRequest may change head.path and the fields in head.headers, and nothing else`,
    );
  }
  if (head.path === path) return path;
  if (typeof head.path !== 'string' || !/^\/[!-~\x80-\xff]*$/.test(head.path)) {
    throw new TypeError(`${METHOD}: onRequest must leave a path that starts with / and is escaped`);
  }
  checkWithin(settings, head.path);
  return head.path;
}

/** The request to send for `req`. Throws the error to answer with. */
export function prepareRequest(settings: Settings, req: ProxiedRequest, entry: Entry): Prepared {
  const { prefix, rules } = settings;
  if (isOverLimit(req)) throw refuse("it has more fields than the server's maxHeadersCount", 431);
  const head = requestToSend(req, entry === 'upgrade' ? { ...rules, upgrade: true } : rules);
  const { method, headers } = head;
  checkWithin(settings, head.path);
  let path = head.path === '*' ? prefix || '*' : prefix + head.path;
  const fields = tableOf(METHOD, headers);
  let length = headers.has('Transfer-Encoding')
    ? undefined
    : Number(headers.get('Content-Length', 0));
  if (entry === 'upgrade' && length !== 0) throw refuse('it has a body beside an upgrade', 501);
  const kept = length !== 0 && req.readableDidRead ? takeKept(req, fields, length) : undefined;
  length = kept?.length ?? length;
  if (entry === 'checkContinue' && length !== 0) fields.append('Expect', '100-continue');
  if (settings.hooks.onRequest !== undefined) path = hooked(settings, req, method, path, headers);
  // An HTTP/1.0 client need name none.
  if (!headers.get('Host')) setKeeping(fields, 'Host', settings.url.host);
  return { method, path, headers, length, kept };
}

function viewsOf({ url, prefix, rules }: Settings, req: ProxiedRequest, sent: Outgoing): Views {
  const { ':authority': authority, host = authority, 'x-forwarded-proto': earlier } = req.headers;
  const isSecure =
    rules.forwarded === 'append' && earlier
      ? /^https\b/i.test(String(earlier))
      : 'encrypted' in req.socket;
  // Express says where the proxy is mounted. Connect only keeps the whole URL.
  const { baseUrl, originalUrl = '' } = req as { baseUrl?: string; originalUrl?: string };
  const rest = req.url as string;
  return {
    origins: [url.origin, `${url.protocol}//${sent.headers.get('Host')}`],
    prefix,
    clientOrigin: host ? `http${isSecure ? 's' : ''}://${host}` : '',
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

/** The fields to answer with for the target's final response. Throws the error to answer with. */
export function prepareResponse(
  settings: Settings,
  req: ProxiedRequest,
  sent: Outgoing,
  head: Incoming,
): HeaderMap {
  const { rules, rewriteCookie, hooks } = settings;
  const hasChunks = req.httpVersion !== '1.0' && sent.method !== 'HEAD';
  const headers = responseToSend(head, {
    via: rules.via,
    upgrade: sent.headers.has('Upgrade'),
    announces: hasChunks,
  });
  const fields = tableOf(METHOD, headers);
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
      rewrittenLocation(value, viewsOf(settings, req, sent)),
    );
  }
  if (rewriteCookie !== undefined) rewriteEach(fields, 'Set-Cookie', rewriteCookie);
  if (hooks.onResponse !== undefined) {
    runHook('onResponse', headers, () => hooks.onResponse?.(headers, head.statusCode, req));
  }
  return headers;
}
