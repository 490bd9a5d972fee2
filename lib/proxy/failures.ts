// How an exchange fails. No message here names the target, since a framework may show it to the client.
import type { ServerResponse } from 'node:http';
import { HeaderMap } from '../headers/header-map';
import { builtin } from '../support/builtins';
import { withStatus } from '../support/status';
import { METHOD } from './options';
import { MAX_HEAD_BYTES } from './transports/transport';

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

/** Answers with an error's status, and with nothing else of it. */
export function answerWith(res: ServerResponse, error: Error): void {
  const { status: first, statusCode } = error as { status?: number; statusCode?: number };
  const given = first ?? statusCode ?? 0;
  const status = Number.isInteger(given) && given >= 400 && given <= 599 ? given : 500;
  const reason = builtin('http').STATUS_CODES[status] ?? 'Error';
  const headers = new HeaderMap({
    'Content-Type': 'text/plain',
    'Content-Length': reason.length + 1,
  });
  headers.writeHead(res, status, reason).end(res.req.method === 'HEAD' ? undefined : `${reason}\n`);
}
