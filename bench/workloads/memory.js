const { besideRelease } = require('../first-release');
const { blockOf, distinctKeys, headerLists } = require('../inputs');
const { MapOfArrays } = require('../map-of-arrays');
const { fetchHeaders, rawOf, sixGets } = require('../reads');
const { retainedBytes } = require('../timing');

const MIB = 1024 * 1024;

/** What the results of `build` keep alive, the strings in them included, divided by `per`. */
function retained(build, per) {
  const kept = [];
  async function sample() {
    kept.length = 0;
    const before = retainedBytes();
    kept.push(await build());
    return (retainedBytes() - before) / per;
  }
  return { sample };
}

/** With `held`, what `prepare` gives for each list stays alive anyway, and is not counted. */
function headerMaps(corpus, prepare, build, held) {
  const lists = headerLists(corpus);
  const count = lists.length * Math.ceil(20_000 / lists.length);
  const prepareAll = () =>
    Array.from({ length: count }, (_, i) => prepare(lists[i % lists.length]));
  const alive = held ? prepareAll() : undefined;
  const one = (input) => {
    const headers = build(input);
    sixGets(headers);
    return headers;
  };
  return retained(() => (alive ?? prepareAll()).map(one), count);
}

const versusHeaders = (title, prepare, build, held) => ({
  title,
  unit: 'bytes',
  turns: 3,
  ours: ({ lib, corpus }) =>
    headerMaps(corpus, prepare, (input) => build(lib.HeaderMap, input), held),
  peers: { Headers: ({ corpus }) => headerMaps(corpus, rawOf, fetchHeaders, held) },
  targets: [{ over: ['Headers'], atLeast: 2 }],
});

const fromIncoming = (HeaderMap, rawHeaders) => HeaderMap.fromIncoming({ rawHeaders });

function largeTable(Dict) {
  return retained(() => {
    const dict = new Dict();
    const keys = distinctKeys(100_000);
    keys.forEach((key, i) => dict.add(key, i));
    for (const key of keys) dict.get(key);
    return dict;
  }, 100_000);
}

const KEPT = 'a value long enough to be a slice';
const largeBody = () => `kept=${KEPT}&rest=${'x'.repeat(8 * MIB - 100)}`;

const keeping = (title, valueOf) => ({
  title,
  unit: 'KiB',
  turns: 3,
  ours: ({ lib }) => retained(() => valueOf(lib), 1024),
  targets: [{ atMost: 1000 }],
});

module.exports = [
  besideRelease(
    versusHeaders('a map from parse retains', blockOf, (HeaderMap, block) =>
      HeaderMap.parse(Buffer.from(block, 'latin1')),
    ),
  ),
  besideRelease(
    versusHeaders('a map from fromIncoming adds to its request', rawOf, fromIncoming, true),
  ),
  versusHeaders('a map from fromIncoming retains after its request', rawOf, fromIncoming),
  {
    title: 'a table of 100,000 keys retains',
    unit: 'bytes/key',
    turns: 3,
    ours: ({ lib }) => largeTable(lib.CIMultiDict),
    peers: { 'Map of arrays': () => largeTable(MapOfArrays) },
    targets: [{ over: ['Map of arrays'], atLeast: 1 }],
  },
  keeping('one value of an 8 MiB query retains', (lib) => lib.parseQuery(largeBody()).get('kept')),
  keeping('a dictionary asked with slices of 8 MiB retains', (lib) => {
    const dict = new lib.CIMultiDict({ [KEPT]: 1 });
    const body = largeBody();
    for (let i = 0; i < 10_000; i++) dict.get(body.slice(5, 5 + KEPT.length + (i % 8)));
    return dict;
  }),
  keeping('a dictionary of 100, asked a million keys, retains', (lib) => {
    const dict = new lib.CIMultiDict(distinctKeys(100).map((key) => [key, 1]));
    for (let i = 0; i < 1e6; i++) dict.get(String(i).padStart(8 + (i % 200), 'x'));
    return dict;
  }),
  keeping('one value of an 8 MiB form retains', async () => {
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    const request = new Request('http://localhost/', {
      method: 'POST',
      headers,
      body: largeBody(),
    });
    return (await require('multidict-native/forms').readForm(request)).fields.get('kept');
  }),
];
