import type http from 'node:http';
import {
  editQuery,
  flatten,
  HeaderMap,
  parseQuery,
  QueryDict,
  stringifyQuery,
} from 'multidict-native';
import { editCookies, stringifyCookies } from 'multidict-native/fields';
import { is } from './exact.fixture';

interface Filter {
  page?: number;
  tag: string[] | null;
  since: Date;
}
declare const filter: Filter;
declare const req: http.IncomingMessage;
declare const headers: HeaderMap;

is<string>()(editQuery(req.url, filter));
editQuery(
  new URL('http://h/'),
  { a: null, b: [1, 'x'], c: undefined },
  { format: 'rfc3986', maxFields: 1 },
);
editQuery('?', new Map([['a', null]]));
editQuery('?', parseQuery('a'));
editQuery('?', (query) => query.retain((value, key) => value.length > key.length).delete('a', 'b'));
editCookies(req.headers.cookie, (jar) => jar.set('a', '1'), { decode: false });
editCookies(headers.getAll('Cookie'), { a: null });
// @ts-expect-error Only the caller knows which of a request's URLs is meant.
editQuery(req, {});
// @ts-expect-error A value is no object.
editQuery('?', { a: { b: 1 } });
// @ts-expect-error An edit is never lenient.
editQuery('?', {}, { lenient: true });
// @ts-expect-error A cookie takes no date.
editCookies('', filter);

headers.update(filter, { A: null });
headers.redacted([/^x-/, 'A']);
headers.remove('A', '1');
// @ts-expect-error Only a string picks a pair, and any other value would remove them all.
headers.delete('Age', 1);
// @ts-expect-error Only `update` removes.
headers.extend({ A: null });

stringifyCookies({ a: 1 }, { encode: false });
stringifyQuery({ a: new Date(), b: [new URL('http://h/')] });
stringifyQuery(flatten({ a: { b: new Date() } }));
new QueryDict({ a: new Date() }).copy().set('b', new Date()).delete('b', '');
