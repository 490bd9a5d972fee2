import { throwOnUnknownOptions } from '../../core/options';
import { adoptPairs, type MultiDict } from '../../core/multidict';
import { contentLengthOf } from '../../http/fields/joined-values';
import { limitsOf, tooManyBytes, tooManyFields } from '../../http/fields/limits';
import type { HeaderMap } from '../../http/headers/header-map';
import { requireSource } from '../aws/kinds';
import {
  bodyOf,
  fieldsOf,
  flatEdgeFields,
  isBase64,
  methodAndPath,
  queryOf,
  validHeaders,
} from '../aws/read';
import {
  type AnyEvent,
  type EdgeResponse,
  type EdgeResponseEvent,
  edgeResponseOf,
  type LambdaEvent,
  type LatticeEvent,
  type RestEvent,
} from '../../http/messages/event';
import { refuseLostBytes } from '../../http/messages/lost-bytes';
import { bytesOfHostText } from '../../http/messages/text';
import { QUERY_OPTIONS } from '../../http/query/parse';

/** How to read an event. Each limit applies separately to the headers and to the query. */
export interface FromEventOptions {
  /** The WHATWG label of the query's encoding, where AWS has not decoded it. Default: UTF-8. */
  readonly encoding?: string;
  /** The most fields. Default: 2,000 of the headers, and 10,000 of the query. */
  readonly maxFields?: number;
  /** The most bytes. Default: 256 KiB of the headers, and 8 MiB of the query. */
  readonly maxBytes?: number;
}

/** The request that an event stands for. */
export interface EventRequest {
  /** `rest` is API Gateway's payload 1.0; `http` is payload 2.0 or a function URL. */
  readonly source: 'rest' | 'http' | 'alb' | 'cloudfront';
  /** Such as `GET`. */
  readonly method: string;
  /** The path as AWS gives it, without the query. */
  readonly path: string;
  /** The fields. Text beyond Latin-1 is kept as its UTF-8. */
  readonly headers: HeaderMap;
  /** The query, decoded exactly once. */
  readonly query: MultiDict<string>;
  /** The body; empty if there is none. */
  readonly body: Buffer;
  /** For a response trigger of Lambda@Edge, the head of the response. */
  readonly response?: ResponseHead;
}

/** The head of the response in an event of Lambda@Edge. */
export interface ResponseHead {
  /** Such as 404. */
  readonly status: number;
  /** The response's fields. Text beyond Latin-1 is kept as its UTF-8. */
  readonly headers: HeaderMap;
}

/** The request that an event of VPC Lattice stands for. */
export interface LatticeRequest extends Omit<EventRequest, 'source'> {
  /** For either version. */
  readonly source: 'lattice';
}

const METHOD = 'fromEvent';

function headersWithinLimits(fields: string[], options: FromEventOptions | undefined): HeaderMap {
  const { maxFields, maxBytes } = limitsOf(METHOD, options);
  if (fields.length > maxFields * 2) throw tooManyFields(METHOD, maxFields);
  // Counted as on the wire, where `: ` follows each name and CRLF follows each value.
  let bytes = 0;
  for (const cell of fields) bytes += String(cell).length + 2;
  if (bytes > maxBytes) throw tooManyBytes(METHOD, maxBytes);
  return validHeaders(METHOD, fields);
}

function intactBody(event: AnyEvent, headers: HeaderMap): Buffer {
  const { body } = event as RestEvent;
  if (typeof body === 'string' && !isBase64(event) && body.includes('\ufffd')) {
    const length = contentLengthOf(headers.getJoined('Content-Length') ?? '') || undefined;
    refuseLostBytes(METHOD, body, headers.get('Content-Type') ?? '', length);
  }
  return bodyOf(METHOD, event);
}

function responseHeadOf(
  { status, headers }: EdgeResponse,
  options: FromEventOptions | undefined,
): ResponseHead {
  return {
    status: Number(status),
    headers: headersWithinLimits(flatEdgeFields(headers).map(bytesOfHostText), options),
  };
}

/** The request and the head of the response, in an event of Lambda@Edge's response triggers. */
export function fromEvent(
  event: EdgeResponseEvent,
  options?: FromEventOptions,
): EventRequest & { readonly response: ResponseHead };
/** The request in an event of any source but VPC Lattice. */
export function fromEvent(event: LambdaEvent, options?: FromEventOptions): EventRequest;
/** The request in an event of VPC Lattice. */
export function fromEvent(event: LatticeEvent, options?: FromEventOptions): LatticeRequest;
/** The request in an event of any source. */
export function fromEvent(
  event: LambdaEvent | LatticeEvent,
  options?: FromEventOptions,
): EventRequest | LatticeRequest;
// This overload is repeated last, because `Parameters` and `ReturnType` see only the last one.
/**
 * The request in an event of API Gateway, a function URL, a load balancer or Lambda@Edge. It
 * prefers the event's multi-value and raw forms, and never splits a value that AWS has joined.
 *
 * @example
 * ```js
 * const { method, path, headers, query, body } = fromEvent(event);
 * query.getall('tag', []);
 * ```
 */
export function fromEvent(event: LambdaEvent, options?: FromEventOptions): EventRequest;
export function fromEvent(
  event: AnyEvent,
  options?: FromEventOptions,
): EventRequest | LatticeRequest {
  throwOnUnknownOptions(METHOD, options, QUERY_OPTIONS);
  const source = requireSource(METHOD, event);
  const [method, path] = methodAndPath(event, source);
  const headers = headersWithinLimits(fieldsOf(METHOD, event), options);
  const query = adoptPairs<string>(queryOf(METHOD, event, options));
  const request = { source, method, path, headers, query, body: intactBody(event, headers) };
  const response = edgeResponseOf(event);
  return response === undefined
    ? request
    : { ...request, response: responseHeadOf(response, options) };
}
