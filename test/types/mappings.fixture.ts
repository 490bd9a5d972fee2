import { MultiDict as CoreMultiDict, QueryDict } from 'multidict-native';
import * as collections from 'multidict-native/collections';
import * as pesto from 'multidict-native/pesto';
import * as werkzeug from 'multidict-native/werkzeug';
import type { IncomingMessage } from 'node:http';
import { is } from './exact.fixture';

const query = new QueryDict('a=1');
is<string | undefined>()(query.get('a'));
is<string[]>()(query.copy().set('a', 2).pop('a'));
new QueryDict('a=1', { mutable: true }).appendlist('a', 'b');
new QueryDict(query.toJSON()).copy().update(query);
const eitherKind: QueryDict[] = [query, query.copy()];
// @ts-expect-error
eitherKind[0].set('a', '2');
// @ts-expect-error
query.clear();
// @ts-expect-error
new QueryDict('a=1', { mutable: false }).pop('a');

declare const request: IncomingMessage;
const args = werkzeug.requestArgs(request);
is<number>()(args.get('page', 1, Number));
is<number | undefined>()(args.get('page', undefined, Number));
is<number[]>()(args.getlist('id', Number));
is<Record<string, string[]>>()(args.toDict({ flat: false }));
args.copy().add('a', 'b');
// @ts-expect-error
args.add('a', 'b');

is<number>()(new werkzeug.MultiDict({ a: [1, 2], b: 3 }).getone('a'));
is<number>()(new werkzeug.MultiDict([['a', 1]]).getone('a'));
is<number>()(new werkzeug.MultiDict(new Map([[1, [2, 3]]])).getone(1));
is<string>()(new werkzeug.MultiDict(args).getone('a'));
is<string>()(new werkzeug.MultiDict(args.toJSON()).getone('a'));
is<number[]>()(new werkzeug.MultiDict(new werkzeug.MultiDict([['a', [1]]])).getone('a'));
is<[number, number][]>()([...collections.iterMultiItems(new Map([[1, [2, 3]]]))]);
args.copy().update(new Map([['a', ['1', '2']]]));
is<number>()(new pesto.MultiDict({ a: 1 }).pop('a'));
const combined = new werkzeug.CombinedMultiDict([args, new CoreMultiDict<string>()]);
is<string[]>()(combined.getlist('a'));
new werkzeug.CombinedMultiDict(combined.toJSON());
// @ts-expect-error
combined.delete('a');
// @ts-expect-error
new werkzeug.ImmutableOrderedMultiDict().setlist('a', []);
// @ts-expect-error
const mutable: werkzeug.MultiDict<string, string> = args;

const lists = new collections.ListDict({ a: [1] });
is<number[]>()(lists.getone('a'));
is<number>()(new collections.ListDict(lists).popfirst('a'));
is<number>()(new collections.ListDict(lists.toJSON()).getfirst('a'));
is<string>()(new collections.ListDict([[0, ['x']]]).getfirst(1));
// @ts-expect-error
lists.set('a', 1);

is<collections.Counter<string>>()(new collections.Counter('abc'));
is<collections.Counter<string>>()(new collections.Counter({ a: 1 }));
is<collections.Counter<number>>()(new collections.Counter([1, 2]));
is<collections.Counter<number>>()(new collections.Counter(new Map([[1, 2]])));
const counter = new collections.Counter(new Set([1]));
is<collections.Counter<number>>()(new collections.Counter(counter));
is<collections.Counter<number>>()(new collections.Counter(counter.toJSON()));
counter.update(counter);

is<number>()(new collections.CombinedDict([{ a: 1 }, new Map([['b', 2]])]).getone('a'));
is<[number, string]>()(new collections.OrderedDict([[1, 'a']]).popitem({ last: false }));
is<number>()(collections.ImmutableMultiDict.fromkeys('ab', 1).hashCode());
// @ts-expect-error
new collections.ImmutableDict({ a: 1 }).set('a', 2);
// @ts-expect-error
new collections.ImmutableOrderedDict({ a: 1 }).moveToEnd('a');
// @ts-expect-error
new collections.ImmutableMultiDict({ a: 1 }).setlistdefault('a');
// @ts-expect-error
new collections.ImmutableOrderedMultiDict({ a: 1 }).popitem();
// @ts-expect-error
new collections.CombinedDict().clear();
// @ts-expect-error
new collections.CombinedMultiDict().update({});
