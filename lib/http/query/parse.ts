import { overLimit, readLimit } from '../../core/limits';
import { readFlag, warnOnce, warnOnUnknownOptions } from '../../core/options';
import { adoptPairs, type MultiDict } from '../../core/multidict';
import { type Charset, charsetFor } from '../../core/encoding';
import { formScanners } from '../../engine';
import { type Bytes, bytesOf } from '../../engine/bytes';
import { AMPERSAND, EQUALS, PERCENT, PLUS } from '../../engine/grammar';
import { WORDS_PER_PAIR } from '../../engine/layout';
import { outputFor } from '../../engine/output';
import { queryIn } from '../messages/url';
import type { RequestWrapper } from '../messages/wrappers';
import { typeName } from '../../support/describe';
import { keptText, MAX_SHARED_TEXT, slicer } from '../../support/slices';
import { codeAt, lengthOf } from '../../support/text';
import { refuseCodePage, savedQuery } from './saved';

/** How to read a query. Input over a limit is a {@link LimitError}; `Infinity` lifts it. */
export interface ParseQueryOptions {
  /** The WHATWG label of the encoding that the bytes and escapes are in. Default: UTF-8. */
  readonly encoding?: string;
  /** The most fields; empty segments do not count. Default: 10,000. */
  readonly maxFields?: number;
  /** The most bytes; a string counts as its UTF-8. Default: 8 MiB. */
  readonly maxBytes?: number;
}

/** How to read a query that may come from a file. */
export interface QueryTextOptions extends ParseQueryOptions {
  /**
   * Reads a query that a person saved: with a byte-order mark, in UTF-16, within a URL, or with
   * quotes, white space or line ends around it. Default: `false`.
   */
  readonly lenient?: boolean;
}

/** The names of {@link ParseQueryOptions}. */
export const QUERY_OPTIONS = ['encoding', 'maxFields', 'maxBytes'];

/** The names of {@link QueryTextOptions}. */
export const TEXT_OPTIONS = [...QUERY_OPTIONS, 'lenient'];

/** The default of {@link ParseQueryOptions.maxFields}. */
export const MAX_QUERY_FIELDS = 10_000;
/** The default of {@link ParseQueryOptions.maxBytes}. */
export const MAX_QUERY_BYTES = 8 * 1024 * 1024;

/**
 * Up to this length, splitting a query with nothing to decode is faster than calling the engine.
 */
export const MAX_PLAIN_LENGTH = 64;

const METHOD = 'parseQuery';
const TOO_LARGE = 413;
const SLASH = 0x2f;
const QUESTION_MARK = 0x3f;
const LETTER_H = 0x68;
const FIELD = /(?=[^&])([^&=]*)=?([^&]*)/g;

/** Flags the characters with a meaning in a query. One lookup is faster than four comparisons. */
const IS_SPECIAL = new Uint8Array(0x80);
IS_SPECIAL[PERCENT] = IS_SPECIAL[AMPERSAND] = IS_SPECIAL[PLUS] = IS_SPECIAL[EQUALS] = 1;

/**
 * Splits a query that has nothing to decode. Returns `undefined` if it finds something to decode.
 */
function splitPlain(query: string, isQuery: boolean): string[] | undefined {
  const length = lengthOf(query);
  const pairs: string[] = [];
  const hasQuestionMark = isQuery && length > 0 && codeAt(query, 0) === QUESTION_MARK;
  for (let at = hasQuestionMark ? 1 : 0; at < length; at++) {
    const start = at;
    let keyEnd = -1;
    for (; at < length; at++) {
      const code = codeAt(query, at);
      if (code < 0x80 && IS_SPECIAL[code] === 0) continue;
      if (code === AMPERSAND) break;
      if (code !== EQUALS) return undefined;
      if (keyEnd < 0) keyEnd = at;
    }
    if (at === start) continue;
    if (keyEnd < 0) keyEnd = at;
    // An indexed store is faster than `push` here, as `Table.append` explains.
    pairs[pairs.length] = query.slice(start, keyEnd);
    pairs[pairs.length] = query.slice(keyEnd + 1, at);
  }
  return pairs;
}

