import { readFlag, throwOnUnknownOptions } from '../../core/options';
import { setOwn } from '../../core/pairs';
import { Table } from '../../core/table';
import { bufferOf, type Bytes, bytesOf } from '../../engine/bytes';
import { ASCII } from '../../engine/case';
import { tokenList } from '../../http/fields/scanner';
import { CONNECTION_FIELDS, stripFields } from '../../http/headers/hop-by-hop';
import { nameSet } from '../../http/headers/name-set';
import {
  allEqual,
  conflict,
  groupFields,
  isSetCookie,
  joinValues,
} from '../../http/headers/repeats';
import {
  collectFields,
  type HeaderMapInit,
  invalidValue,
  isPseudo,
} from '../../http/headers/syntax';
import { isAuthorizer, requireSource } from '../aws/kinds';
import { methodAndPath } from '../aws/read';
import type {
  AnyEvent,
  EdgeEvent,
  EventSource,
  HttpEvent,
  LambdaEvent,
  LatticeEvent,
  RestEvent,
} from '../../http/messages/event';
import { textForHost } from '../../http/messages/text';
import { builtin } from '../../support/builtins';
import { typeName } from '../../support/describe';
import { type EdgeResult, edgeResult } from './edge-result';

/** The response that a handler wants to send. */
export interface EventResponse {
  /** Default: 200, or for a response trigger of Lambda@Edge, the response's. */
  readonly status?: number;
  /** A `HeaderMap`, or whatever one is built from. */
  readonly headers?: HeaderMapInit | null;
  /** Text, or bytes, which go as base64. Default: none. */
  readonly body?: string | Bytes | null;
}

/** How to write a result. */
export interface ToResultOptions {
  /**
   * Sends each Set-Cookie under a different spelling of that name, rather than throw at the second.
   * It is for VPC Lattice, and for a load balancer without multi-value headers. Default: `false`.
   */
  readonly varyCase?: boolean;
}

/** The result for API Gateway, a function URL or a load balancer. */
export interface ProxyResult {
  /** The status. */
  statusCode: number;
  /** For a load balancer, such as `200 OK`. */
  statusDescription?: string;
  /** The fields, for a source that takes one value for each name. */
  headers?: Record<string, string>;
  /** The fields, for a source that takes several values for each name. */
  multiValueHeaders?: Record<string, string[]>;
  /** The Set-Cookie values, for payload 2.0. */
  cookies?: string[];
  /** The text, or the base64 of the bytes. */
  body: string;
  /** Which of the two `body` is. */
  isBase64Encoded: boolean;
}

/** The result for VPC Lattice. */
export interface LatticeResult {
  /** The status. */
  statusCode: number;
  /** Repeats are joined, but in version 2 several Set-Cookie values are a list. */
  headers: Record<string, string | string[]>;
  /** The text, or the base64 of the bytes. */
  body: string;
  /** Which of the two `body` is. */
  isBase64Encoded: boolean;
}

type Groups = [name: string, values: string[]][];

const METHOD = 'toResult';
/** The number of ways to spell Set-Cookie, whose nine letters can each be in either case. */
const SPELLINGS = 2 ** 9;
/** AWS owns the connection, and sends no trailers. */
const DROPPED = nameSet([...CONNECTION_FIELDS, 'Trailer']);

function objectOf<T>(entries: Iterable<readonly [string, T]>): Record<string, T> {
  const object: Record<string, T> = {};
  for (const [name, value] of entries) setOwn(object, name, value);
  return object;
}

/** `name` with the case of some letters flipped. Each `index` gives a different spelling. */
function withCaseFlipped(name: string, index: number): string {
  let bit = 0;
  return name.replace(/[a-z]/gi, (letter) =>
    (index >> bit++) & 1 ? String.fromCharCode(letter.charCodeAt(0) ^ 0x20) : letter,
  );
}

function cookiesAsSingleHeaders(
  source: EventSource,
  [name, values]: Groups[number],
  varyCase: boolean,
): [string, string][] {
  if (values.length <= (varyCase ? SPELLINGS : 1))
    return values.map((value, at) => [withCaseFlipped(name, at), value]);
  const [host, setting] =
    source === 'alb'
      ? [
          'without multi-value headers, a load balancer',
          'turn on lambda.multi_value_headers.enabled',
        ]
      : ['in version 1, VPC Lattice', 'choose the event structure V2'];
  const remedy = `${setting} for the target group${varyCase ? '' : ', or pass { varyCase: true }'}`;
  const message = `${METHOD}: ${host} cannot send ${values.length} Set-Cookie fields; ${remedy}`;
  throw Object.assign(new TypeError(message), { code: 'ERR_MULTIDICT_HEADER_CONFLICT' });
}

/** The members of a result that hold the fields, in the shape that the event's source takes. */
function proxyFields(
  source: EventSource,
  event: RestEvent,
  groups: Groups,
  varyCase: boolean,
): Partial<ProxyResult | LatticeResult> {
  if (
    source === 'rest' ||
    (source === 'alb' && (event.multiValueHeaders ?? event.multiValueQueryStringParameters))
  ) {
    return { multiValueHeaders: objectOf(groups) };
  }
  const cookies = groups.find(([name]) => isSetCookie(name));
  const lines = groups
    .filter((group) => group !== cookies)
    .map(([name, values]): [string, string] => [name, joinValues(name, values)]);
  if (cookies === undefined) return { headers: objectOf(lines) };
  if (source === 'http') return { headers: objectOf(lines), cookies: cookies[1] };
  if (source === 'lattice' && !('raw_path' in event) && cookies[1].length > 1 && !varyCase) {
    return { headers: objectOf<string | string[]>([...lines, cookies]) };
  }
  return { headers: objectOf([...lines, ...cookiesAsSingleHeaders(source, cookies, varyCase)]) };
}

