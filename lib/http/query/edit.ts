import type { Charset } from '../../core/encoding';
import type { ObjectOf } from '../../core/input';
import { readLimit } from '../../core/limits';
import { throwOnUnknownOptions } from '../../core/options';
import { typeName } from '../../support/describe';
import type { Change } from '../changes';
import { type Edit, editFields, type Syntax } from '../edit';
import { indexOrEnd } from '../fields/tokens';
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

/** Text with fields before any `?`, that does not start as a path or a whole URL does. */
const BARE_QUERY = /^(?!\.{0,2}\/|[a-z][a-z\d+.-]*:\/)[^?#=&]*[=&]/i;

function decode(text: string, charset: Charset | undefined): string {
  if (charset === undefined && !ENCODED.test(text)) return text;
  return (splitIn(charset, `=${text}`, 1) as string[])[1];
}

const keyOf = (field: string): string => field.slice(0, indexOrEnd(field, '=', 0));

class QuerySyntax implements Syntax {
  readonly valueText = queryValueText;

  constructor(private readonly style: Style) {}

  nameOf(field: string): string {
    return decode(keyOf(field), this.style.charset);
  }

  valueOf(field: string): string {
    return decode(field.slice(indexOrEnd(field, '=', 0) + 1), this.style.charset);
  }

  write(name: string, value: string, old: string | undefined): string {
    const field = writePairs(METHOD, [name, value], this.style);
    return old === undefined ? field : keyOf(old) + field.slice(field.indexOf('='));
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

function fieldsOf(query: string, options: ParseQueryOptions | undefined): string[] {
  const maxFields = readLimit(METHOD, 'maxFields', options?.maxFields, MAX_QUERY_FIELDS);
  checkSize(METHOD, query, readLimit(METHOD, 'maxBytes', options?.maxBytes, MAX_QUERY_BYTES));
  const fields: string[] = [];
  for (let start = 0, end: number; start < query.length; start = end + 1) {
    end = indexOrEnd(query, '&', start);
    if (end > start && fields.push(query.slice(start, end)) > maxFields) {
      throw tooManyFields(METHOD, maxFields);
    }
  }
  return fields;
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
  const fields = fieldsOf(text.slice(start + 1, end), options);
  const edited = editFields(METHOD, fields, changes, new QuerySyntax(styleOf(METHOD, options)));
  if (edited === undefined) return text;
  const query = edited.length === 0 ? '' : `?${edited.join('&')}`;
  return text.slice(0, start) + query + text.slice(end);
}
