// Compiled by types.test.js, never run. An expected error that does not occur is itself an error.
import {
  CombinedList,
  CombinedSequence,
  LazyList,
  namedtuple,
  OrderedSet,
  SetQueue,
} from '../../lib/collections/sequences';

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** `typeOf(value).is<T>(true)` compiles only if the type of `value` is exactly `T`. */
declare function typeOf<A>(value: A): { is<B>(same: Same<A, B>): void };

const Address = namedtuple('Address', ['host', 'port']);
const address = new Address('localhost', 80);
typeOf(address.host).is<string>(true);
typeOf(address[1]).is<number>(true);
typeOf(address._asdict()).is<{ host: string; port: number }>(true);
typeOf(address._replace({ port: 443 }).port).is<number>(true);
typeOf(Address('a', 1).port).is<number>(true);
typeOf(Address._make(['a', 1]).port).is<number>(true);
typeOf(Address._make(new Set([1, 2])).host).is<number>(true);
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
typeOf(new Server('a', 1)._replace({ port: 2 }).origin).is<string>(true);

typeOf(namedtuple('T', ' a, b\n c')._fields).is<readonly ['a', 'b', 'c']>(true);
typeOf(namedtuple('T', 'a class a', { rename: true })._fields).is<readonly ['a', '_1', '_2']>(true);
typeOf(namedtuple('T', 'size at')('big', 1).size).is<string>(true);
declare const columns: string[];
typeOf(namedtuple('Row', columns)(1, 2).anything).is<unknown>(true);
typeOf(namedtuple('Row', columns.join())(1, 2).size).is<number>(true);

const lazy = LazyList.factory(function* (count: number) {
  yield count;
})(3);
typeOf(lazy.concat(['a'])).is<LazyList<number | string>>(true);
lazy.sort({ key: (n) => n.toFixed(), cmp: (a, b) => a.localeCompare(b) }).sort((a, b) => a - b);
// @ts-expect-error the wrong type of item
lazy.append('a');

const view = new CombinedSequence([[1], lazy, new Uint8Array(1)]);
typeOf(view.at(0)).is<number>(true);
typeOf(new CombinedList([[1], lazy]).pop()).is<number>(true);
// @ts-expect-error a sequence cannot change
view.append(1);
// @ts-expect-error nor can a read-only array be part of a list
new CombinedList([Object.freeze([1])]);

typeOf(new OrderedSet([1]).union(['a']).pop()).is<number | string>(true);
typeOf(new SetQueue<string>().get({ timeout: 5 })).is<Promise<string>>(true);
for await (const item of new SetQueue<Date>()) typeOf(item).is<Date>(true);
