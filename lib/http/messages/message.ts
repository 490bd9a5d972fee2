// The one place that decides what kind a message is. Each kind is recognised by members that it
// has, never by members that it lacks.
import { hasMethod } from '../../support/guards';
import { sourceOfEvent } from './event';

/**
 * - `http1`, `http2`: a request or a response from Node's parser.
 * - `http2-stream`: a stream of node:http2, without the request that its server may wrap round it.
 * - `interim`: the object of an `'information'` event, which stands for a 1xx.
 * - `synthetic`: a request that a serverless host or a test tool has built from decoded text.
 * - `fetch`: a `Request` or a `Response`.
 * - `event`: an HTTP event of AWS Lambda.
 * - `plain`: any other object or stream, which is taken as it stands.
 */
export type MessageKind =
  'http1' | 'http2' | 'http2-stream' | 'interim' | 'synthetic' | 'fetch' | 'event' | 'plain';

/** The members by which the kinds of message are told apart. */
export interface Message {
  readonly rawHeaders?: unknown;
  readonly headers?: unknown;
  readonly httpVersionMajor?: unknown;
  readonly complete?: unknown;
  readonly method?: unknown;
  readonly statusCode?: unknown;
  readonly endAfterHeaders?: unknown;
  readonly bodyUsed?: unknown;
}

const hasWideCharacter = (cell: unknown): boolean =>
  typeof cell === 'string' && /[\u0100-\uffff]/.test(cell);

/** The kind of a message whose `rawHeaders` are `raw`. */
export function kindWithFields(message: Message, raw: readonly unknown[]): MessageKind {
  // This is `null` in an `IncomingMessage` that did not come from Node's parser.
  const major = message.httpVersionMajor;
  if (raw.length === 0 && Object.keys(message.headers ?? {}).length > 0) return 'synthetic';
  if (typeof major !== 'number') return typeof major === 'string' ? 'synthetic' : 'plain';
  if (typeof message.complete === 'boolean') return major === 2 ? 'http2' : 'http1';
  if (typeof message.statusCode === 'number' && message.statusCode < 200) return 'interim';
  // Fastify's `inject` makes its own stream. A parser never gives a character above U+00FF.
  return hasMethod(message, 'read') || raw.some(hasWideCharacter) ? 'synthetic' : 'plain';
}

/** The kind of anything that is given as a message. */
export function kindOf(given: unknown): MessageKind {
  if (typeof given !== 'object' || given === null) return 'plain';
  const message: Message = given;
  if (Array.isArray(message.rawHeaders)) return kindWithFields(message, message.rawHeaders);
  if (hasMethod(message, 'read')) {
    if (typeof message.endAfterHeaders === 'boolean') return 'http2-stream';
    return message.httpVersionMajor ? 'synthetic' : 'plain';
  }
  if (typeof message.bodyUsed === 'boolean') return 'fetch';
  return sourceOfEvent(message) === undefined ? 'plain' : 'event';
}

/** Whether a message with `rawHeaders` is HTTP/2, or states no version. */
export function mayBeHttp2({ httpVersionMajor = 2 }: Message): boolean {
  return httpVersionMajor === 2;
}

/** Whether Node's own parser made a message of this kind. */
export function isParsed(kind: MessageKind): boolean {
  return kind === 'http1' || kind === 'http2';
}
