import { readFlag, refuseUnknown } from '../core/limits';
import { setOwn } from '../core/pairs';
import { Table } from '../core/table';
import { bufferOf, type Bytes, bytesOf } from '../engine/bytes';
import { ASCII } from '../engine/case';
import { groupFields, isSetCookie, joinValues } from '../headers/repeats';
import { collectFields, type HeaderMapInit, isPseudo } from '../headers/syntax';
import {
  type EdgeEvent,
  type HttpEvent,
  type LambdaEvent,
  requireSource,
  type RestEvent,
} from '../hosts/event';
import { textForHost } from '../hosts/text';
import { builtin } from '../support/builtins';
import { typeName } from '../support/describe';

/** An answer to give. */
export interface EventResponse {
  /** Default: 200. */
  readonly status?: number;
  /** A `HeaderMap`, or whatever one is built from. */
  readonly headers?: HeaderMapInit | null;
  /** Text, or bytes, which go as base64. Default: none. */
  readonly body?: string | Bytes | null;
}

/** How to write a result. */
export interface ToResultOptions {
  /**
   * For a load balancer without multi-value headers: sends each Set-Cookie under another spelling
   * of that name, rather than throw at the second. Default: `false`.
   */
  readonly varyCase?: boolean;
}

/** The result for API Gateway, a function URL or a load balancer. */
export interface ProxyResult {
  /** The status. */
  statusCode: number;
  /** For a load balancer, such as `200 OK`. */
  statusDescription?: string;
  /** Where a name takes one value. */
  headers?: Record<string, string>;
  /** Where a name takes several. */
  multiValueHeaders?: Record<string, string[]>;
  /** The Set-Cookie values, for payload 2.0. */
  cookies?: string[];
  /** The text, or the base64 of the bytes. */
  body: string;
  /** Which of the two `body` is. */
  isBase64Encoded: boolean;
}

/** The result for Lambda@Edge. */
export interface EdgeResult {
  /** The status, as text. */
  status: string;
  /** By lower-case name, each field as spelt. */
  headers: Record<string, { key: string; value: string }[]>;
  /** The text, or the base64 of the bytes. */
  body?: string;
  /** Which of the two `body` is. */
  bodyEncoding?: 'text' | 'base64';
}

type Groups = [name: string, values: string[]][];

const METHOD = 'toResult';
/** Set-Cookie has nine letters. */
const SPELLINGS = 2 ** 9;

function objectOf<T>(entries: Iterable<readonly [string, T]>): Record<string, T> {
  const object: Record<string, T> = {};
  for (const [name, value] of entries) setOwn(object, name, value);
  return object;
}

/** `name` with the case of some letters turned: a different spelling for each `index`. */
function respelt(name: string, index: number): string {
  let bit = 0;
  return name.replace(/[a-z]/gi, (letter) =>
    (index >> bit++) & 1 ? String.fromCharCode(letter.charCodeAt(0) ^ 0x20) : letter,
  );
}

function singleCookies([name, values]: Groups[number], varyCase: boolean): [string, string][] {
  if (values.length <= (varyCase ? SPELLINGS : 1))
    return values.map((value, at) => [respelt(name, at), value]);
  const remedy = `turn on lambda.multi_value_headers.enabled for the target group${varyCase ? '' : ', or pass { varyCase: true }'}`;
  const message = `${METHOD}: without multi-value headers, a load balancer cannot send ${values.length} Set-Cookie fields; ${remedy}`;
  throw Object.assign(new TypeError(message), { code: 'ERR_MULTIDICT_HEADER_CONFLICT' });
}

/** The members of a result that hold the fields, in the shape that the event's source takes. */
function proxyFields(
  source: string,
  event: RestEvent,
  groups: Groups,
  varyCase: boolean,
): Partial<ProxyResult> {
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
  return { headers: objectOf([...lines, ...singleCookies(cookies, varyCase)]) };
}

function edgeFields(fields: string[]): EdgeResult['headers'] {
  const headers: EdgeResult['headers'] = {};
  for (let at = 0; at < fields.length; at += 2) {
    const name = fields[at].toLowerCase();
    if (!Object.hasOwn(headers, name)) setOwn(headers, name, []);
    headers[name].push({ key: fields[at], value: fields[at + 1] });
  }
  return headers;
}

/** The fields as AWS takes them: text, and no pseudo-headers. */
function hostFields(headers: unknown): string[] {
  const given = collectFields(METHOD, headers);
  const fields: string[] = [];
  for (let at = 0; at < given.length; at += 2) {
    if (!isPseudo(given[at])) fields.push(given[at], textForHost(given[at + 1]));
  }
  return fields;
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
/** The result for an event of any source. */
export function toResult(
  event: LambdaEvent,
  response: EventResponse,
  options?: ToResultOptions,
): ProxyResult | EdgeResult;
export function toResult(
  event: LambdaEvent,
  response: EventResponse,
  options?: ToResultOptions,
): ProxyResult | EdgeResult {
  const source = requireSource(METHOD, event);
  refuseUnknown(METHOD, options, ['varyCase']);
  const varyCase = readFlag(METHOD, options, 'varyCase', false);
  if (typeName(response) !== 'Object') {
    throw new TypeError(`${METHOD}: expected { status, headers, body }, not ${typeName(response)}`);
  }
  refuseUnknown(METHOD, response, ['status', 'headers', 'body']);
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
  const fields = hostFields(response.headers);

  if (source === 'cloudfront') {
    const head = { status: String(status), headers: edgeFields(fields) };
    return body === '' ? head : { ...head, body, bodyEncoding: bytes ? 'base64' : 'text' };
  }
  const groups = groupFields(new Table<string>(ASCII, fields)).map(
    ([name, value]): Groups[number] => [name, typeof value === 'string' ? [value] : value],
  );
  const result = { statusCode: status, body, isBase64Encoded: bytes !== undefined };
  Object.assign(result, proxyFields(source, event as RestEvent, groups, varyCase));
  if (source !== 'alb') return result;
  return {
    ...result,
    statusDescription: `${status} ${builtin('http').STATUS_CODES[status] ?? 'Unknown'}`,
  };
}
