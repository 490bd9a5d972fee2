// How an exchange fails. No message here names the target, since a framework may show it to the client.
import type { ServerResponse } from 'node:http';
import { HeaderMap } from '../../http/headers/header-map';
import type { HeaderMapInit } from '../../http/headers/syntax';
import { kindOfDestination, type Destination } from '../../http/messages/destination';
import { builtin } from '../../support/builtins';
import { asError, withStatus } from '../../support/status';
import { METHOD } from './options';
import { MAX_HEAD_BYTES, NO_HEAD } from './transports/transport';

/** An error of llhttp, as node:http or undici reports it. Its words never quote the response. */
interface Cause extends NodeJS.ErrnoException {
  readonly reason?: unknown;
}

function describe(cause: Cause | undefined): string {
  const code = String(cause?.code);
  if (code === 'HPE_HEADER_OVERFLOW') {
    return `the head of the target's response is over the limit of ${MAX_HEAD_BYTES} bytes`;
  }
  if (code === 'UND_ERR_HEADERS_OVERFLOW') {
    return "the head of the target's response is over the dispatcher's maxHeaderSize";
  }
  if (code === NO_HEAD || code === 'ERR_ASSERTION') {
    return 'the dispatcher has dropped the response, as some interceptors do after a 1xx';
  }
  if (code.startsWith('HPE_') || cause?.name === 'HTTPParserError') {
    const reason = cause?.reason ?? /\((.*)\)$/.exec(cause?.message ?? '')?.[1] ?? code;
    return `the target's response is not valid HTTP: ${String(reason)}`;
  }
  if (/^(?:connect|getaddrinfo)$/.test(cause?.syscall ?? '') || code === 'ECONNREFUSED') {
    return `the target cannot be reached: ${code}`;
  }
  if (/^ERR_HTTP2_(?:STREAM_|SESSION_)?ERROR$/.test(code)) {
    return `HTTP/2 to the target failed: ${cause?.message}`;
  }
  if (/CERT|TLS|SSL|SIGNATURE/.test(code)) return `TLS to the target failed: ${code}`;
  return 'the target gave no whole answer';
}

/** Keeps the system's code, such as ECONNREFUSED. */
export function badGateway(cause: Cause): Error {
  const error = new Error(`${METHOD}: ${describe(cause)}`, { cause });
  return withStatus(
    error,
    502,
    typeof cause?.code === 'string' ? cause.code : 'ERR_MULTIDICT_BAD_GATEWAY',
  );
}

export function timedOut(timeout: number): Error {
  const error = new Error(
    `${METHOD}: the target was silent for ${timeout} ms; raise timeout to wait longer`,
  );
  return withStatus(error, 504, 'ERR_MULTIDICT_TIMEOUT');
}

export function clientGone(): Error {
  const error = new Error(`${METHOD}: the client left before the exchange was over`);
  return withStatus(error, 400, 'ERR_MULTIDICT_CLIENT_GONE');
}

export function closed(): Error {
  return withStatus(new Error(`${METHOD}: the proxy has been closed`), 503, 'ERR_MULTIDICT_CLOSED');
}

/** The members by which an error of http-errors says how to answer. */
interface HttpError extends Error {
  readonly status?: number;
  readonly statusCode?: number;
  readonly headers?: HeaderMapInit | null;
}

/** These would misdescribe the answer's own body or connection. */
const NOT_IN_ANSWER =
  /^(?::|(?:content-(?:encoding|length|type)|connection|keep-alive|trailer|transfer-encoding)$)/i;

function statusOf({ status, statusCode }: HttpError): number | undefined {
  const given = status ?? statusCode ?? 0;
  return Number.isInteger(given) && given >= 400 && given <= 599 ? given : undefined;
}

/** As in Express, an error's headers count only beside a status. */
function headersOf(error: HttpError): HeaderMap {
  const given = statusOf(error) && error.headers;
  return new HeaderMap(given || undefined).retain((_, name) => !NOT_IN_ANSWER.test(name));
}

/** What was thrown, as an error whose `headers` can be sent; or else an error that says why not. */
export function sendable(thrown: unknown, res: Destination): Error {
  const error: HttpError = asError(METHOD, thrown);
  if (!error.headers || !statusOf(error)) return error;
  try {
    const headers = headersOf(error);
    if (kindOfDestination(res) === 'http2') headers.toHttp2();
    // A framework that is given the error reads them as a plain object.
    if (Symbol.iterator in error.headers) Reflect.set(error, 'headers', headers.toOutgoing());
    return error;
  } catch (invalid) {
    const problem = `the headers of a hook's error cannot be sent: ${(invalid as Error).message}`;
    return new TypeError(`${METHOD}: ${problem}`, { cause: error });
  }
}

/** Answers with an error's status and headers, and with nothing else of it. */
export function answerWith(res: ServerResponse, error: Error): void {
  const status = statusOf(error) ?? 500;
  const reason = builtin('http').STATUS_CODES[status] ?? 'Error';
  const headers = headersOf(error);
  headers.set('Content-Type', 'text/plain');
  headers.set('Content-Length', reason.length + 1);
  headers.writeHead(res, status, reason).end(res.req.method === 'HEAD' ? undefined : `${reason}\n`);
}
