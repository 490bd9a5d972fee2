// Cookies have a grammar of their own (RFC 6265), in which a quote never hides a semicolon.
import type { ObjectOf } from '../../core/input';
import { adoptPairs, type MultiDict } from '../../core/multidict';
import { readFlag, warnOnce, warnOnIgnoredOptions } from '../../core/options';
import { isPlainObject } from '../../core/pairs';
import { collectTexts, type QueryInit, type QueryProperty } from '../text-pairs';
import { hexDigit } from '../../engine/grammar';
import { quoteKey, typeName } from '../../support/describe';
import { codeAt, indexOrEnd } from '../../support/text';
import { escapeText } from './escape';
import { unfold } from './folding';
import { type HeaderLimits, LIMIT_OPTIONS, tooManyMembers } from './limits';
import { type FieldLines, linesOf, checkLimits } from './lines';
import { trimmedSlice } from './tokens';

/** How to read cookies. `maxFields` counts them. */
export interface ParseCookiesOptions extends HeaderLimits {
  /**
   * `false` leaves each value as sent. A function decodes it instead of percent-decoding, and
   * leaves it as sent by throwing. Default: `true`.
   */
  readonly decode?: boolean | ((value: string) => string);
}

/** The value of the option `decode`. */
export type Decode = NonNullable<ParseCookiesOptions['decode']>;

const PARSE = 'parseCookies';

/** The names of {@link ParseCookiesOptions}. */
export const COOKIE_OPTIONS = ['decode', ...LIMIT_OPTIONS];

