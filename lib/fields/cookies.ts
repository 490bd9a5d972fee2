// Cookies have a grammar of their own (RFC 6265), in which a quote never hides a semicolon.
import type { ObjectOf } from '../core/input';
import { adoptPairs, type MultiDict } from '../core/multidict';
import { collectTexts, type QueryInit, type QueryProperty } from '../core/texts';
import { hexDigit } from '../engine/grammar';
import { quoteKey, typeName } from '../support/describe';
import { codeAt } from '../support/text';
import { escapeText } from './escape';
import { type HeaderLimits, LIMIT_OPTIONS, tooManyMembers } from './limits';
import { type FieldLines, linesOf, roomFor } from './lines';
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

/** All but RFC 6265's `cookie-octet`, and the percent sign. */
const ESCAPED = /[^!#$&-+\--:<-[\]-~]+/g;
/** A name is never decoded, so it can hold only what stays a name as it is. */
const BAD_NAME = /[^\t -~\x80-\xff]|[;=]|^[ \t]|[ \t]$/;

function orAsSent(decode: (value: string) => string, value: string): string {
  try {
    return decode(value);
  } catch {
    return value;
  }
}

/** Decodes ASCII here, sooner than `decodeURIComponent` is called, and far sooner than it throws. */
function percentDecoded(value: string): string {
  let decoded = '';
  let done = 0;
  for (let at = value.indexOf('%'); at >= 0; at = value.indexOf('%', done)) {
    if (at + 2 >= value.length) return value;
    const byte = (hexDigit(codeAt(value, at + 1)) << 4) | hexDigit(codeAt(value, at + 2));
    if (byte < 0) return value;
    if (byte > 0x7f) return orAsSent(decodeURIComponent, value);
    decoded += value.slice(done, at) + String.fromCharCode(byte);
    done = at + 3;
  }
  return decoded + value.slice(done);
}

/** Gives `pairs`, or a new array, with the cookies of one line at its end. */
function readLine(
  line: string,
  pairs: string[] | undefined,
  most: number,
  decodes: boolean,
): string[] | undefined {
  // Each mark is sought again only once it has been passed, which keeps the time linear.
  let equals = -1;
  let percent = decodes ? -1 : line.length;
  for (let start = 0, end: number; start < line.length; start = end + 1) {
    end = indexOrEnd(line, ';', start);
    if (equals < start) equals = indexOrEnd(line, '=', start);
    const named = equals < end;
    const from = named ? equals + 1 : start;
    const value = trimmedSlice(line, from, end);
    if (!named && value === '') continue;
    if ((pairs?.length ?? 0) === most * 2) throw tooManyMembers(PARSE, most);
    if (percent < from) percent = indexOrEnd(line, '%', from);
    const name = named ? trimmedSlice(line, start, equals) : '';
    const decoded = percent < end ? percentDecoded(value) : value;
    // Pushing to an empty array would reserve room for seventeen.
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
  const most = roomFor(PARSE, given, options, OPTIONS);
  const decode = options?.decode ?? true;
  if (typeof decode !== 'boolean' && typeof decode !== 'function') {
    throw new TypeError(
      `${PARSE}: decode must be a boolean or a function, not ${typeName(decode)}`,
    );
  }
  let pairs: string[] | undefined;
  if (typeof given === 'string') pairs = readLine(given, pairs, most, decode === true);
  else for (const line of given) pairs = readLine(line, pairs, most, decode === true);
  pairs ??= [];
  if (typeof decode === 'function') {
    for (let at = 1; at < pairs.length; at += 2) pairs[at] = orAsSent(decode, pairs[at]);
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
      // What follows may be a value, given as a name by mistake.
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
