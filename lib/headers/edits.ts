// What middleware has done to `req.headers`: where that differs from what Node made of the raw fields.
import type { Table } from '../core/table';
import { ASCII, sameKey } from '../engine/case';
import { kindWithFields } from '../messages/message';
import { bytesOfHostText } from '../messages/text';
import { typeName } from '../support/describe';
import { SINGLE_VALUE_IN_HTTP1 } from '../workarounds/single-value-headers';
import { isSingleInHttp2 } from './adapters/http2';
import { isAmong, nameSet } from './name-set';
import { joinValues } from './repeats';
import { checkName, collectValues } from './syntax';

/** A name, and the flat, valid fields that it now has: none if it was deleted. */
export type Edit = [name: string, fields: string[]];

const FIRST_IN_HTTP1 = nameSet(SINGLE_VALUE_IN_HTTP1);

/** The usual case, which needs no lookup: no name is repeated, and every field stands as it came. */
function isUntouched(raw: readonly unknown[], headers: Record<string, unknown>): boolean {
  let at = 0;
  for (const key in headers) {
    const name = raw[at] as string;
    if (at === raw.length || headers[key] !== raw[at + 1]) return false;
    if (key !== name && key !== name.toLowerCase()) return false;
    at += 2;
  }
  return at === raw.length;
}

function isAsMade(name: string, values: string[], now: unknown, isHttp2: boolean): boolean {
  if (Array.isArray(now))
    return now.length === values.length && now.every((one, at) => String(one) === values[at]);
  // node:http cannot give its object this key.
  if (now === undefined || now === null) return name === '__proto__' && !isHttp2;
  const keepsFirst = isHttp2 ? isSingleInHttp2(name) : isAmong(FIRST_IN_HTTP1, name);
  return String(now) === joinValues(name, values) || (keepsFirst && String(now) === values[0]);
}

/** The names whose entry in a message's `headers` is not as Node made it; `undefined` if there is none. */
export function editsOf(
  method: string,
  message: { readonly rawHeaders: readonly unknown[]; readonly headers?: unknown },
): Edit[] | undefined {
  const { rawHeaders: raw, headers } = message;
  const object = headers as Record<string, unknown>;
  if (raw.length === 0 || typeof headers !== 'object' || headers === null) return undefined;
  if (isUntouched(raw, object) || typeName(headers) !== 'Object' || Symbol.iterator in headers)
    return undefined;
  const received = new Map<string, string[]>();
  for (let at = 0; at < raw.length; at += 2) {
    if (raw[at + 1] === undefined || raw[at + 1] === null) continue;
    const name = String(raw[at]).toLowerCase();
    const values = received.get(name) ?? [];
    values.push(...[raw[at + 1]].flat().map(String));
    received.set(name, values);
  }
  // Node's own keys are in lower case. One in another case was added, and stands in their place.
  const now = new Map<string, [key: string, value: unknown]>();
  for (const key of Object.keys(object)) {
    const name = key.toLowerCase();
    if (key !== name || !now.has(name)) now.set(name, [key, object[key]]);
  }
  const isHttp2 = String(raw[0]).startsWith(':');
  const isText = kindWithFields(message, raw) === 'synthetic';
  const edits: Edit[] = [];
  for (const name of new Set([...received.keys(), ...now.keys()])) {
    const [key, value] = now.get(name) ?? [name];
    const values = received.get(name);
    if (values !== undefined && isAsMade(name, values, value, isHttp2)) continue;
    const given = [value ?? []]
      .flat()
      .map((one) => (isText ? bytesOfHostText(one as string) : one));
    edits.push([key, collectValues(method, checkName(method, key), given)]);
  }
  return edits.length > 0 ? edits : undefined;
}

/** Makes an edit. A name that was received keeps its place and its spelling. */
export function applyEdit(table: Table<string>, [name, fields]: Edit): void {
  const first = table.find(name);
  const spelt = first < 0 ? name : table.keyAt(first);
  table.setAll(
    name,
    fields.map((cell, at) => (at % 2 === 0 ? spelt : cell)),
  );
}

export function isEditOf([name]: Edit, ...names: string[]): boolean {
  return names.some((one) => sameKey(name, one, ASCII));
}
