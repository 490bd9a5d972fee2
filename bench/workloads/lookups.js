// A dictionary that lives long and is asked with the same strings again and again, beside a Map of
// arrays. tables.js has the other case, in which every string is new.
const { bracketNames, headerNames, longNames, lowered } = require('../header-names');
const { fresh, randomBelow } = require('../inputs');
const { MapOfArrays } = require('../map-of-arrays');
const { read, timed } = require('../timing');

const CALLS = 1024;

/** {@link MapOfArrays} for keys whose case counts. */
class ExactMapOfArrays {
  #lists = new Map();

  add(key, value) {
    const list = this.#lists.get(key);
    if (list === undefined) this.#lists.set(key, [value]);
    else list.push(value);
  }

  get(key) {
    return this.#lists.get(key)?.[0];
  }

  getAll(key) {
    return this.#lists.get(key)?.slice() ?? [];
  }

  set(key, value) {
    this.#lists.set(key, [value]);
  }

  update(pairs) {
    for (const [key] of pairs) this.#lists.set(key, []);
    for (const [key, value] of pairs) this.#lists.get(key).push(value);
  }
}

function filled(Dict, keys) {
  const dict = new Dict();
  keys.forEach((key, at) => dict.add(key, at));
  return dict;
}

/** The keys of {@link CALLS} calls, in no order. With `absent`, a quarter of them miss. */
function calls(keys, absent) {
  const random = randomBelow();
  return Array.from({ length: CALLS }, () => {
    const from = absent && random(4) === 0 ? absent : keys;
    return from[random(from.length)];
  });
}

const perCall = (run) => timed([0], () => 0, run, { batch: 4, per: CALLS });

// Each job takes a class, and `spell`, which gives keys as the program would ask for them.

const get =
  (count, namesOf = headerNames) =>
  (Dict, spell) => {
    const dict = filled(Dict, namesOf(count));
    const asked = calls(spell(namesOf(count)), spell(namesOf(count, count)));
    return perCall(() => {
      let sum = 0;
      for (let i = 0; i < CALLS; i++) sum += dict.get(asked[i]) ?? 1;
      return sum;
    });
  };

/** As a table of routes is asked: mostly for its keys, and one time in ten for whatever a client sent. */
function getWithStrangers(Dict, spell) {
  const dict = filled(Dict, headerNames(100));
  const known = calls(spell(headerNames(100)));
  let stranger = 0;
  const make = () => known.map((key, at) => (at % 10 ? key : fresh(`x-unknown-${stranger++}`)));
  const run = (asked) => {
    let sum = 0;
    for (let i = 0; i < CALLS; i++) sum += dict.get(asked[i]) ?? 1;
    return sum;
  };
  return timed([0], make, run, { batch: 200, per: CALLS });
}

/** @param counts - How many values the keys have, in turn. */
const getAll =
  (...counts) =>
  (Dict, spell) => {
    const dict = new Dict();
    for (let round = 0; round < Math.max(...counts); round++) {
      headerNames(20).forEach((key, at) => {
        if (round < counts[at % counts.length]) dict.add(key, at + round);
      });
    }
    const asked = calls(spell(headerNames(20)));
    const kept = [];
    return perCall(() => {
      let sum = 0;
      for (let i = 0; i < CALLS; i++) {
        const values = (kept[0] = dict.getAll(asked[i]));
        sum += values[values.length - 1];
      }
      return sum;
    });
  };

function set(Dict, spell) {
  const dict = filled(Dict, headerNames(100));
  const asked = calls(spell(headerNames(100)));
  return perCall(() => {
    for (let i = 0; i < CALLS; i++) dict.set(asked[i], i);
    return dict.get(asked[0]);
  });
}

function update(Dict) {
  const dict = filled(Dict, headerNames(100));
  const pairs = headerNames(100).map((key, at) => [key, 100 - at]);
  const run = () => {
    dict.update(pairs);
    return dict.get(pairs[0][0]);
  };
  return timed([0], () => 0, run, { batch: 40, per: pairs.length });
}

/** @param make - Takes the fields as pairs, and gives the map. */
function getHeader(make) {
  const names = headerNames(12);
  const headers = make(names.map((name) => [name, `${name}'s value`]));
  const asked = calls(lowered(names), lowered(headerNames(12, 12)));
  return perCall(() => {
    let sum = 0;
    for (let i = 0; i < CALLS; i++) sum += read(headers.get(asked[i]));
    return sum;
  });
}

const asGiven = (keys) => keys;
const row = (title, atLeast, ours, peer) => ({
  title,
  ours,
  peers: { 'Map of arrays': peer },
  targets: atLeast && [{ over: ['Map of arrays'], atLeast }],
});

const exact = (title, atLeast, job) =>
  row(
    `MultiDict: ${title}`,
    atLeast,
    ({ lib }) => job(lib.MultiDict, asGiven),
    () => job(ExactMapOfArrays, asGiven),
  );

const caseless = (title, atLeast, job, byIstr) =>
  row(
    `CIMultiDict: ${title}`,
    atLeast,
    ({ lib }) =>
      job(lib.CIMultiDict, (keys) => lowered(keys).map((key) => (byIstr ? lib.istr(key) : key))),
    () => job(MapOfArrays, lowered),
  );

const header = (origin, make) =>
  row(
    `HeaderMap: get, 12 fields, ${origin}`,
    1.5,
    ({ lib }) => getHeader((fields) => make(lib.HeaderMap, fields)),
    () =>
      getHeader((fields) => {
        const map = new MapOfArrays();
        for (const [name, value] of fields) map.add(name, value);
        return map;
      }),
  );

const keys = (count) => `${count.toLocaleString('en')} keys`;

module.exports = [
  ...[12, 100, 1000].map((count) => exact(`get, ${keys(count)}`, 0.8, get(count))),
  exact('get, 100 keys of 50 characters', 0.8, get(100, longNames)),
  exact('get, 100 bracket names', undefined, get(100, bracketNames)),
  exact(`get, ${keys(20_000)}`, undefined, get(20_000)),
  exact('getAll of 5', 0.8, getAll(5)),
  exact('getAll of 1 to 3', 0.8, getAll(1, 1, 2, 3)),
  exact('set', 0.8, set),
  exact('update of 100', 1, update),
  caseless('get, 12 keys', 1.8, get(12)),
  ...[100, 1000].flatMap((count) => [
    caseless(`get, ${keys(count)}`, 2, get(count)),
    caseless(`get by istr, ${keys(count)}`, 2, get(count), true),
  ]),
  caseless('get, 100 keys, and one in ten that never repeats', 1, getWithStrangers),
  caseless('getAll of 5', 1, getAll(5)),
  caseless('getAll of 1 to 3', 1, getAll(1, 1, 2, 3)),
  caseless('set', 1.5, set),
  header('constructed', (HeaderMap, fields) => new HeaderMap(fields)),
  header('from a request', (HeaderMap, fields) =>
    HeaderMap.fromIncoming({ rawHeaders: fields.flat() }),
  ),
  header('parsed', (HeaderMap, fields) => HeaderMap.parse(String(new HeaderMap(fields)))),
];
