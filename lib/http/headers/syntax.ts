import { type Key, textOf } from '../../core/istr';
import { forEachPresent } from '../../core/pairs';
import { bufferOf, type Bytes, bytesOf } from '../../engine/bytes';
import { ASCII } from '../../engine/case';
import { type ChangeRules, collectChanges } from '../changes';
import { NOT_IN_TOKEN, trimBlanks } from '../fields/tokens';
import { quoteKey, typeName } from '../../support/describe';
import { codeAt } from '../../support/text';
import { unjoinNodeFetchHeaders } from '../workarounds/node-fetch-headers';

/** A field's value: text of one character per byte, the bytes themselves, or a number. */
export type HeaderValue = Key | number | bigint | Bytes;

/**
 * What a {@link HeaderMap} is built from: pairs, a `Map`, a fetch `Headers`, a dictionary, or an
 * object such as `req.headers`. An array is a repeated field, and a property whose value is
 * `undefined` is absent.
 */
export type HeaderMapInit =
  | Iterable<readonly [Key, HeaderValue | readonly HeaderValue[]]>
  | Readonly<Record<string, HeaderValue | readonly HeaderValue[] | undefined>>;

/** What can be written as a value: also a `URL`'s `href`, an HTTP date, or `true` or `false`. */
export type ValueInput = HeaderValue | URL | Date | boolean;

/** One value, or those of a repeated field. */
export type ValuesInput = ValueInput | readonly ValueInput[];

/** The type of a property, when the input is an object. */
export type PropertyInput = ValuesInput | undefined;

/** A {@link HeaderMapInit} that may hold any {@link ValueInput}. */
export type FieldsInput =
  Iterable<readonly [Key, ValuesInput]> | Readonly<Record<string, PropertyInput>>;

const COLON = 0x3a;
const HIGH_BYTE = /[\x80-\xff]/;
const NOT_IN_VALUE = /[^\t -~\x80-\xff]/;

/** Whether a valid name is an HTTP/2 pseudo-header, such as `:path`. */
export function isPseudo(name: string): boolean {
  return codeAt(name, 0) === COLON;
}

/** Whether a valid value has a byte above 0x7F. */
export function isBeyondAscii(value: string): boolean {
  return HIGH_BYTE.test(value);
}

