// Reads the parts of a request from a Lambda event. Where an event has a part in several forms, the
// form that has lost the least is used.
import { overLimit, readLimit } from '../../core/limits';
import { charsetFor, UTF8 } from '../../core/encoding';
import { adoptFields, type HeaderMap } from '../../http/headers/header-map';
import { receivedFields } from '../../http/headers/synthetic';
import {
  decodeUrlencoded,
  MAX_QUERY_BYTES,
  MAX_QUERY_FIELDS,
  type ParseQueryOptions,
} from '../../http/query/parse';
import { quoteKey, typeName } from '../../support/describe';
import { withStatus } from '../../support/status';
import {
  type AnyEvent,
  type EdgeFields,
  edgeRequestOf,
  type EventSource,
  type HttpEvent,
  type LatticeMembers,
  type Lists,
  type Multiples,
  type RestEvent,
  sourceOfEvent,
} from '../../http/messages/event';
import { bytesOfHostText } from '../../http/messages/text';

const TOO_LARGE = 413;
const NOT_BASE64 = /[^\w+/=\s-]|=[^=\s]/;

/**
 * Flat pairs from the multi-value map, and from the single-value map for names that only it has.
 */
function pairsOf(
  method: string,
  multiples: Multiples,
  singles: Lists,
  identity: (name: string) => string,
): string[] {
  const pairs: string[] = [];
  const seen = new Set<string>();
  const add = (name: string, values: unknown): void => {
    for (const value of Array.isArray(values) ? (values as unknown[]) : [values]) {
      if (value === null || value === undefined) continue;
      if (typeof value === 'object') {
        throw new TypeError(
          `${method}: the value of ${quoteKey(name)} must be a string, not ${typeName(value)}`,
        );
      }
      pairs.push(name, String(value));
    }
  };
  for (const name of Object.keys(multiples ?? {})) {
    const before = pairs.length;
    add(name, multiples?.[name]);
    if (singles && pairs.length > before) seen.add(identity(name));
  }
  for (const name of Object.keys(singles ?? {})) {
    if (seen.size === 0 || !seen.has(identity(name))) add(name, singles?.[name]);
  }
  return pairs;
}

/** The fields of Lambda@Edge as a flat array of text. */
export function flatEdgeFields(headers: EdgeFields | null | undefined): string[] {
  return Object.entries(headers ?? {}).flatMap(([name, lines]) =>
    (lines ?? []).flatMap(({ key, value }) => [key ?? name, value]),
  );
}

/** The path of an event of VPC Lattice, and the query that it may end in. */
function latticeTarget(event: AnyEvent): [path: string, query?: string] {
  const { raw_path, path: target = '' } = event as LatticeMembers;
  const text = raw_path ?? target;
  const mark = text.indexOf('?');
  return mark < 0 ? [text] : [text.slice(0, mark), text.slice(mark + 1)];
}

/** The method of an event's request, and its path without the query. */
export function methodAndPath(
  event: AnyEvent,
  source: EventSource,
): [method: string, path: string] {
  const [rest, http, edge] = [event as RestEvent, event as HttpEvent, edgeRequestOf(event)];
  if (source === 'http') return [http.requestContext.http.method, http.rawPath];
  if (source === 'lattice') return [(event as LatticeMembers).method, latticeTarget(event)[0]];
  return [edge?.method ?? rest.httpMethod, edge?.uri ?? rest.path];
}

/** Whether an event's `body` is base64. */
export function isBase64(event: AnyEvent): boolean {
  return Boolean(
    (event as RestEvent).isBase64Encoded ?? (event as LatticeMembers).is_base64_encoded,
  );
}

