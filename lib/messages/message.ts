// The one place that decides what a message is. Each kind is known by something that it has.
import { hasMethod } from '../support/guards';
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

/** What the kinds of message have between them. */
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

const isText = (cell: unknown): boolean => typeof cell === 'string' && /[\u0100-\uffff]/.test(cell);

/** The kind of a message whose `rawHeaders` are `raw`. */
export function kindWithFields(message: Message, raw: readonly unknown[]): MessageKind {
  // Null in an `IncomingMessage` that no parser has filled in.
  const major = message.httpVersionMajor;
  if (raw.length === 0 && Object.keys(message.headers ?? {}).length > 0) return 'synthetic';
  if (typeof major !== 'number') return typeof major === 'string' ? 'synthetic' : 'plain';
  if (typeof message.complete === 'boolean') return major === 2 ? 'http2' : 'http1';
  if (typeof message.statusCode === 'number' && message.statusCode < 200) return 'interim';
  // Fastify's `inject` gives a stream of its own. No parser gives a character above U+00FF.
  return hasMethod(message, 'read') || raw.some(isText) ? 'synthetic' : 'plain';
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

/** Whether a message with raw fields is of HTTP/2, or names no version at all. */
export function mayBeHttp2({ httpVersionMajor = 2 }: Message): boolean {
  return httpVersionMajor === 2;
}

/** Whether Node's own parser made a message of this kind. */
export function isParsed(kind: MessageKind): boolean {
  return kind === 'http1' || kind === 'http2';
}

/** The Node request that a request of Fastify or Koa wraps; any other as it is. */
export function unwrapped(request: { readonly raw?: Message; readonly req?: Message }): Message {
  return request.raw ?? request.req ?? (request as Message);
}
