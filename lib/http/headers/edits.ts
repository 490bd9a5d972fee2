// Finds the edits that middleware made to `req.headers`, by comparing it with `rawHeaders`.
import { readFlag, warnOnIgnoredOptions } from '../../core/options';
import { isPlainObject } from '../../core/pairs';
import type { Table } from '../../core/table';
import { ASCII, sameKey } from '../../engine/case';
import { kindWithFields, type Message } from '../messages/message';
import { bytesOfHostText } from '../messages/text';
import { isFetchHeaders } from '../messages/response';
import { layersOf, layerWithHeaders } from '../messages/wrappers';
import { typeName } from '../../support/describe';
import { copyInEvent, isViewOf } from '../workarounds/node-adapters';
import { SINGLE_VALUE_IN_HTTP1 } from '../workarounds/single-value-headers';
import { isSingleInHttp2 } from './adapters/http2';
import { isAmong, nameSet } from './name-set';
import { joinValues } from './repeats';
import { joinRuns, type Runs, setValues } from './runs';
import { checkName, checkValue, isPseudo } from './syntax';

/** A name and its new, valid values, of which a deleted name has none. */
export type Edit = [name: string, values: string[]];

const FIRST_IN_HTTP1 = nameSet(SINGLE_VALUE_IN_HTTP1);

/** The fast path: no name is repeated, and `headers` has the raw fields in the same order. */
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

function isUnedited(name: string, values: string[], current: unknown, isHttp2: boolean): boolean {
  if (Array.isArray(current))
    return (
      current.length === values.length && current.every((one, at) => String(one) === values[at])
    );
  // node:http cannot set this key on its plain object, so its absence is no edit.
  if (current === undefined || current === null) return name === '__proto__' && !isHttp2;
  const keepsFirst = isHttp2 ? isSingleInHttp2(name) : isAmong(FIRST_IN_HTTP1, name);
  return (
    String(current) === joinValues(name, values) || (keepsFirst && String(current) === values[0])
  );
}

/** The edits made to a message's `headers`; `undefined` if there are none. */
export function editsOf(
  method: string,
  message: { readonly rawHeaders: readonly unknown[]; readonly headers?: unknown },
  headers: unknown = message.headers,
): Edit[] | undefined {
  const raw = message.rawHeaders;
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
  // Node's own keys are in lower case. A key in another case was added later, and so wins.
  const current = new Map<string, [key: string, value: unknown]>();
  for (const key of Object.keys(object)) {
    const name = key.toLowerCase();
    if (key !== name || !current.has(name)) current.set(name, [key, object[key]]);
  }
  const isHttp2 = String(raw[0]).startsWith(':');
  const isSynthetic = kindWithFields(message, raw) === 'synthetic';
  const edits: Edit[] = [];
  for (const name of new Set([...received.keys(), ...current.keys()])) {
    const [key, value] = current.get(name) ?? [name];
    const values = received.get(name);
    if (values !== undefined && isUnedited(name, values, value, isHttp2)) continue;
    const given = [value ?? []]
      .flat()
      .map((one) => (isSynthetic ? bytesOfHostText(one as string) : one));
    edits.push([checkName(method, key), given.map((one) => checkValue(method, key, one))]);
  }
  return edits.length > 0 ? edits : undefined;
}

/** The edits that the options of `fromIncoming` ask for. `given` is `message`, or wraps it. */
export function requestedEdits(
  method: string,
  given: unknown,
  message: Message,
  options: unknown,
): Edit[] | undefined {
  warnOnIgnoredOptions(method, options, ['edits']);
  if (!isPlainObject(options) || !readFlag(method, options, 'edits', false)) return undefined;
  if (message.rawHeaders === undefined) return undefined;
  const received = message as { rawHeaders: unknown[] };
  const copy = copyInEvent(given);
  const headers =
    copy ?? (given === message ? message : layerWithHeaders(layersOf(given)))?.headers;
  if (!isFetchHeaders(headers)) return editsOf(method, received, headers);
  // Node middleware edits Node's object, and the framework's own middleware its `Headers`.
  const inNode = editsOf(method, received) ?? [];
  if (isViewOf(headers, Object(message.headers))) return inNode;
  const object = { ...Object.fromEntries(headers), 'set-cookie': headers.getSetCookie() };
  // A `Headers` has no pseudo-headers, so their absence is no edit.
  const inHeaders = editsOf(method, received, object)?.filter(([name]) => !isPseudo(name)) ?? [];
  // The last edit of a name wins, and must be the one that the framework itself reads.
  return copy ? inHeaders.concat(inNode) : inNode.concat(inHeaders);
}

/** Applies edits. A name that was received keeps its position and its spelling. */
export function applyEdits(table: Table<string>, edits: readonly Edit[]): void {
  let runs: Runs | undefined;
  for (const [name, values] of edits) {
    const first = table.find(name);
    runs = setValues(table, runs, first < 0 ? name : table.keyAt(first), values);
  }
  joinRuns(table, runs);
}

export function isEditOf([name]: Edit, ...names: string[]): boolean {
  return names.some((one) => sameKey(name, one, ASCII));
}
