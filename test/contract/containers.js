// Every container, built in two ways with one content, and once with another content.
const core = require('multidict-native');
const collections = require('multidict-native/collections');
const werkzeug = require('multidict-native/werkzeug');
const subjects = require('./subjects');

function ofMapping({ name, make, update, value = String, wrap = (one) => one }) {
  const pairs = (last) => [
    ['a', value(1)],
    ['b', value(last)],
  ];
  function roundabout() {
    if (update === undefined) return make(JSON.parse(JSON.stringify(pairs(4711))));
    // Large enough to be indexed, and left with holes.
    const padding = Array.from({ length: 40 }, (_, at) => [`pad${at}`, value(at + 1)]);
    const built = make([...padding, ...pairs(2)]);
    for (const [key] of padding) built.delete(key);
    built.set('b', wrap(value(4711)));
    return built;
  }
  return { name, one: () => make(pairs(4711)), same: roundabout, other: () => make(pairs(4712)) };
}

const of = (name, make, same = make) => ({
  name,
  one: () => make('4711'),
  same: () => same('4711'),
  other: () => make('4712'),
});
const view = (name, pair) =>
  of(
    name,
    (item) => new core.MultiDict([pair(item)])[name](),
    (item) => new core.MultiDictProxy(new core.MultiDict([pair(item)]))[name](),
  );
const { CombinedList, CombinedSequence, LazyList, OrderedSet, SetQueue } = collections;
const Point = collections.namedtuple('Point', 'x');

module.exports = [
  ...subjects.map(ofMapping),
  of(
    'parsed HeaderMap',
    (value) => core.HeaderMap.parse(`A: ${value}`),
    (value) => core.HeaderMap.fromIncoming({ rawHeaders: ['A', value] }),
  ),
  of(
    'parsed query',
    (value) => core.parseQuery(`a=${value}`),
    (a) => new core.MultiDict({ a }),
  ),
  of('nested', (a) => new core.MultiDict({ k: new core.HeaderMap({ a }) })),
  of('a key without values', (key) => new werkzeug.MultiDict([{ empty: key }])),
  of('OrigHeaderMap', (name) => new core.OrigHeaderMap([name])),
  of(
    'istr',
    (text) => core.istr(text),
    (text) => core.istr(Buffer.from(text)),
  ),
  view('keys', (key) => [key, 0]),
  view('values', (value) => ['a', value]),
  view('items', (value) => ['a', value]),
  of(
    'LazyList',
    (item) => new LazyList([item]),
    (item) => new LazyList([item].values()),
  ),
  of(
    'CombinedList',
    (item) => new CombinedList([[0, item]]),
    (item) => new CombinedList([[0], [item]]),
  ),
  of(
    'CombinedSequence',
    (item) => new CombinedSequence([[0, item]]),
    (item) => new CombinedSequence([[0], [item]]),
  ),
  of(
    'OrderedSet',
    (item) => new OrderedSet([item]),
    (item) => new OrderedSet([item, item]),
  ),
  of('SetQueue', (item) => new SetQueue({ items: [item] })),
  of(
    'namedtuple',
    (item) => new Point(item),
    (item) => Point._make([item]),
  ),
];