/** A character as `U+000A`. */
function codeName(code: number): string {
  return `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
}

function invalid(code: string, message: string): TypeError {
  return Object.assign(new TypeError(message), { code });
}

export function invalidName(method: string, cause: string): TypeError {
  return invalid('ERR_MULTIDICT_HEADER_NAME', `${method}: a header name ${cause}`);
}

export function invalidValue(method: string, name: string, cause: string): TypeError {
  return invalid(
    'ERR_MULTIDICT_HEADER_VALUE',
    `${method}: the value of ${quoteKey(name)} ${cause}`,
  );
}

/** Returns a name's text. Throws unless it is a token or a pseudo-header. */
export function checkName(method: string, given: unknown): string {
  const name = textOf(given);
  if (name === undefined) {
    throw invalidName(method, `must be a string or an istr, not ${typeName(given)}`);
  }
  const start = name !== '' && isPseudo(name) ? 1 : 0;
  if (name.length === start) throw invalidName(method, 'cannot be empty');
  const token = start === 0 ? name : name.slice(1);
  if (!NOT_IN_TOKEN.test(token)) return name;
  const at = start + token.search(NOT_IN_TOKEN);
  // The rest stays out of the message: `'Authorization: secret'` is often passed as a name by
  // mistake.
  const before = quoteKey(name.slice(0, at));
  throw invalidName(method, `cannot hold ${codeName(name.charCodeAt(at))}, found after ${before}`);
}

/** Bytes as one character each; `undefined` for anything else. */
function latin1Of(given: unknown): string | undefined {
  const bytes = bytesOf(given);
  return bytes && bufferOf(bytes).toString('latin1');
}

function valueText(method: string, name: string, given: unknown): string {
  const type = typeof given;
  if (type === 'bigint' || type === 'boolean' || Number.isFinite(given)) return String(given);
  const text = textOf(given) ?? latin1Of(given);
  if (text !== undefined) return text;
  const found = type === 'number' ? String(given) : typeName(given);
  if (found === 'URL') return (given as URL).href;
  if (found === 'Date') {
    // An HTTP date has a year of four digits (RFC 9110, section 5.6.7). An invalid date's is NaN.
    const year = (given as Date).getUTCFullYear();
    if (year >= 0 && year <= 9999) return (given as Date).toUTCString();
    throw invalidValue(method, name, 'must be a valid date, in the years 0 to 9999');
  }
  const wanted = 'a string, bytes, a finite number, a boolean, a URL or a Date';
  throw invalidValue(method, name, `must be ${wanted}, not ${found}`);
}

/** Validates a value, and returns its text without outer spaces and tabs. */
export function checkValue(method: string, name: string, given: unknown): string {
  const text = typeof given === 'string' ? given : valueText(method, name, given);
  if (!NOT_IN_VALUE.test(text)) return trimBlanks(text);
  const at = text.search(NOT_IN_VALUE);
  const code = text.charCodeAt(at);
  const hint = code > 0xff ? '; a value is one character per byte, so encode the text first' : '';
  const kind = code > 0xff ? 'a character above U+00FF' : codeName(code);
  throw invalidValue(method, name, `cannot hold ${kind}, found at index ${at}${hint}`);
}

/** Validates a field, or a repeated one if `value` is an array, and appends it to `fields`. */
function pushField(method: string, fields: string[], key: unknown, value: unknown): void {
  const name = checkName(method, key);
  if (!Array.isArray(value)) fields.push(name, checkValue(method, name, value));
  else for (const one of value) fields.push(name, checkValue(method, name, one));
}

/** Reads and validates a whole {@link HeaderMapInit} into a flat array. */
export function collectFields(method: string, init: unknown, extra?: unknown): string[] {
  const fields: string[] = [];
  const push = (name: unknown, value: unknown): void => pushField(method, fields, name, value);
  forEachPresent(method, unjoinNodeFetchHeaders(init), push);
  if (extra !== undefined) forEachPresent(method, unjoinNodeFetchHeaders(extra), push);
  return fields;
}

const RULES: ChangeRules = { mode: ASCII, name: checkName, value: checkValue };

/** Reads and validates the arguments of {@link HeaderMap.update}. */
export function collectUpdate(init: unknown, extra: unknown): ReturnType<typeof collectChanges> {
  return collectChanges('update', [init, extra].map(unjoinNodeFetchHeaders), RULES);
}

/** Throws unless `flat` is an array of even length. */
export function checkFlat(method: string, what: string, flat: unknown): asserts flat is unknown[] {
  if (!Array.isArray(flat)) {
    throw new TypeError(`${method}: ${what} must be an array, not ${typeName(flat)}`);
  }
  if (flat.length % 2 !== 0)
    throw new TypeError(`${method}: the last name in ${what} has no value`);
}

/** Validates a flat array into a new one. */
export function collectFlat(method: string, flat: unknown): string[] {
  checkFlat(method, 'the flat list', flat);
  const fields: string[] = [];
  for (let at = 0; at < flat.length; at += 2) {
    // undici's dispatchers hand names over as bytes.
    const name = typeof flat[at] === 'string' ? flat[at] : (latin1Of(flat[at]) ?? flat[at]);
    pushField(method, fields, name, flat[at + 1]);
  }
  return fields;
}

/** Throws for a capacity hint that is not a count. Tables grow as needed, so the hint is unused. */
export function checkCapacity(method: string, capacity: unknown): void {
  if (capacity === undefined || capacity === null) return;
  if (Number.isInteger(capacity) && (capacity as number) >= 0) return;
  throw new TypeError(`${method}: capacity must be a whole number from 0`);
}
