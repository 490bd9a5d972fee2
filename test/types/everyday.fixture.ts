import type http from 'node:http';
import {
  CIMultiDict,
  hdrs,
  HeaderMap,
  istr,
  KeyError,
  LimitError,
  MultiDict,
  OrigHeaderMap,
  parseQuery,
  QueryDict,
  stringifyQuery,
} from 'multidict-native';
import * as collections from 'multidict-native/collections';
import { stringifyCookies } from 'multidict-native/fields';
import * as pesto from 'multidict-native/pesto';
import * as werkzeug from 'multidict-native/werkzeug';
import { is } from './exact.fixture';

// An object typed by an interface.
interface Search {
  q: string;
  page?: number;
  tags: string[];
}
interface Nested {
  filter: { size: string };
}
declare const search: Search;
declare const nested: Nested;
export const headers: HeaderMap = new HeaderMap(search);
export const query: QueryDict<true> = new QueryDict(search, { mutable: true });
headers.merge(search);
stringifyQuery(search);
stringifyCookies(search);
export const made = [
  new MultiDict(search),
  new CIMultiDict<string | number | string[]>(search),
  new pesto.MultiDict(search),
  new werkzeug.MultiDict(search),
  new werkzeug.TypeConversionDict(search),
  new collections.ImmutableDict(search),
  new collections.ListDict(search),
];
is<HeaderMap>()(new HeaderMap({ a: '1' }));
is<MultiDict<number>>()(new MultiDict({ a: 1 }));
// @ts-expect-error An object has no one spelling in a query.
stringifyQuery(nested);
// @ts-expect-error Nor in a header.
new HeaderMap(nested);
// @ts-expect-error Nor in a QueryDict.
new QueryDict(nested);
// @ts-expect-error A literal's values are checked.
new MultiDict<string>({ a: 1 });
// @ts-expect-error A promise holds no pairs.
new MultiDict(Promise.resolve(search));
// @ts-expect-error Nor does a date.
new MultiDict(new Date());

// What runs compiles, and what throws does not.
is<string | undefined>()(query.get(istr('q')));
export const found = [
  query.has(istr('q')),
  query.getone(istr('q')),
  query.getlist(istr('q')),
  query.delete(istr('q')),
];
is<number | undefined>()(new werkzeug.MultiDict({ a: 1 }).get(istr('a')));
is<string[] | undefined>()(new collections.ListDict({ a: 'xy' }).get('a'));
is<number[] | undefined>()(
  new collections.ListDict([
    ['a', 1],
    ['a', 2],
  ]).get('a'),
);
is<number[] | undefined>()(new collections.ListDict({ a: [1] }).get('a'));
// @ts-expect-error A string is not a list of values.
query.setlist('a', 'xy');
// @ts-expect-error Likewise.
new werkzeug.MultiDict<string, string>().setlist('a', 'xy');
// @ts-expect-error Likewise.
new collections.ListDict<string, string>().set('a', 'xy');
// @ts-expect-error Nor a list of names.
new OrigHeaderMap('Host');
// @ts-expect-error Likewise.
headers.redacted('Host');
// @ts-expect-error Nor of keys.
new MultiDict().keys().union('ab');

// A code is known to the editor, and a subclass may still have its own.
type Literal<T> = T extends string
  ? string extends T
    ? never
    : T extends `ERR${string}`
      ? T
      : never
  : never;
declare const known: Literal<LimitError['code']>;
is<'ERR_MULTIDICT_LIMIT'>()(known);
export class Missing extends KeyError {
  override readonly code: string = 'MISSING';
}

// The spellings that the manual shows.
new Headers(headers.toJSON());
new URLSearchParams(parseQuery('a=1').toJSON());
export const set = (res: http.ServerResponse) =>
  res.setHeader(`${hdrs.CONTENT_TYPE}`, 'text/plain');
