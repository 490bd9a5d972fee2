import type { Charset } from '../../core/encoding';
import type { ObjectOf } from '../../core/input';
import { readLimit } from '../../core/limits';
import { throwOnUnknownOptions } from '../../core/options';
import { PERCENT, PLUS } from '../../engine/grammar';
import { typeName } from '../../support/describe';
import { indexOrEnd } from '../../support/text';
import type { Change } from '../changes';
import { type Edit, editFields, type Syntax } from '../edit';
import { type QueryValueInput, queryValueText } from '../text-pairs';
import {
  checkSize,
  MAX_QUERY_BYTES,
  MAX_QUERY_FIELDS,
  type ParseQueryOptions,
  QUERY_OPTIONS,
  splitIn,
  tooManyFields,
} from './parse';
import {
  type StringifyQueryOptions,
  type Style,
  styleOf,
  WRITE_OPTIONS,
  writePairs,
} from './stringify';

const METHOD = 'editQuery';
const OPTIONS = [...new Set([...QUERY_OPTIONS, ...WRITE_OPTIONS])];

/** A character that decoding may change. */
const ENCODED = /[^ -$&-*,-~]/;

/** A character that some format escapes. */
const ESCAPED = /[^\w.-]/;

/** Text with fields before any `?`, that does not start as a path or a whole URL does. */
const BARE_QUERY = /^(?!\.{0,2}\/|[a-z][a-z\d+.-]*:\/)[^?#=&]*[=&]/i;

function decode(text: string, charset: Charset | undefined): string {
  if (charset === undefined && !ENCODED.test(text)) return text;
  return (splitIn(charset, `=${text}`, 1) as string[])[1];
}

const keyOf = (field: string): string => field.slice(0, indexOrEnd(field, '=', 0));

class QuerySyntax implements Syntax {
  readonly delimiter = '&';
  readonly separator = '&';
  readonly valueText = queryValueText;

  constructor(private readonly style: Style) {}

  skipToName(_: string, start: number): number {
    return start;
  }

  isLiteral(code: number): boolean {
    return this.style.charset === undefined && code < 0x80 && code !== PERCENT && code !== PLUS;
  }

  nameOf(field: string): string {
    return decode(keyOf(field), this.style.charset);
  }

  valueOf(field: string): string {
    return decode(field.slice(indexOrEnd(field, '=', 0) + 1), this.style.charset);
  }

  write(name: string, value: string, old: string | undefined): string {
    if (old === undefined) return writePairs(METHOD, [name, value], this.style);
    const isPlain = this.style.charset === undefined && !ESCAPED.test(value);
    return keyOf(old) + (isPlain ? `=${value}` : writePairs(METHOD, ['', value], this.style));
  }

  tooManyFields(maxFields: number): Error {
    return tooManyFields(METHOD, maxFields);
  }
}

function textOfUrl(url: unknown): string {
  if (typeof url === 'string') {
    if (!BARE_QUERY.test(url)) return url;
    throw new TypeError(`${METHOD}: a bare query would pass for a path; put ? before it`);
  }
  if (typeName(url) === 'URL') return (url as URL).href;
  const advice = 'of a request, pass its url or its originalUrl';
  throw new TypeError(`${METHOD}: expected a string or a URL, not ${typeName(url)}; ${advice}`);
}

/**
 * Changes the named fields in the query of a URL, and keeps every other byte. Names are compared
 * decoded, and new values are escaped as by {@link stringifyQuery}.
 *
 * @param url - A whole URL, a path such as `req.url`, a query with its `?`, or a `URL`. `undefined`,
 *   which only the type of `req.url` allows, is a `TypeError`.
 * @param changes - Each name's new value, or several in an array. `null` and `[]` remove the name,
 *   and `undefined` leaves it alone. Or a function that changes the dictionary that it is given.
 * @example
 * ```js
 * editQuery('/find?raw&ids=3,4&page=1#top', { page: 2 }); // '/find?raw&ids=3,4&page=2#top'
 * editQuery(url, (query) => query.delete('tag', 'a'));
 * ```
 */
export function editQuery<T = never>(
  url: string | URL | undefined,
  changes: Edit<QueryValueInput> | ObjectOf<T, Change<QueryValueInput>>,
  options?: ParseQueryOptions & StringifyQueryOptions,
): string {
  if (options !== undefined) throwOnUnknownOptions(METHOD, options, OPTIONS);
  const text = textOfUrl(url);
  const end = indexOrEnd(text, '#', 0);
  const start = Math.min(indexOrEnd(text, '?', 0), end);
  const query = text.slice(start + 1, end);
  const maxFields = readLimit(METHOD, 'maxFields', options?.maxFields, MAX_QUERY_FIELDS);
  checkSize(METHOD, query, readLimit(METHOD, 'maxBytes', options?.maxBytes, MAX_QUERY_BYTES));
  const syntax = new QuerySyntax(styleOf(METHOD, options));
  const edited = editFields(METHOD, query, changes, syntax, maxFields);
  if (edited === undefined) return text;
  return text.slice(0, start) + (edited && `?${edited}`) + text.slice(end);
}
