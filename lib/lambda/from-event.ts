import { refuseUnknown } from '../core/limits';
import { adoptPairs, type MultiDict } from '../core/multidict';
import { limitsOf, tooManyBytes, tooManyFields } from '../fields/limits';
import type { HeaderMap } from '../headers/header-map';
import { bodyOf, fieldsOf, queryOf, validHeaders } from '../hosts/aws/read';
import {
  edgeRequestOf,
  type HttpEvent,
  type LambdaEvent,
  requireSource,
  type RestEvent,
} from '../hosts/event';
import { QUERY_OPTIONS } from '../query/parse';

/** How to read an event. A limit holds for the headers and for the query, each by itself. */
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
}

const METHOD = 'fromEvent';

function limitedFields(event: LambdaEvent, options: FromEventOptions | undefined): string[] {
  const { maxFields, maxBytes } = limitsOf(METHOD, options);
  const fields = fieldsOf(METHOD, event);
  if (fields.length > maxFields * 2) throw tooManyFields(METHOD, maxFields);
  // As on the wire, where a name is followed by two bytes, and so is a value.
  let bytes = 0;
  for (const cell of fields) bytes += String(cell).length + 2;
  if (bytes > maxBytes) throw tooManyBytes(METHOD, maxBytes);
  return fields;
}

/**
 * The request in an event of API Gateway, a function URL, a load balancer or Lambda@Edge. It reads
 * the richest form that the event has, and never splits a value that AWS has joined.
 *
 * @example
 * ```js
 * const { method, path, headers, query, body } = fromEvent(event);
 * query.getall('tag', []);
 * ```
 */
export function fromEvent(event: LambdaEvent, options?: FromEventOptions): EventRequest {
  refuseUnknown(METHOD, options, QUERY_OPTIONS);
  const source = requireSource(METHOD, event);
  const edge = edgeRequestOf(event);
  const [rest, http] = [event as RestEvent, event as HttpEvent];
  return {
    source,
    method: source === 'http' ? http.requestContext.http.method : (edge?.method ?? rest.httpMethod),
    path: source === 'http' ? http.rawPath : (edge?.uri ?? rest.path),
    headers: validHeaders(METHOD, limitedFields(event, options)),
    query: adoptPairs<string>(queryOf(METHOD, event, options)),
    body: bodyOf(METHOD, event),
  };
}
