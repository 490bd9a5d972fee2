import {
  CIMultiDict,
  CIMultiDictProxy,
  hdrs,
  HeaderMap,
  istr,
  type ItemsView,
  type KeysView,
  MultiDict,
  MultiDictProxy,
  parseQuery,
  stringifyQuery,
  type ValuesView,
} from 'multidict-native';
import { type IncomingMessage, request, type ServerResponse } from 'node:http';
import type { Http2ServerRequest, Http2ServerResponse } from 'node:http2';
import { is } from './exact.fixture';

const numbers = new MultiDict([['a', 1]]);
is<MultiDict<number>>()(numbers);
is<MultiDict<number>>()(new MultiDict(new Map([['a', 1]])));
is<CIMultiDict<string>>()(new CIMultiDict({ a: 'x' }).copy());
is<CIMultiDict<number>>()(new CIMultiDict(numbers));
is<MultiDictProxy<number>>()(new MultiDictProxy(numbers));
is<number | undefined>()(numbers.get(istr('a')));
is<number | null>()(numbers.getone('a', null));
is<number[]>()(numbers.getall('a'));
is<[string, number][]>()([...numbers]);
is<Set<string>>()(numbers.keys().union(['b']));
is<Record<string, number[]>>()(numbers.toDict({ flat: false }));
// @ts-expect-error
numbers.add('a', 'text');
// @ts-expect-error
numbers.get(1);
// @ts-expect-error
new MultiDictProxy(numbers).add('a', 1);
// @ts-expect-error
new CIMultiDictProxy(numbers);

is<string[]>()([...numbers.keys().reversed()]);
is<number[]>()([...new MultiDictProxy(numbers).values().reversed()]);
is<[string, number][]>()([...numbers.items().reversed()]);
is<Set<string>>()(new Set(numbers.keys()));
is<number[]>()(Array.from(numbers.values()));
is<Map<string, number>>()(new Map(numbers.items()));

// A subclass's own views need no `reversed`.
declare const ownKeys: Omit<KeysView, 'reversed'>;
declare const ownValues: Omit<ValuesView<number>, 'reversed'>;
declare const ownItems: Omit<ItemsView<number>, 'reversed'>;
class OwnViews extends MultiDict<number> {
  override keys(): KeysView {
    return ownKeys;
  }
  override values(): ValuesView<number> {
    return ownValues;
  }
  override items(): ItemsView<number> {
    return ownItems;
  }
}
new MultiDictProxy<number>(new OwnViews());

is<MultiDict<string>>()(parseQuery(Buffer.from('a=1')));
stringifyQuery({ a: [1, 'b'], c: true });
new URLSearchParams(parseQuery('a=1'));
// @ts-expect-error
stringifyQuery({ a: { nested: 1 } });

declare const req: IncomingMessage | Http2ServerRequest;
declare const res: ServerResponse | Http2ServerResponse;
const headers = HeaderMap.fromIncoming(req);
is<string | undefined>()(headers.get(hdrs.CONTENT_TYPE));
new HeaderMap(req.headers).applyTo(res);
new HeaderMap(res.getHeaders());
new HeaderMap(headers.toFetch());
new HeaderMap(headers.toJSON());
request({ headers: headers.toOutgoing() });
