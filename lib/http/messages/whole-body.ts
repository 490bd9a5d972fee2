// Whether a message has a body, and whether that ended whole. Node ends some bodies that were cut off
// just as it ends a whole one.
import type { MessageKind } from './message';
import { takesNoBody } from './destination';

/** The members that a received message of node:http or node:http2 may have. */
export interface Received {
  readonly stream?: { readonly endAfterHeaders: boolean };
  readonly aborted?: boolean;
  readonly complete?: boolean;
  readonly rawHeaders?: readonly string[];
  readonly req?: { readonly method?: string };
  readonly method?: string | null;
  readonly statusCode?: number | null;
  readonly headers?: Readonly<Record<string, unknown>>;
  readonly socket?: { readonly errored?: unknown } | null;
}

/** The value of the first header in a flat list that has this lower-case name. */
export function rawValue(raw: readonly string[], name: string): string | undefined {
  for (let at = 0; at < raw.length; at += 2) {
    if (raw[at].length === name.length && raw[at].toLowerCase() === name) return raw[at + 1];
  }
  return undefined;
}

/** Whether a message states neither a length nor a transfer coding. */
function isUnframed({ headers }: Received): boolean {
  return headers?.['content-length'] === undefined && headers?.['transfer-encoding'] === undefined;
}

/** The same for raw headers, which spares a response of node:http the building of `headers`. */
export function isRawUnframed(raw: readonly string[]): boolean {
  return (rawValue(raw, 'content-length') ?? rawValue(raw, 'transfer-encoding')) === undefined;
}

/** Whether this is a request whose head says that no body follows, as most do. */
export function announcesNoBody(message: object, kind: MessageKind): boolean {
  const request: Received = message;
  if (kind === 'http2') return request.stream?.endAfterHeaders === true;
  return kind === 'http1' && Boolean(request.method) && isUnframed(request);
}

/** Whether this is a response of node:http whose body is still arriving, and has no length. */
export function endsWithConnection(message: Received): boolean {
  const { statusCode, req, socket, complete, rawHeaders = [] } = message;
  if (!statusCode || !socket || complete) return false;
  return !takesNoBody({ statusCode, req }) && isRawUnframed(rawHeaders);
}

/** A response without a length ends with its connection, and Node takes a reset for that end. */
export function wasReset(message: Received): boolean {
  return Boolean(message.statusCode && message.socket?.errored) && isUnframed(message);
}

/** Whether an error says that the other side has closed the connection. */
export function isReset({ code }: NodeJS.ErrnoException): boolean {
  return code === 'ECONNRESET' || code === 'EPIPE';
}

/** Whether a request's headers declare a body that is not empty, or one of unknown length. */
export function declaresBody(headers: Readonly<Record<string, unknown>>): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
}