/** Leaves Content-Length as one number. Its repeats would be joined into a value that clients refuse. */
function collapseLength(fields: Table<string>): void {
  const first = fields.find('Content-Length');
  if (first < 0) return;
  const name = fields.keyAt(first);
  const lengths = fields.getAll(name).flatMap(tokenList);
  if (!allEqual(lengths)) throw conflict(METHOD, name);
  if (!/^\d+$/.test(lengths[0] ?? '')) throw invalidValue(METHOD, name, 'must be a whole number');
  fields.set(name, lengths[0]);
}

/** The headers as AWS takes them: as text, without pseudo-headers or connection headers. */
function hostFields(headers: unknown, keepsLength: boolean): Table<string> {
  const given = collectFields(METHOD, headers);
  const fields: string[] = [];
  for (let at = 0; at < given.length; at += 2) {
    if (!isPseudo(given[at])) fields.push(given[at], textForHost(given[at + 1]));
  }
  const table = new Table<string>(ASCII, fields);
  stripFields(table, DROPPED);
  if (keepsLength) collapseLength(table);
  else table.delete('Content-Length');
  return table;
}

/**
 * Whether a result without a body needs the handler's Content-Length. AWS measures the body itself,
 * but an answer to HEAD states the length of a body that is not there. A 204 may have no length
 * (RFC 9110, section 8.6), and for Lambda@Edge the length is CloudFront's to write.
 */
function needsLength(event: AnyEvent, source: EventSource, status: number): boolean {
  return source !== 'cloudfront' && status !== 204 && methodAndPath(event, source)[0] === 'HEAD';
}

/** The result for an event of Lambda@Edge. */
export function toResult(
  event: EdgeEvent,
  response: EventResponse,
  options?: ToResultOptions,
): EdgeResult;
/**
 * The result in the shape that this event's source takes, with every value of every field. Where
 * that shape cannot hold two Set-Cookie fields, it throws and names the setting to turn on.
 *
 * @example
 * ```js
 * return toResult(event, { status: 200, headers: { 'Set-Cookie': ['a=1', 'b=2'] }, body: 'ok' });
 * ```
 */
export function toResult(
  event: RestEvent | HttpEvent,
  response: EventResponse,
  options?: ToResultOptions,
): ProxyResult;
/** The result for an event of VPC Lattice. */
export function toResult(
  event: LatticeEvent,
  response: EventResponse,
  options?: ToResultOptions,
): LatticeResult;
/** The result for an event of any source but VPC Lattice. */
export function toResult(
  event: LambdaEvent,
  response: EventResponse,
  options?: ToResultOptions,
): ProxyResult | EdgeResult;
/** The result for an event of any source. */
export function toResult(
  event: LambdaEvent | LatticeEvent,
  response: EventResponse,
  options?: ToResultOptions,
): ProxyResult | EdgeResult | LatticeResult;
// This overload is repeated last, because `Parameters` and `ReturnType` see only the last one.
/** The result for an event of any source but VPC Lattice. */
export function toResult(
  event: LambdaEvent,
  response: EventResponse,
  options?: ToResultOptions,
): ProxyResult | EdgeResult;
export function toResult(
  event: AnyEvent,
  response: EventResponse,
  options?: ToResultOptions,
): ProxyResult | EdgeResult | LatticeResult {
  const source = requireSource(METHOD, event);
  if (isAuthorizer(event)) {
    throw new TypeError(
      `${METHOD}: an API Gateway authorizer's event takes a policy, not an HTTP response`,
    );
  }
  throwOnUnknownOptions(METHOD, options, ['varyCase']);
  const varyCase = readFlag(METHOD, options, 'varyCase', false);
  if (typeName(response) !== 'Object') {
    throw new TypeError(`${METHOD}: expected { status, headers, body }, not ${typeName(response)}`);
  }
  throwOnUnknownOptions(METHOD, response, ['status', 'headers', 'body']);
  const { status = 200 } = response;
  if (!Number.isInteger(status) || status < 200 || status > 599) {
    throw new RangeError(`${METHOD}: status must be a whole number from 200 to 599`);
  }
  const given = response.body ?? '';
  const bytes = typeof given === 'string' ? undefined : bytesOf(given);
  if (typeof given !== 'string' && bytes === undefined) {
    throw new TypeError(`${METHOD}: body must be a string or bytes, not ${typeName(given)}`);
  }
  const body = bytes ? bufferOf(bytes).toString('base64') : (given as string);
  const fields = hostFields(response.headers, body === '' && needsLength(event, source, status));

  if (source === 'cloudfront') {
    const content = { body, bodyEncoding: bytes ? 'base64' : 'text' } as const;
    const flat = fields.pairs();
    return edgeResult(
      event as EdgeEvent,
      response.status,
      response.headers === undefined ? undefined : flat,
      response.body === given ? content : undefined,
    );
  }
  const groups = groupFields(fields).map(([name, value]): Groups[number] => [
    name,
    typeof value === 'string' ? [value] : value,
  ]);
  const result = { statusCode: status, body, isBase64Encoded: bytes !== undefined };
  Object.assign(result, proxyFields(source, event as RestEvent, groups, varyCase));
  if (source !== 'alb') return result;
  return {
    ...result,
    statusDescription: `${status} ${builtin('http').STATUS_CODES[status] ?? 'Unknown'}`,
  };
}
