// One instance of every class that has `toJSON()`, with the content that is hardest to store.
// stored-v1.json holds what release 8fefed4, format version 1, gave for each.
const PAIRS = [
  ['Tag', 'a'],
  ['__proto__', ''],
  ['tag', 'é'],
  ['Tag', 'a'],
];
const VALUES = [...PAIRS, ['中', [1, null, { deep: true }]]];
const ITEMS = ['b', 1, null, { a: [2] }, ''];

/** By name: `make` builds the instance, and `open` builds one from its stored form. */
module.exports = function storedClasses({ main, werkzeug, pesto, collections }) {
  const plain = (Class, init) => ({ make: () => new Class(init), open: (json) => new Class(json) });
  const made = (Class, make) => ({ ...plain(Class), make });
  const proxy = (Proxy, Class) => {
    const open = (json) => new Proxy(new Class(json));
    return { make: () => open(VALUES), open };
  };
  const withEmptyList = (dictionary) => {
    dictionary.setlist('none', []);
    return dictionary;
  };
  const grouped = (prefix, entry) => {
    const full = () => withEmptyList(new entry.MultiDict(VALUES));
    const { CombinedMultiDict, ImmutableMultiDict, ImmutableOrderedMultiDict } = entry;
    return {
      [`${prefix}.MultiDict`]: made(entry.MultiDict, full),
      [`${prefix}.ImmutableMultiDict`]: plain(ImmutableMultiDict, full()),
      [`${prefix}.ImmutableOrderedMultiDict`]: plain(ImmutableOrderedMultiDict, VALUES),
      [`${prefix}.CombinedMultiDict`]: plain(CombinedMultiDict, [full(), PAIRS]),
    };
  };
  const view = (name) => ({
    make: () => new main.MultiDict(VALUES)[name](),
    open(json) {
      const pair = { keys: (key) => [key, 0], values: (value) => ['', value], items: (i) => i };
      return new main.MultiDict(json.map(pair[name]))[name]();
    },
  });
  const Point = collections.namedtuple('Point', 'x y');

  return {
    MultiDict: plain(main.MultiDict, VALUES),
    CIMultiDict: plain(main.CIMultiDict, VALUES),
    MultiDictProxy: proxy(main.MultiDictProxy, main.MultiDict),
    CIMultiDictProxy: proxy(main.CIMultiDictProxy, main.CIMultiDict),
    keys: view('keys'),
    values: view('values'),
    items: view('items'),
    istr: plain(main.istr, 'Größe'),
    HeaderMap: plain(main.HeaderMap, [[':path', '/'], ...PAIRS]),
    OrigHeaderMap: plain(main.OrigHeaderMap, ['X-Id', 'Host', 'x-ID']),
    QueryDict: made(main.QueryDict, () =>
      withEmptyList(new main.QueryDict(PAIRS, { mutable: true })),
    ),
    ...grouped('werkzeug', werkzeug),
    'werkzeug.OrderedMultiDict': plain(werkzeug.OrderedMultiDict, VALUES),
    'werkzeug.TypeConversionDict': plain(werkzeug.TypeConversionDict, VALUES),
    'pesto.MultiDict': plain(pesto.MultiDict, VALUES),
    ...grouped('collections', collections),
    ListDict: plain(collections.ListDict, { a: [1, [2], 'xy'], none: [] }),
    OrderedDict: plain(collections.OrderedDict, [[2, 'number'], ...VALUES]),
    ImmutableDict: plain(collections.ImmutableDict, VALUES),
    ImmutableOrderedDict: plain(collections.ImmutableOrderedDict, VALUES),
    CombinedDict: plain(collections.CombinedDict, [{ a: 1 }, new Map([['a', [2]]])]),
    Counter: made(collections.Counter, () => new collections.Counter([2, 'a', 'a']).set('b', -1)),
    CombinedSequence: plain(collections.CombinedSequence, [ITEMS, [], [3]]),
    CombinedList: plain(collections.CombinedList, [ITEMS, [], [3]]),
    LazyList: made(collections.LazyList, () => new collections.LazyList(ITEMS.values())),
    OrderedSet: plain(collections.OrderedSet, ['b', 1, null, '']),
    SetQueue: plain(collections.SetQueue, { maxsize: 5, items: ['b', 1, null] }),
    namedtuple: { make: () => new Point(1, ['y']), open: (json) => Point._make(json) },
  };
};
