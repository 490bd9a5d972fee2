import type { ObjectOf } from '../../core/input';
import { warnOnce, warnOnUnknownOptions } from '../../core/options';
import {
  collectTexts,
  type QueryInput,
  type QueryPropertyInput,
  queryValueText,
} from '../text-pairs';
import { type Charset, charsetFor } from '../../core/encoding';
import { bufferOf } from '../../engine/bytes';
import { quoteKey, typeName } from '../../support/describe';
import { codeAt, lengthOf } from '../../support/text';

/** How to write a query. */
export interface StringifyQueryOptions {
  /** The WHATWG label of the encoding to write. A character that it lacks throws. Default: UTF-8. */
  readonly encoding?: string;
  /**
   * `'form'` follows the WHATWG standard. `'rfc3986'` escapes everything but letters, digits and
   * `-._~`, which is what AWS's SigV4 and OAuth 1 sign. Default: `'form'`.
   */
  readonly format?: 'form' | 'rfc3986';
  /** How to write a space. Default: `+`, or `%20` in the format `'rfc3986'`. */
  readonly space?: '+' | '%20';
  /**
   * More ASCII characters to leave unescaped, such as `/:`. Those that would change how the query
   * is read back, and control characters, are refused: `&`, `=`, `+`, `%`, `#` and the space.
   */
  readonly safe?: string;
}

/** The names of {@link StringifyQueryOptions}. */
export const WRITE_OPTIONS = ['encoding', 'format', 'space', 'safe'];

/** For each byte, the one character written for it, or 0 if it is escaped. */
export type Escapes = Uint8Array;

/** How keys and values are written. Without a `charset`, they are written in UTF-8. */
export interface Style {
  readonly escapes: Escapes;
  readonly charset: Charset | undefined;
}

/** What the WHATWG serializer leaves alone besides letters and digits. */
const FORM_UNRESERVED = '*-._';
/** The same for RFC 3986 (section 2.3), and for Python's `quote`. */
export const RFC3986_UNRESERVED = '-._~';
const ALPHANUMERIC = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';

/** The size of the shared output buffer. A query that might not fit gets a buffer of its own. */
const SCRATCH_BYTES = 64 * 1024;

let scratch: Buffer | undefined;
let defaultStyle: Style | undefined;

/**
 * The escape table that leaves letters, digits, `unreserved` and `safe` unescaped.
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
  const escapes = new Uint8Array(256);
  for (const character of ALPHANUMERIC + unreserved + safe) {
    escapes[character.charCodeAt(0)] = character.charCodeAt(0);
  }
  if (space === '+') escapes[0x20] = 0x2b;
  return escapes;
}

function writeEscape(out: Buffer, at: number, byte: number): number {
  out[at] = 0x25;
  out[at + 1] = ALPHANUMERIC.charCodeAt(byte >> 4);
  out[at + 2] = ALPHANUMERIC.charCodeAt(byte & 0xf);
  return at + 3;
}

/** Escapes a code point beyond ASCII as UTF-8, with U+FFFD for a lone surrogate. */
function writeUtf8(out: Buffer, at: number, point: number): number {
  if (point >= 0xd800 && point <= 0xdfff) point = 0xfffd;
  let rest = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  at = writeEscape(out, at, ((0xff80 >> rest) & 0xff) | (point >> (6 * rest)));
  while (rest-- > 0) at = writeEscape(out, at, 0x80 | ((point >> (6 * rest)) & 0x3f));
  return at;
}

/**
 * Escapes and joins keys and values. Unless `utf8` is set, they have one character per byte. The
 * output goes to a buffer, because appending to a string would take 32 bytes of heap per escape.
 */
