import { type Charset, charsetFor } from '../core/charset';
import { quoteKey, typeName } from '../core/describe';
import { type Key, keyText, textOf } from '../core/istr';
import { checkOptions } from '../core/limits';
import { forEachPair } from '../core/pairs';

/** A value that has one obvious spelling in a query. */
export type QueryValue = Key | number | bigint | boolean;

/** Pairs, a `Map`, a dictionary or an object. An array is a repeated field. */
export type QueryInit =
  | Iterable<readonly [Key, QueryValue | readonly QueryValue[]]>
  | Readonly<Record<string, QueryValue | readonly QueryValue[]>>;

/** How to write a query. */
export interface StringifyQueryOptions {
  /** The WHATWG label of the encoding to write. A character that it lacks throws. Default: UTF-8. */
  readonly encoding?: string;
  /** How to write a space. Default: `+`. */
  readonly space?: '+' | '%20';
  /**
   * More ASCII characters to leave unescaped, such as `/:`. Those that would change how the query
   * is read back, and control characters, are refused: `&`, `=`, `+`, `%`, `#` and the space.
   */
  readonly safe?: string;
}

/** For each byte, its escape, or `undefined` if it stands as it is. */
export type Escapes = readonly (string | undefined)[];

/** What the WHATWG serializer leaves alone besides letters and digits. */
const UNRESERVED = '*-._';

let hex: readonly string[] | undefined;
let standard: Escapes | undefined;

/**
 * The escapes that spare letters, digits, `unreserved` and the caller's `safe` characters.
 *
 * @param space - What a space becomes.
 */
export function escapesFor(
  method: string,
  unreserved: string,
  space: unknown,
  safe: unknown,
): Escapes {
  if (space !== '+' && space !== '%20')
    throw new TypeError(`${method}: space must be '+' or '%20'`);
  if (typeof safe !== 'string') {
    throw new TypeError(`${method}: safe must be a string, not ${typeName(safe)}`);
  }
  const unsafe = /[^!-~]|[&=+%#]/.exec(safe);
  if (unsafe !== null) {
    const cause = 'the query would not read back as it was written';
    throw new TypeError(`${method}: safe cannot hold ${quoteKey(unsafe[0])}: ${cause}`);
  }
  hex ??= Array.from({ length: 256 }, (_, byte) =>
    `%${byte.toString(16).padStart(2, '0')}`.toUpperCase(),
  );
  const escapes: (string | undefined)[] = hex.slice();
  escapes.fill(undefined, 0x30, 0x3a).fill(undefined, 0x41, 0x5b).fill(undefined, 0x61, 0x7b);
  for (const mark of unreserved + safe) escapes[mark.charCodeAt(0)] = undefined;
  escapes[0x20] = space;
  return escapes;
}

/** Escapes text as UTF-8, with U+FFFD for a lone surrogate. Plain text is returned as it is. */
function escapeUtf8(text: string, escapes: Escapes): string {
  const high = escapes as readonly string[];
  let result = '';
  let copied = 0;
  for (let at = 0; at < text.length; at++) {
    let point = text.charCodeAt(at);
    if (point < 0x80) {
      const escape = escapes[point];
      if (escape === undefined) continue;
      result += text.slice(copied, at) + escape;
    } else {
      result += text.slice(copied, at);
      point = text.codePointAt(at) as number;
      if (point > 0xffff) {
        at++;
        result += high[0xf0 | (point >> 18)] + high[0x80 | ((point >> 12) & 0x3f)];
      } else if (point >= 0x800) {
        if (point >= 0xd800 && point <= 0xdfff) point = 0xfffd;
        result += high[0xe0 | (point >> 12)];
      }
      result += high[point < 0x800 ? 0xc0 | (point >> 6) : 0x80 | ((point >> 6) & 0x3f)];
      result += high[0x80 | (point & 0x3f)];
    }
    copied = at + 1;
  }
  return copied === 0 ? text : result + text.slice(copied);
}

function valueText(method: string, key: string, value: unknown): string {
  const text = textOf(value);
  if (text !== undefined) return text;
  if (['number', 'bigint', 'boolean'].includes(typeof value)) return String(value);
  const wanted = 'a string, a number or a boolean';
  throw new TypeError(
    `${method}: the value of ${quoteKey(key)} must be ${wanted}, not ${typeName(value)}`,
  );
}

/** Writes every pair of `input`, in `charset` or else in UTF-8. */
export function serializePairs(
  method: string,
  input: unknown,
  escapes: Escapes,
  charset: Charset | undefined,
): string {
  const escape = (key: string, text: string): string => {
    if (charset === undefined || charset.name === 'utf-8') return escapeUtf8(text, escapes);
    const bytes = charset.encode(text);
    if (bytes === undefined) {
      throw new RangeError(
        `${method}: ${charset.name} lacks a character of the field ${quoteKey(key)}`,
      );
    }
    return Array.from(bytes, (byte) => escapes[byte] ?? String.fromCharCode(byte)).join('');
  };

  let query = '';
  const write = (key: string, value: unknown): void => {
    const field = `${escape(key, key)}=${escape(key, valueText(method, key, value))}`;
    query = query === '' ? field : `${query}&${field}`;
  };
  forEachPair(method, input, (given, value) => {
    const key = keyText(method, given);
    if (!Array.isArray(value)) write(key, value);
    else for (const one of value) write(key, one);
  });
  // A reader would take a leading `?`, which `safe` can let through, for the query's delimiter.
  return escapes[0x3f] === undefined && query.startsWith('?') ? `%3F${query.slice(1)}` : query;
}

/**
 * Writes a query string by the WHATWG URL standard, without a leading `?`.
 *
 * @example
 * ```js
 * stringifyQuery({ tag: ['a', 'b c'], page: 2 }); // 'tag=a&tag=b+c&page=2'
 * ```
 */
export function stringifyQuery(pairs: QueryInit, options?: StringifyQueryOptions): string {
  const method = 'stringifyQuery';
  checkOptions(method, options);
  const { encoding, space = '+', safe = '' } = options ?? {};
  const escapes =
    space === '+' && safe === ''
      ? (standard ??= escapesFor(method, UNRESERVED, space, safe))
      : escapesFor(method, UNRESERVED, space, safe);
  const charset = encoding === undefined ? undefined : charsetFor(method, encoding);
  return serializePairs(method, pairs, escapes, charset);
}
