// How an exchange fails. No message here names the target, since a framework may show it to the client.
import type { ServerResponse } from 'node:http';
import { HeaderMap } from '../headers/header-map';
import { builtin } from '../support/builtins';
import { withStatus } from '../support/status';
import { METHOD } from './options';

/** Keeps the system's code, such as ECONNREFUSED. */
export function badGateway(cause: NodeJS.ErrnoException): Error {
  const error = new Error(`${METHOD}: the target gave no whole answer`, { cause });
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
