import { forEachPresent } from '../../core/pairs';
import type { Message } from '../messages/message';
import { bytesOfHostText } from '../messages/text';
import { isResponse } from '../messages/wrappers';
import { withStatus } from '../../support/status';
import { unjoinNodeFetchHeaders } from '../workarounds/node-fetch-headers';
import { collectFlat } from './syntax';

/** A header object of any shape as a flat array, which is what undici gives when asked for raw ones. */
function flatOf(method: string, headers: unknown): readonly unknown[] {
  if (Array.isArray(headers) && !Array.isArray(headers[0])) return headers;
  const flat: unknown[] = [];
  forEachPresent(method, unjoinNodeFetchHeaders(headers), (name, value) => flat.push(name, value));
  return flat;
}

/** fetch and undici give a character for each byte, but undici 6 and test doubles give text. */
function bytesOfWideText(text: string): string {
  return /[\u0100-\uffff]/.test(text) ? bytesOfHostText(text) : text;
}

/**
 * Validates the fields of a message that Node's parser did not make: one of fetch, of undici, of a
 * serverless host or of a test tool. It may have only `headers`, or values that are not strings.
 */
export function syntheticFields(method: string, message: Message): string[] {
  const raw = message.rawHeaders as readonly unknown[] | undefined;
  const flat = raw?.length ? raw : flatOf(method, message.headers);
  const convert = raw === undefined ? bytesOfWideText : bytesOfHostText;
  const asBytes = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(asBytes) : typeof value === 'string' ? convert(value) : value;
  const fields: unknown[] = [];
  for (let at = 0; at < flat.length; at += 2) {
    if (flat[at + 1] !== undefined && flat[at + 1] !== null)
      fields.push(flat[at], asBytes(flat[at + 1]));
  }
  return (isResponse(message) ? collectFlat : receivedFields)(method, fields);
}

/** Validates the flat fields of a request. An invalid field is the client's fault, and so a 400. */
export function receivedFields(method: string, fields: readonly unknown[]): string[] {
  try {
    return collectFlat(method, fields);
  } catch (error) {
    throw withStatus(error as Error, 400);
  }
}
