const { useEveryClass } = require('../every-class');
const { headerNames, lowered } = require('../header-names');
const { distinctKeys, fresh } = require('../inputs');
const { MapOfArrays } = require('../map-of-arrays');
const { timed } = require('../timing');

/** Adds each key, then gets each by a string of its own, in the same order but in upper case. */
function buildAndGet(Dict, keys) {
  const upper = keys.map((key) => key.toUpperCase());
  const run = ([added, asked]) => {
    const dict = new Dict();
    for (let i = 0; i < added.length; i++) dict.add(added[i], i);
    let sum = 0;
    for (let i = 0; i < asked.length; i++) sum += dict.get(asked[i]) & 1;
    return sum;
  };
  const batch = Math.ceil(1000 / keys.length);
  return timed([0], () => [keys.map(fresh), upper.map(fresh)], run, { batch, per: keys.length });
}

/** The lookups alone, in a dictionary that is built already. */
function getEach(Dict, keys) {
  const dict = new Dict();
  keys.forEach((key, i) => dict.add(key, i));
  const upper = keys.map((key) => key.toUpperCase());
  const run = (asked) => {
    let sum = 0;
    for (let i = 0; i < asked.length; i++) sum += dict.get(asked[i]) & 1;
    return sum;
  };
  return timed([0], () => upper.map(fresh), run, {
    batch: Math.ceil(1000 / keys.length),
    per: keys.length,
  });
}

/** As the metadata of an object store is named. */
const longKeys = (count) =>
  distinctKeys(count).map((key) =>
    fresh(`X-Amz-Meta-Pipeline-Stage-Checksum-Of-Part-`.slice(0, 45 - key.length) + key),
  );

/** Looks each key up before adding it, as when counting, so that no batch of keys ever forms. */
function getThenAdd(Dict, keys) {
  const run = (given) => {
    const dict = new Dict();
    let sum = 0;
    for (let i = 0; i < given.length; i++) {
      if (dict.get(given[i]) === undefined) sum++;
      dict.add(given[i], i);
    }
    return sum;
  };
  return timed([0], () => keys.map(fresh), run, { batch: 1, per: keys.length });
}

/** Asks for each key by a constant, in a dictionary whose removals keep it from having a cache. */
function getBetweenRemovals(Dict, keys, constantOf) {
  const dict = new Dict();
  keys.forEach((key, i) => dict.add(key, i));
  const constants = lowered(keys).map((key) => constantOf(key));
  const run = () => {
    dict.add('extra', 0);
    let sum = 0;
    for (let i = 0; i < keys.length; i++) sum += dict.get(constants[i]);
    dict.delete('extra');
    return sum;
  };
  return timed([0], () => 0, run, { batch: 10, per: keys.length });
}

/** Copies long-lived defaults, and reads three of them. */
function copyAndGet(dict, keys) {
  keys.forEach((key, i) => dict.add(key, i));
  for (const key of keys) dict.get(key);
  const [a, b, c] = [0.2, 0.5, 0.8].map((share) => keys[share * keys.length]);
  const run = () => {
    const copied = dict.copy();
    return copied.get(a) + copied.get(b) + copied.get(c);
  };
  return timed([0], () => 0, run);
}

const versusMap = (title, work, count, keysOf = distinctKeys) => ({
  title: `${count.toLocaleString('en')} ${count === 1 ? 'key' : 'keys'}: ${title}`,
  unit: 'ns/key',
  turns: count >= 1e6 ? 3 : count >= 1e5 ? 15 : undefined,
  ours: ({ lib }) => work(lib.CIMultiDict, keysOf(count)),
  peers: { 'Map of arrays': () => work(MapOfArrays, keysOf(count)) },
});

const ofSize = (count) => versusMap('build, get each', buildAndGet, count);

/** 16,384 keys. If a hash of the form `hash * m + character` confuses `a` with `b`, all collide. */
const blocks = (a, b) =>
  Array.from({ length: 1 << 14 }, (_, i) =>
    Array.from({ length: 14 }, (_, bit) => (i & (1 << bit) ? a : b)).join(''),
  );

const colliding = (name, a, b) => ({
  title: `keys that collide under ${name}`,
  unit: 'ns/key',
  ours: ({ lib }) => buildAndGet(lib.CIMultiDict, blocks(a, b)),
  peers: {
    'ours, ordinary keys': () => {
      const lib = require('multidict-native');
      useEveryClass(lib);
      return buildAndGet(lib.CIMultiDict, blocks('qx', 'm3'));
    },
  },
  targets: [{ over: ['ours, ordinary keys'], atLeast: 0.9 }],
});

/**
 * A client's worst case for a table's cache: `lookups` distinct keys between two removals, in a
 * dictionary of 100. Each run of lookups may make a cache, which the removal then throws away.
 */
function churn(Dict, lookups) {
  const dict = new Dict();
  const keys = distinctKeys(100 + lookups);
  keys.slice(0, 100).forEach((key, i) => dict.add(key, i));
  const run = (asked) => {
    dict.add('extra', 0);
    let sum = 0;
    for (let i = 0; i < asked.length; i++) sum += dict.get(asked[i]) ?? 1;
    dict.delete('extra');
    return sum;
  };
  const asked = () => keys.slice(50, 50 + lookups).map(fresh);
  return timed([0], asked, run, { batch: Math.ceil(2000 / lookups), per: lookups });
}

const churning = (lookups) => ({
  title: `${lookups.toLocaleString('en')} new keys asked between removals`,
  unit: 'ns/key',
  ours: ({ lib }) => churn(lib.CIMultiDict, lookups),
  peers: { 'Map of arrays': () => churn(MapOfArrays, lookups) },
});

module.exports = [
  ofSize(1),
  ...[10, 30, 100, 1000, 10_000].map((count) => ({
    ...ofSize(count),
    targets: [{ over: ['Map of arrays'], atLeast: count === 100 ? 1.1 : 1.25 }],
  })),
  ...[100, 1000].flatMap((count) => [
    {
      ...versusMap('get each, of 45 characters', getEach, count, longKeys),
      targets: ['Map of arrays', 'typescript'].map((peer) => ({ over: [peer], atLeast: 1.5 })),
    },
    versusMap('build, get each, of 45 characters', buildAndGet, count, longKeys),
  ]),
  {
    ...ofSize(100_000),
    targets: [
      { over: ['Map of arrays'], atLeast: 2.5 },
      { over: ['typescript'], atLeast: 0.9 },
    ],
  },
  ofSize(1_000_000),
  {
    title: '100 keys: get each by istr between removals',
    unit: 'ns/key',
    ours: ({ lib }) => getBetweenRemovals(lib.CIMultiDict, headerNames(100), lib.istr),
    peers: { 'Map of arrays': () => getBetweenRemovals(MapOfArrays, headerNames(100), String) },
  },
  {
    ...versusMap('copy, get 3', (Dict, keys) => copyAndGet(new Dict(), keys), 100),
    unit: 'ns',
  },
  versusMap('get, then add, each', getThenAdd, 100_000),
  ...[10, 300, 10_000].map(churning),
  colliding('times 31', 'a~', 'b_'),
  colliding('times 33', 'a~', 'b]'),
  { ...colliding('the quick hash', 'a[', 'a{'), targets: undefined },
];