function splitShort(given: unknown, options: unknown, isQuery: boolean): string[] | undefined {
  // A query this short cannot exceed the default limits.
  const short =
    options === undefined && typeof given === 'string' && given.length <= MAX_PLAIN_LENGTH;
  return short ? splitPlain(given, isQuery) : undefined;
}

/**
 * Decodes with the engine, into flat keys and values. Returns `undefined` if there are too many.
 */
function split(input: string | Uint8Array, maxFields: number, utf8: boolean): string[] | undefined {
  // Every field but the last takes at least two characters, one of them its ampersand.
  const capacity = Math.min(maxFields, (input.length >>> 1) + 1);
  const out = outputFor(capacity * WORDS_PER_PAIR);
  const text = formScanners.decodeQuery(input, out, capacity, utf8);
  if (typeof text !== 'string') return undefined;
  const pairs = new Array<string>(out[0] * 2);
  const slice = text.length > MAX_SHARED_TEXT ? slicer(text) : undefined;
  for (let at = 0, span = 1; at < pairs.length; at += 2, span += WORDS_PER_PAIR) {
    const start = out[span];
    const keyEnd = out[span + 1];
    const end = out[span + 2];
    pairs[at] = slice ? slice(start, keyEnd) : text.slice(start, keyEnd);
    // For a field without `=`, the start is past the end, so the slice is empty.
    pairs[at + 1] = slice ? slice(keyEnd + 1, end) : text.slice(keyEnd + 1, end);
  }
  return pairs;
}

/** Splits to bytes first, then decodes each key and value by `charset`. */
function splitLegacy(
  input: string | Uint8Array,
  maxFields: number,
  charset: Charset,
): string[] | undefined {
  if (typeof input !== 'string' || !/[\x80-\uffff]/.test(input)) {
    return split(input, maxFields, false)?.map((bytes) =>
      charset.decode(Buffer.from(bytes, 'latin1')),
    );
  }
  const pairs: string[] = [];
  // Encoding and decoding UTF-8 replaces lone surrogates, as the engine does.
  for (const [, key, value] of Buffer.from(input).toString().matchAll(FIELD)) {
    if (pairs.length === maxFields * 2) return undefined;
    for (const piece of [key, value])
      pairs.push(decodeMixed(keptText(piece, input.length), charset));
  }
  return pairs;
}

/**
 * Decodes the ASCII runs of `piece` by `charset`. Its other characters are already decoded text.
 */
function decodeMixed(piece: string, charset: Charset): string {
  let text = '';
  let parts: string[] = [];
  for (const [, literal, ascii] of piece.matchAll(/([\x80-\uffff]*)([^\x80-\uffff]*)/g)) {
    parts.push(literal, (splitLegacy(`=${ascii}`, 1, charset) as string[])[1]);
    // Millions of short strings would take many times the memory of their text.
    if (parts.length === 1024) [text, parts] = [text + parts.join(''), []];
  }
  return text + parts.join('');
}

/** Decodes in `charset`, or else in UTF-8. Returns `undefined` if there are too many fields. */
export function splitIn(
  charset: Charset | undefined,
  input: string | Uint8Array,
  maxFields: number,
): string[] | undefined {
  return charset === undefined || charset.name === 'utf-8'
    ? split(input, maxFields, true)
    : splitLegacy(input, maxFields, charset);
}

/** Throws if a query has more than `maxBytes`. */
export function checkSize(method: string, input: string | Uint8Array, maxBytes: number): void {
  // A UTF-16 unit is one to three bytes, so most strings need no counting.
  const mayBeTooLong = typeof input === 'string' && input.length * 3 > maxBytes;
  if (input.length > maxBytes || (mayBeTooLong && Buffer.byteLength(input) > maxBytes)) {
    throw overLimit(method, 'bytes of fields', 'maxBytes', maxBytes, TOO_LARGE);
  }
}

/** The error for a query of more than `maxFields`. */
export function tooManyFields(method: string, maxFields: number): Error {
  return overLimit(method, 'fields', 'maxFields', maxFields, TOO_LARGE);
}