function join(texts: readonly string[], escapes: Escapes, utf8: boolean): string {
  // A UTF-16 unit is at most three escapes.
  let maxLength = 0;
  for (let piece = 0; piece < texts.length; piece++) maxLength += lengthOf(texts[piece]) * 9 + 1;
  const out =
    maxLength <= SCRATCH_BYTES
      ? (scratch ??= Buffer.allocUnsafeSlow(SCRATCH_BYTES))
      : Buffer.allocUnsafeSlow(
          texts.reduce((sum, text) => sum + Buffer.byteLength(text) * 3 + 1, 0),
        );
  let at = 0;
  for (let piece = 0; piece < texts.length; piece++) {
    if (piece > 0) out[at++] = piece & 1 ? 0x3d : 0x26;
    const text = texts[piece];
    for (let i = 0, length = lengthOf(text); i < length; i++) {
      const unit = codeAt(text, i);
      const plain = unit < 0x80 ? escapes[unit] : 0;
      if (plain !== 0) {
        out[at++] = plain;
      } else if (unit < 0x80 || !utf8) {
        at = writeEscape(out, at, unit);
      } else {
        const point = text.codePointAt(i) as number;
        if (point > 0xffff) i++;
        at = writeUtf8(out, at, point);
      }
    }
  }
  return out.toString('latin1', 0, at);
}

/** Each key and value as its bytes in `charset`, one character per byte. */
function encodeAll(method: string, texts: readonly string[], charset: Charset): string[] {
  return texts.map((text, at) => {
    const bytes = charset.encode(text);
    if (bytes !== undefined) return bufferOf(bytes).toString('latin1');
    const field = quoteKey(texts[at & ~1]);
    const error = new RangeError(
      `${method}: ${charset.name} lacks a character of the field ${field}`,
    );
    throw Object.assign(error, { code: 'ERR_MULTIDICT_ENCODING' });
  });
}

/** The style that these options ask for. The caller checks for unknown options. */
export function styleOf(method: string, options: StringifyQueryOptions | undefined): Style {
  defaultStyle ??= { escapes: escapesFor(method, FORM_UNRESERVED, '+', ''), charset: undefined };
  if (options === undefined) return defaultStyle;
  const { encoding, format = 'form', space = format === 'form' ? '+' : '%20', safe = '' } = options;
  if (format !== 'form' && format !== 'rfc3986') throw new TypeError(badFormat(method));
  const isUsual = format === 'form' && space === '+' && safe === '';
  const unreserved = format === 'form' ? FORM_UNRESERVED : RFC3986_UNRESERVED;
  return {
    escapes: isUsual ? defaultStyle.escapes : escapesFor(method, unreserved, space, safe),
    charset: encoding === undefined ? undefined : charsetFor(method, encoding),
  };
}

function badFormat(method: string): string {
  return `${method}: format must be 'form' or 'rfc3986'`;
}

/** Writes a flat array of keys and values. */
export function writePairs(method: string, texts: string[], { escapes, charset }: Style): string {
  const utf8 = charset === undefined || charset.name === 'utf-8';
  if (!utf8) texts = encodeAll(method, texts, charset);
  const query = join(texts, escapes, utf8);
  // `safe` can let a leading `?` through, which a parser would skip as the query's delimiter.
  return escapes[0x3f] !== 0 && query.startsWith('?') ? `%3F${query.slice(1)}` : query;
}

/**
 * Writes a query string by the WHATWG URL standard, without a leading `?`.
 *
 * @example
 * ```js
 * stringifyQuery({ tag: ['a', 'b c'], page: 2 }); // 'tag=a&tag=b+c&page=2'
 * ```
 */
export function stringifyQuery<T = never>(
  pairs: QueryInput | ObjectOf<T, QueryPropertyInput>,
  options?: StringifyQueryOptions,
): string {
  const method = 'stringifyQuery';
  if (options !== undefined) {
    warnOnUnknownOptions(method, options, WRITE_OPTIONS);
    // These are qs's names, which programs have been able to pass for no more than a warning.
    if (['RFC1738', 'RFC3986'].includes(options.format as string)) {
      warnOnce(badFormat(method));
      options = { ...options, format: 'form' };
    }
  }
  const style = styleOf(method, options);
  return writePairs(method, collectTexts(method, pairs, queryValueText), style);
}
