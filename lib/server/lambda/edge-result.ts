// Builds the result for Lambda@Edge. CloudFront answers 502 to a result that breaks its rules on
// headers, so those rules are checked here.
import { setOwn } from '../../core/pairs';
import { flatEdgeFields } from '../aws/read';
import { type EdgeEvent, type EdgeResponseEvent, edgeResponseOf } from '../../http/messages/event';
import { quoteKey } from '../../support/describe';

/** The result for Lambda@Edge. */
export interface EdgeResult {
  /** The status, as text. */
  status: string;
  /** The reason phrase of a response whose status is kept. */
  statusDescription?: string;
  /** By lower-case name, each field as spelt. */
  headers: Record<string, { key: string; value: string }[]>;
  /** The text, or the base64 of the bytes. */
  body?: string;
  /** Which of the two `body` is. */
  bodyEncoding?: 'text' | 'base64';
}

type Fields = EdgeResult['headers'];

/**
 * From CloudFront's "Restrictions on all edge functions". Connection headers are dropped earlier.
 */
const FORBIDDEN = new RegExp(
  '^(?:expect|proxy-auth(?:enticate|orization)|x-(?:cache|forwarded-proto|real-ip|edge-.*|amz-cf-.*' +
    '|accel-(?:buffering|charset|limit-rate|redirect)|amzn-(?:auth|cf-(?:billing|id|xff)|errortype' +
    '|fle-profile|header-(?:count|order)|lambda-integration-tag|requestid)))$',
);
const READ_ONLY_AT_ORIGIN = ['transfer-encoding', 'via'];
const READ_ONLY_AT_VIEWER = [
  ...READ_ONLY_AT_ORIGIN,
  'content-encoding',
  'content-length',
  'warning',
];

function edgeFields(fields: string[]): Fields {
  const headers: Fields = {};
  for (let at = 0; at < fields.length; at += 2) {
    const name = fields[at].toLowerCase();
    if (!Object.hasOwn(headers, name)) setOwn(headers, name, []);
    headers[name].push({ key: fields[at], value: fields[at + 1] });
  }
  return headers;
}

function conflict(cause: string): Error {
  const error = new TypeError(`toResult: ${cause}`);
  return Object.assign(error, { code: 'ERR_MULTIDICT_HEADER_CONFLICT' });
}

function refuse(name: string, why: string): never {
  throw conflict(`CloudFront would answer 502, since the field ${quoteKey(name)} ${why}`);
}

/**
 * Throws for a header that a function may not write, unless the response already had that value.
 */
function checkWritable(given: Fields, original: Fields, readOnly: readonly string[]): void {
  const valuesOf = (lines: Fields[string]): string => lines.map(({ value }) => value).join('\n');
  for (const [name, lines] of Object.entries(given)) {
    if (Object.hasOwn(original, name) && valuesOf(original[name]) === valuesOf(lines)) continue;
    if (FORBIDDEN.test(name)) refuse(lines[0].key, 'is forbidden to a function');
    if (readOnly.includes(name)) refuse(lines[0].key, 'is read-only for this trigger');
  }
}

/**
 * A response trigger's result replaces the response, so whatever the handler leaves out is copied
 * from the original.
 *
 * @param fields - Flat names and values, without connection headers or Content-Length.
 */
export function edgeResult(
  event: EdgeEvent,
  status: number | undefined,
  fields: string[] | undefined,
  content: Pick<EdgeResult, 'body' | 'bodyEncoding'> | undefined,
): EdgeResult {
  const response = edgeResponseOf(event);
  const original = edgeFields(flatEdgeFields(response?.headers));
  const headers = (fields ?? content) === undefined ? original : edgeFields(fields ?? []);
  if (response === undefined) {
    checkWritable(headers, original, []);
    return { status: String(status ?? 200), headers, ...(content?.body ? content : undefined) };
  }
  const atViewer =
    (event as EdgeResponseEvent).Records[0].cf.config?.eventType === 'viewer-response';
  // From CloudFront's "Restrictions on Lambda@Edge".
  if (atViewer && status !== undefined && status !== Number(response.status)) {
    throw conflict(
      'the status is read-only in a viewer-response trigger; change it in an origin-response or a request trigger',
    );
  }
  const readOnly = atViewer ? READ_ONLY_AT_VIEWER : READ_ONLY_AT_ORIGIN;
  checkWritable(headers, original, readOnly);
  // Unless the handler gives a body, CloudFront sends the origin's, which keeps its length.
  const kept = content === undefined ? [...readOnly, 'content-length'] : readOnly;
  for (const name of kept) if (name in original) headers[name] = original[name];
  const result = { status: String(status ?? response.status), headers, ...content };
  const { statusDescription } = response;
  return statusDescription && result.status === response.status
    ? { ...result, statusDescription }
    : result;
}
