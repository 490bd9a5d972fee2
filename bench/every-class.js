/** Uses every class with several kinds of key and value, so that shared call sites see them all. */
function useEveryClass(lib, load = require) {
  const werkzeug = load('multidict-native/werkzeug');
  const pesto = load('multidict-native/pesto');
  const collections = load('multidict-native/collections');
  const classes = [
    ...[lib.MultiDict, lib.CIMultiDict, lib.HeaderMap, pesto.MultiDict],
    ...[werkzeug.MultiDict, werkzeug.OrderedMultiDict, werkzeug.ImmutableMultiDict],
    ...[collections.MultiDict, collections.OrderedDict, collections.ImmutableDict],
  ];
  let sink = 0;
  for (let round = 0; round < 1000; round++) {
    const pairs = Array.from({ length: round % 50 ? 6 : 100 }, (_, i) => [
      `Key-${i}`,
      [`value ${i}`, i, i + 0.5][round % 3],
    ]);
    const made = classes.map((Class) => new Class(pairs));
    made[1].add('Größe中', {});
    made[2].delete(lib.istr('key-1'));
    const query = lib.stringifyQuery(made[0]);
    made.push(new lib.MultiDictProxy(made[0]), new lib.CIMultiDictProxy(made[1]));
    made.push(lib.parseQuery(query), lib.parseQuery(Buffer.from(query)), new lib.QueryDict(query));
    made.push(lib.HeaderMap.parse(made[2].toBuffer()), lib.HeaderMap.parse(made[2].toString()));
    made.push(lib.HeaderMap.fromIncoming({ rawHeaders: made[2].toRaw() }));
    for (const container of made) {
      for (let i = 0; i < 12; i++) sink += container.get(`Key-${i}`) === undefined;
      sink += [...container].length + [...container.keys()].length + container.has('中');
    }
    sink += made[1].has(lib.hdrs.HOST) + made[2].has(lib.hdrs.HOST);
  }
  return sink;
}

module.exports = { useEveryClass };