/** {@link decodeUrlencoded} for any input and options. */
function decodeChecked(
  method: string,
  given: unknown,
  options: QueryTextOptions | undefined,
  isQuery: boolean,
): string[] {
  const maxFields = readLimit(method, 'maxFields', options?.maxFields, MAX_QUERY_FIELDS);
  const maxBytes = readLimit(method, 'maxBytes', options?.maxBytes, MAX_QUERY_BYTES);
  const label = options?.encoding;
  const charset = label === undefined ? undefined : charsetFor(method, label);

  let input = typeof given === 'string' ? given : bytesOf(given);
  if (input === undefined) {
    throw new TypeError(`${method}: expected a string or bytes, not ${typeName(given)}`);
  }
  // The bound allows for UTF-16 and a URL around the query. Larger input is rejected below, unread.
  if (
    options !== undefined &&
    readFlag(method, options, 'lenient', false) &&
    input.length <= maxBytes * 4 + 1024
  ) {
    input = savedQuery(method, input);
    if (typeof input !== 'string' && charset === undefined) refuseCodePage(method, input);
  }
  if (isQuery && input.length > 0) {
    if (typeof input !== 'string') input = input[0] === QUESTION_MARK ? input.subarray(1) : input;
    else if (codeAt(input, 0) === QUESTION_MARK) input = input.slice(1);
  }
  checkSize(method, input, maxBytes);
  const pairs = splitIn(charset, input, maxFields);
  if (pairs !== undefined) return pairs;
  throw tooManyFields(method, maxFields);
}

/**
 * Decodes urlencoded text into a flat array of keys, each followed by its value.
 *
 * @param isQuery - Whether to skip one leading `?`, which in a form's body is text.
 */
export function decodeUrlencoded(
  method: string,
  given: unknown,
  options: QueryTextOptions | undefined,
  isQuery: boolean,
): string[] {
  return splitShort(given, options, isQuery) ?? decodeChecked(method, given, options, isQuery);
}

/** Warns if a program's text is a path or a whole URL, such as `req.url`, and not a query. */
export function warnOnUrl(
  method: string,
  text: unknown,
  options: QueryTextOptions | undefined,
): void {
  if (typeof text !== 'string' || options?.lenient) return;
  // One character rules out nearly every query, sooner than the pattern would.
  const first = lengthOf(text) > 0 ? codeAt(text, 0) : 0;
  if ((first !== SLASH && first !== LETTER_H) || !/^(?:\/.*\?|https?:\/\/)/.test(text)) return;
  const cause = 'the text is a URL, whose path becomes part of the first key';
  warnOnce(
    `${method}: ${cause}; pass the request, or a URL object, to parseQuery`,
    'MULTIDICT_URL_AS_QUERY',
  );
}

/** A query, or something that has one. */
type QuerySource =
  string | Bytes | URL | URLSearchParams | { readonly url?: string | undefined } | RequestWrapper;

function textIn(source: unknown, label: string | undefined): string | Buffer {
  const isDecoded = label !== undefined && typeName(source) === 'URLSearchParams';
  if (!isDecoded || charsetFor(METHOD, label).name === 'utf-8') return queryIn(METHOD, source);
  const cause = 'a URLSearchParams has been decoded as UTF-8 already';
  throw new TypeError(`${METHOD}: ${cause}; to use encoding, pass the request or the URL`);
}

/**
 * Parses a query by the WHATWG URL standard. Every field is kept, in order; brackets and `;` are text.
 *
 * @param query - A request of any framework, a `URL` or a `URLSearchParams`; or the query itself,
 *   as text or bytes, with or without its `?`. `null` and `undefined` are an empty query.
 * @example
 * ```js
 * parseQuery(req).get('page');
 * parseQuery('?tag=a&tag=b+c').getall('tag'); // ['a', 'b c']
 * ```
 */
export function parseQuery(
  query: QuerySource | null | undefined,
  options?: QueryTextOptions,
): MultiDict<string> {
  if (options !== undefined) warnOnUnknownOptions(METHOD, options, TEXT_OPTIONS);
  query ??= '';
  warnOnUrl(METHOD, query, options);
  const isText = typeof query === 'string' || bytesOf(query) !== undefined;
  const text = isText ? query : textIn(query, options?.encoding);
  return adoptPairs<string>(decodeUrlencoded(METHOD, text, options, isText));
}
