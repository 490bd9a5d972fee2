import {
  CombinedList,
  CombinedSequence,
  LazyList,
  namedtuple,
  OrderedSet,
  SetQueue,
} from 'multidict-native/collections';
import { is } from './exact.fixture';

const Address = namedtuple('Address', ['host', 'port']);
const address = new Address('localhost', 80);
is<string>()(address.host);
is<number>()(address[1]);
is<{ host: string; port: number }>()(address._asdict());
is<number>()(address._replace({ port: 443 }).port);
is<number>()(Address('a', 1).port);
is<number>()(Address._make(['a', 1]).port);
is<number>()(Address._make(new Set([1, 2])).host);
// @ts-expect-error no such field
void address.path;
// @ts-expect-error no such index
void address[2];
// @ts-expect-error fields are read-only
address.port = 1;
// @ts-expect-error too few values
new Address('localhost');
// @ts-expect-error too many values
new Address('localhost', 1, 2);
// @ts-expect-error a field keeps its type
address._replace({ port: '443' });

class Server extends Address<[string, number]> {
  get origin(): string {
    return `${this.host}:${this.port.toFixed()}`;
  }
}
is<string>()(new Server('a', 1)._replace({ port: 2 }).origin);

is<readonly ['a', 'b', 'c']>()(namedtuple('T', ' a, b\n c')._fields);
is<readonly ['a', '_1', '_2']>()(namedtuple('T', 'a class a', { rename: true })._fields);
is<string>()(namedtuple('T', 'size at')('big', 1).size);
declare const columns: string[];
is<unknown>()(namedtuple('Row', columns)(1, 2).anything);
is<number>()(namedtuple('Row', columns.join())(1, 2).size);

const lazy = LazyList.factory(function* (count: number) {
  yield count;
})(3);
is<LazyList<number | string>>()(lazy.concat(['a']));
lazy.sort({ key: (n) => n.toFixed(), cmp: (a, b) => a.localeCompare(b) }).sort((a, b) => a - b);
// @ts-expect-error the wrong type of item
lazy.append('a');

const view = new CombinedSequence([[1], lazy, new Uint8Array(1)]);
is<number>()(view.at(0));
is<number>()(new CombinedList([[1], lazy]).pop());
// @ts-expect-error a sequence cannot change
view.append(1);
// @ts-expect-error nor can a read-only array be part of a list
new CombinedList([Object.freeze([1])]);

is<number | string>()(new OrderedSet([1]).union(['a']).pop());
is<Promise<string>>()(new SetQueue<string>().get({ timeout: 5 }));
for await (const item of new SetQueue<Date>()) is<Date>()(item);