/** Every character outside RFC 6265's `cookie-octet`, and the percent sign. */
const ESCAPED = /[^!#$&-+\--:<-[\]-~]+/g;
/** Names are never escaped, so a name may not hold anything that would end it or be trimmed. */
const BAD_NAME = /[^\t -~\x80-\xff]|[;=]|^[ \t]|[ \t]$/;
/** The same for a value that is written as it is. A line may hold no control character. */
const BAD_VALUE = /[^\t -~\x80-\xff]|;|^[ \t]|[ \t]$/;

function tryDecode(decode: (value: string) => string, value: string): string {
  try {
    return decode(value);
  } catch {
    return value;
  }
}

/**
 * Percent-decodes a value, or returns it unchanged if it is malformed. ASCII is decoded by hand,
 * because `decodeURIComponent` is slow to call and far slower when it throws.
 */
function percentDecoded(value: string): string {
  let decoded = '';
  let done = 0;
  for (let at = value.indexOf('%'); at >= 0; at = value.indexOf('%', done)) {
    if (at + 2 >= value.length) return value;
    const byte = (hexDigit(codeAt(value, at + 1)) << 4) | hexDigit(codeAt(value, at + 2));
    if (byte < 0) return value;
    if (byte > 0x7f) return tryDecode(decodeURIComponent, value);
    decoded += value.slice(done, at) + String.fromCharCode(byte);
    done = at + 3;
  }
  return decoded + value.slice(done);
}

/** The option `decode`, checked. */
export function readDecode(method: string, options: ParseCookiesOptions | undefined): Decode {
  const decode = options?.decode ?? true;
  if (typeof decode === 'boolean' || typeof decode === 'function') return decode;
  throw new TypeError(`${method}: decode must be a boolean or a function, not ${typeName(decode)}`);
}

/** A cookie's value as `decode` asks for it. */
export function decodeValue(value: string, decode: Decode): string {
  if (typeof decode === 'function') return tryDecode(decode, value);
  return decode ? percentDecoded(value) : value;
}

/** Appends the cookies of one line to `pairs`, and creates that array at the first cookie. */
function readLine(
  line: string,
  pairs: string[] | undefined,
  maxCount: number,
  decodes: boolean,
): string[] | undefined {
  // The next `=` and `%` are searched for only after the last ones are passed, so time is linear.
  let equals = -1;
  let percent = decodes ? -1 : line.length;
  for (let start = 0, end: number; start < line.length; start = end + 1) {
    end = indexOrEnd(line, ';', start);
    if (equals < start) equals = indexOrEnd(line, '=', start);
    const hasName = equals < end;
    const from = hasName ? equals + 1 : start;
    const value = trimmedSlice(line, from, end);
    if (!hasName && value === '') continue;
    if ((pairs?.length ?? 0) === maxCount * 2) throw tooManyMembers(PARSE, maxCount);
    if (percent < from) percent = indexOrEnd(line, '%', from);
    const name = hasName ? trimmedSlice(line, start, equals) : '';
    const decoded = percent < end ? percentDecoded(value) : value;
    // An array literal has the exact size. A first `push` would reserve 17 slots.
    if (pairs === undefined) pairs = [name, decoded];
    else pairs.push(name, decoded);
  }
  return pairs;
}

/**
 * Every cookie of a Cookie field, in order, repeats included. A value is percent-decoded if that is
 * valid, and else left as sent; its quotes stay. A piece without `=` has the key `''`.
 *
 * @example
 * ```js
 * parseCookies('id=1; theme=dark%20blue; id=2').getall('id'); // ['1', '2']
 * ```
 */
export function parseCookies(lines: FieldLines, options?: ParseCookiesOptions): MultiDict<string> {
  const given = typeof lines === 'string' ? lines : linesOf(PARSE, lines);
  const maxCount = checkLimits(PARSE, given, options, COOKIE_OPTIONS);
  const decode = readDecode(PARSE, options);
  let pairs: string[] | undefined;
  if (typeof given === 'string') pairs = readLine(unfold(given), pairs, maxCount, decode === true);
  else for (const line of given) pairs = readLine(unfold(line), pairs, maxCount, decode === true);
  pairs ??= [];
  if (typeof decode === 'function') {
    for (let at = 1; at < pairs.length; at += 2) pairs[at] = tryDecode(decode, pairs[at]);
  }
  return adoptPairs<string>(pairs);
}

/** A cookie's value as it is written: percent-encoded where needed or, unless `encode`, as it is. */
export function writeValue(method: string, name: string, text: string, encode: boolean): string {
  if (!encode) {
    if (!BAD_VALUE.test(text)) return text;
    const found = 'a semicolon, a control character, outer spaces or a character above U+00FF';
    throw new TypeError(
      `${method}: the value of ${quoteKey(name)} must be encoded, as it holds ${found}`,
    );
  }
  // The server that set a value in quotes expects them back.
  return text.length > 1 && text.startsWith('"') && text.endsWith('"')
    ? `"${escapeText(method, name, text.slice(1, -1), ESCAPED)}"`
    : escapeText(method, name, text, ESCAPED);
}

/** Writes one cookie. */
export function writeCookie(method: string, name: string, text: string, encode: boolean): string {
  const bad = name.search(BAD_NAME);
  if (bad >= 0) {
    // The rest of the name stays out of the message, in case it is a secret value.
    const where = `${quoteKey(name[bad])} after ${quoteKey(name.slice(0, bad))}`;
    throw new TypeError(`${method}: a cookie's name cannot hold ${where}`);
  }
  const value = writeValue(method, name, text, encode);
  if (name !== '' || value === '') return `${name}=${value}`;
  // In a cookie without a name, the first `=` would end one.
  if (encode) return value.replaceAll('=', '%3D');
  return value.includes('=') ? `=${value}` : value;
}

/** The option `encode`. As a callback of `map`, the call gets an index in place of its options. */
function readEncode(method: string, options: unknown): boolean {
  warnOnIgnoredOptions(method, options, ['encode']);
  if (!isPlainObject(options)) return true;
  if (typeof options.encode !== 'function') return readFlag(method, options, 'encode', true);
  // The cookie package takes a function here, and programs have been able to pass one.
  warnOnce(`${method}: encode must be a boolean, and a function is not called`);
  return true;
}

/**
 * A Cookie value that {@link parseCookies} reads back whole. Values are percent-encoded where
 * needed. A name with `;`, `=`, a control character or outer spaces is a `TypeError`.
 *
 * @param options - `encode: false` writes each value as it is, for cookies that were read with
 *   `decode: false`. A value that would not read back whole is then a `TypeError`.
 * @example
 * ```js
 * stringifyCookies({ id: [1, 2], note: 'a; b' }); // 'id=1; id=2; note=a%3B%20b'
 * ```
 */
export function stringifyCookies<T = never>(
  pairs: QueryInit | ObjectOf<T, QueryProperty>,
  options?: { readonly encode?: boolean },
): string;
/** The same without options, as a callback of `map` takes it. */
export function stringifyCookies<T = never>(pairs: QueryInit | ObjectOf<T, QueryProperty>): string;
export function stringifyCookies(pairs: unknown, options?: unknown): string {
  const method = 'stringifyCookies';
  const encode = options === undefined || readEncode(method, options);
  const texts = collectTexts(method, pairs);
  let line = '';
  for (let at = 0; at < texts.length; at += 2) {
    if (at > 0) line += '; ';
    line += writeCookie(method, texts[at], texts[at + 1], encode);
  }
  return line;
}
