// The result for Lambda@Edge, within what CloudFront allows. For anything else it answers 502.
import { setOwn } from '../core/pairs';
import { flatEdgeFields } from '../aws/read';
import { type EdgeEvent, type EdgeResponseEvent, edgeResponseOf } from '../messages/event';
import { quoteKey } from '../support/describe';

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

/** From CloudFront's "Restrictions on all edge functions", less those of a connection. */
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

function refuse(name: string, why: string): never {
  const message = `toResult: CloudFront would answer 502, since the field ${quoteKey(name)} ${why}`;
  throw Object.assign(new TypeError(message), { code: 'ERR_MULTIDICT_HEADER_CONFLICT' });
}

/** Throws for a field that a function may not write, unless it is as the response had it. */
function checkWritable(given: Fields, had: Fields, readOnly: readonly string[]): void {
  const valuesOf = (lines: Fields[string]): string => lines.map(({ value }) => value).join('\n');
  for (const [name, lines] of Object.entries(given)) {
    if (Object.hasOwn(had, name) && valuesOf(had[name]) === valuesOf(lines)) continue;
    if (FORBIDDEN.test(name)) refuse(lines[0].key, 'is forbidden to a function');
    if (readOnly.includes(name)) refuse(lines[0].key, 'is read-only for this trigger');
  }
}

/**
 * A response trigger's result stands for the response, so it keeps of that what is not given.
 *
 * @param fields - Flat, and without those of a connection or of framing.
 */
export function edgeResult(
  event: EdgeEvent,
  status: number | undefined,
  fields: string[] | undefined,
  content: Pick<EdgeResult, 'body' | 'bodyEncoding'> | undefined,
): EdgeResult {
  const response = edgeResponseOf(event);
  const had = edgeFields(flatEdgeFields(response?.headers));
  const headers = (fields ?? content) === undefined ? had : edgeFields(fields ?? []);
  if (response === undefined) {
    checkWritable(headers, had, []);
    return { status: String(status ?? 200), headers, ...(content?.body ? content : undefined) };
  }
  const atViewer =
    (event as EdgeResponseEvent).Records[0].cf.config?.eventType === 'viewer-response';
  const readOnly = atViewer ? READ_ONLY_AT_VIEWER : READ_ONLY_AT_ORIGIN;
  checkWritable(headers, had, readOnly);
  // The origin's body goes on as it is, unless another is given.
  const kept = content === undefined ? [...readOnly, 'content-length'] : readOnly;
  for (const name of kept) if (name in had) headers[name] = had[name];
  const result = { status: String(status ?? response.status), headers, ...content };
  const { statusDescription } = response;
  return statusDescription && result.status === response.status
    ? { ...result, statusDescription }
    : result;
}
