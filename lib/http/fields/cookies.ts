// Cookies have a grammar of their own (RFC 6265), in which a quote never hides a semicolon.
import type { ObjectOf } from '../../core/input';
import { adoptPairs, type MultiDict } from '../../core/multidict';
import { collectTexts, type QueryInit, type QueryProperty } from '../text-pairs';
import { hexDigit } from '../../engine/grammar';
import { quoteKey, typeName } from '../../support/describe';
import { codeAt } from '../../support/text';
import { escapeText } from './escape';
import { unfold } from './folding';
import { type HeaderLimits, LIMIT_OPTIONS, tooManyMembers } from './limits';
import { type FieldLines, linesOf, checkLimits } from './lines';
import { indexOrEnd, trimmedSlice } from './tokens';

/** How to read cookies. `maxFields` counts them. */
export interface ParseCookiesOptions extends HeaderLimits {
  /**
   * `false` leaves each value as sent. A function decodes it instead of percent-decoding, and
   * leaves it as sent by throwing. Default: `true`.
   */
  readonly decode?: boolean | ((value: string) => string);
}

const PARSE = 'parseCookies';
const OPTIONS = ['decode', ...LIMIT_OPTIONS];

/** Every character outside RFC 6265's `cookie-octet`, and the percent sign. */
const ESCAPED = /[^!#$&-+\--:<-[\]-~]+/g;
/** Names are never escaped, so a name may not hold anything that would end it or be trimmed. */
const BAD_NAME = /[^\t -~\x80-\xff]|[;=]|^[ \t]|[ \t]$/;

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
  const maxCount = checkLimits(PARSE, given, options, OPTIONS);
  const decode = options?.decode ?? true;
  if (typeof decode !== 'boolean' && typeof decode !== 'function') {
    throw new TypeError(
      `${PARSE}: decode must be a boolean or a function, not ${typeName(decode)}`,
    );
  }
  let pairs: string[] | undefined;
  if (typeof given === 'string') pairs = readLine(unfold(given), pairs, maxCount, decode === true);
  else for (const line of given) pairs = readLine(unfold(line), pairs, maxCount, decode === true);
  pairs ??= [];
  if (typeof decode === 'function') {
    for (let at = 1; at < pairs.length; at += 2) pairs[at] = tryDecode(decode, pairs[at]);
  }
  return adoptPairs<string>(pairs);
}

/**
 * A Cookie value that {@link parseCookies} reads back whole. Values are percent-encoded where
 * needed. A name with `;`, `=`, a control character or outer spaces is a `TypeError`.
 *
 * @example
 * ```js
 * stringifyCookies({ id: [1, 2], note: 'a; b' }); // 'id=1; id=2; note=a%3B%20b'
 * ```
 */
export function stringifyCookies<T = never>(pairs: QueryInit | ObjectOf<T, QueryProperty>): string {
  const method = 'stringifyCookies';
  const texts = collectTexts(method, pairs);
  let line = '';
  for (let at = 0; at < texts.length; at += 2) {
    const name = texts[at];
    const text = texts[at + 1];
    const bad = name.search(BAD_NAME);
    if (bad >= 0) {
      // The rest of the name stays out of the message, in case it is a secret value.
      const where = `${quoteKey(name[bad])} after ${quoteKey(name.slice(0, bad))}`;
      throw new TypeError(`${method}: a cookie's name cannot hold ${where}`);
    }
    // The server that set a value in quotes expects them back.
    const value =
      text.length > 1 && text.startsWith('"') && text.endsWith('"')
        ? `"${escapeText(method, name, text.slice(1, -1), ESCAPED)}"`
        : escapeText(method, name, text, ESCAPED);
    if (at > 0) line += '; ';
    line += name === '' && value !== '' ? value.replaceAll('=', '%3D') : `${name}=${value}`;
  }
  return line;
}
