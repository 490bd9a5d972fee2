// Serverless hosts give and take decoded text, where Node has one character per byte.
import { collectFlat, isBeyondAscii } from './syntax';

/** What is read of a request beside its `rawHeaders`. */
export interface HostRequest {
  readonly httpVersionMajor?: unknown;
  readonly complete?: unknown;
  readonly headers?: object;
}

/** The text that a value's bytes spell as UTF-8; `undefined` if they are not UTF-8. */
function spelt(value: string): string | undefined {
  const bytes = Buffer.from(value, 'latin1');
  const text = bytes.toString();
  return Buffer.from(text).equals(bytes) ? text : undefined;
}

/**
 * A value for the decoded text that a host gives: its UTF-8, if it goes beyond Latin-1 or would be
 * taken for UTF-8 as it stands. So {@link textForHost} always gives the same text back.
 */
export function bytesOfHostText(text: string): string {
  if (typeof text !== 'string' || !/[\x80-\uffff]/.test(text)) return text;
  const asItIs = !/[\u0100-\uffff]/.test(text) && spelt(text) === undefined;
  return asItIs ? text : Buffer.from(text).toString('latin1');
}

/** A value as text for a host that takes no bytes. */
export function textForHost(value: string): string {
  return (isBeyondAscii(value) && spelt(value)) || value;
}

/**
 * The valid fields of a request that a host or a test tool has made up. Those fill in `headers`
 * alone, or put other things than strings in `rawHeaders`.
 */
export function madeUpFields(method: string, raw: readonly unknown[], headers: unknown): string[] {
  const flat = raw.length > 0 ? raw : Object.entries(headers ?? {}).flat();
  const asBytes = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(asBytes) : bytesOfHostText(value as string);
  const fields: unknown[] = [];
  for (let at = 0; at < flat.length; at += 2) {
    if (flat[at + 1] !== undefined && flat[at + 1] !== null)
      fields.push(flat[at], asBytes(flat[at + 1]));
  }
  return receivedFields(method, fields);
}

/** Validates the flat fields of a request. A bad one is the client's fault. */
export function receivedFields(method: string, fields: readonly unknown[]): string[] {
  try {
    return collectFlat(method, fields);
  } catch (error) {
    throw Object.assign(error as Error, { status: 400 });
  }
}

/**
 * Whether a request that has `rawHeaders` was made up by a serverless host, from decoded text. Those
 * fill in `headers` alone, give the version as text, or lack `complete`.
 */
export function isMadeUp(request: HostRequest, raw: readonly unknown[]): boolean {
  // Null in an `IncomingMessage` that no parser has filled in.
  const major = request.httpVersionMajor ?? undefined;
  if (major !== undefined && (typeof major !== 'number' || request.complete === undefined))
    return true;
  return raw.length === 0 && Object.keys(request.headers ?? {}).length > 0;
}