/** The fields of an event as a flat array, not yet validated. */
export function fieldsOf(method: string, event: AnyEvent): string[] {
  const edge = edgeRequestOf(event);
  const { headers, multiValueHeaders, cookies } = event as RestEvent & HttpEvent;
  let fields = edge
    ? flatEdgeFields(edge.headers)
    : pairsOf(method, multiValueHeaders, headers, (name) => name.toLowerCase());
  if (cookies?.length) {
    // A function URL repeats the cookies in `headers`, so that copy is dropped.
    fields = fields.filter((_, at, all) => all[at & ~1].toLowerCase() !== 'cookie');
    fields.push('cookie', cookies.join('; '));
  }
  for (let at = 1; at < fields.length; at += 2) fields[at] = bytesOfHostText(fields[at]);
  return fields;
}

/** Validates the flat fields of an event, and makes a map of them. */
export function validHeaders(method: string, fields: string[]): HeaderMap {
  return adoptFields(receivedFields(method, fields));
}

/** The keys and values of an event's query, each decoded exactly once. */
export function queryOf(method: string, event: AnyEvent, options?: ParseQueryOptions): string[] {
  const rest = event as RestEvent;
  const source = sourceOfEvent(event);
  const raw =
    source === 'lattice'
      ? latticeTarget(event)[1]
      : (edgeRequestOf(event)?.querystring ?? (event as HttpEvent).rawQueryString);
  if (typeof raw === 'string') return decodeUrlencoded(method, raw, options, false);
  const { multiValueQueryStringParameters: multiples, queryStringParameters: singles } = rest;
  const pairs = pairsOf(
    method,
    multiples,
    singles ?? (event as LatticeMembers).query_string_parameters,
    (name) => name,
  );
  if (source === 'alb') {
    // A load balancer splits the query and decodes nothing.
    const pieces = pairs.map((text, at) =>
      at % 2 === 0 ? `&${text.replace(/[&=]/g, encodeURIComponent)}=` : text.replaceAll('&', '%26'),
    );
    return decodeUrlencoded(method, pieces.join('').slice(1), options, false);
  }
  if (
    options?.encoding !== undefined &&
    charsetFor(method, options.encoding) !== UTF8 &&
    pairs.length > 0
  ) {
    const host = source === 'lattice' ? 'VPC Lattice' : 'API Gateway';
    throw new TypeError(`${method}: encoding cannot apply, as ${host} has decoded the query`);
  }
  const maxFields = readLimit(method, 'maxFields', options?.maxFields, MAX_QUERY_FIELDS);
  const maxBytes = readLimit(method, 'maxBytes', options?.maxBytes, MAX_QUERY_BYTES);
  if (pairs.length > maxFields * 2)
    throw overLimit(method, 'fields', 'maxFields', maxFields, TOO_LARGE);
  const bytes = pairs.reduce((sum, text) => sum + Buffer.byteLength(text) + 1, -1);
  if (bytes > maxBytes) throw overLimit(method, 'bytes of fields', 'maxBytes', maxBytes, TOO_LARGE);
  return pairs;
}

/** The bytes of an event's body. Throws if AWS has truncated it. */
export function bodyOf(method: string, event: AnyEvent): Buffer {
  const edge = edgeRequestOf(event);
  if (edge?.body?.inputTruncated) {
    const error = new Error(`${method}: CloudFront has cut the body short, at its own size limit`);
    throw withStatus(error, TOO_LARGE, 'ERR_MULTIDICT_TRUNCATED');
  }
  const text: unknown = (edge ? edge.body?.data : (event as RestEvent).body) ?? '';
  if (typeof text !== 'string') {
    throw new TypeError(`${method}: the event's body must be a string, not ${typeName(text)}`);
  }
  const base64 = edge ? edge.body?.encoding !== 'text' : isBase64(event);
  if (!base64) return Buffer.from(text);
  const bytes = Buffer.from(text, 'base64');
  // Node skips characters that are not base64. That shortens the result, so the slow search is
  // needed only when the length is off.
  if (bytes.length !== Buffer.byteLength(text, 'base64') && NOT_BASE64.test(text)) {
    throw new TypeError(`${method}: the event says that its body is base64, but it is not`);
  }
  return bytes;
}
