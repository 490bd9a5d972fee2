import { bytesOfHostText } from '../messages/text';
import { withStatus } from '../support/status';
import { collectFlat } from './syntax';

/**
 * The valid fields of a request that a host or a test tool has made up. Those fill in `headers`
 * alone, or put other things than strings in `rawHeaders`.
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

/** Validates the flat fields of a request. A bad one is the client's fault. */
export function receivedFields(method: string, fields: readonly unknown[]): string[] {
  try {
    return collectFlat(method, fields);
  } catch (error) {
    throw withStatus(error as Error, 400);
  }
}
