import { bytesOfHostText } from '../messages/text';
import { withStatus } from '../support/status';
import { collectFlat } from './syntax';

/**
 * Validates the fields of a request that a serverless host or a test tool built. Such a request may
 * have only `headers`, or have values in `rawHeaders` that are not strings.
 */
export function syntheticFields(
  method: string,
  raw: readonly unknown[],
  headers: unknown,
): string[] {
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

/** Validates the flat fields of a request. An invalid field is the client's fault, and so a 400. */
export function receivedFields(method: string, fields: readonly unknown[]): string[] {
  try {
    return collectFlat(method, fields);
  } catch (error) {
    throw withStatus(error as Error, 400);
  }
}
