// Random call sequences against a naive list of pairs, on both sides of every size threshold.
const fc = require('fast-check');
const { CIMultiDict, istr, MultiDict, MultiDictProxy } = require('multidict-native');
const { MAX_MISSES_PER_KEY } = require('../../lib/core/position-cache');
const {
  LOOKUPS_BEFORE_CACHE,
  SCAN_LIMIT,
  SCANS_BEFORE_INDEX,
  SCANS_BEFORE_SMALL_INDEX,
} = require('../../lib/core/table');
const { MAX_BATCH_LENGTH } = require('../../lib/engine/addon');
const { EXACT, UNICODE } = require('../../lib/engine/case');
const { collidingKeys } = require('../support/collisions');
const { holds } = require('../support/random');

class Naive {
  constructor(fold, pairs) {
    this.fold = fold;
    this.pairs = [...pairs];
  }
  positions(key) {
    const identity = this.fold(String(key));
    return this.pairs.flatMap(([held], at) => (this.fold(held) === identity ? [at] : []));
  }
  without(positions) {
    this.pairs = this.pairs.filter((_, at) => !positions.includes(at));
  }
  getlist(key) {
    return this.positions(key).map((at) => this.pairs[at][1]);
  }
  get(key) {
    return this.getlist(key)[0];
  }
  has(key) {
    return this.positions(key).length > 0;
  }
  add(key, value) {
    this.pairs.push([String(key), value]);
  }
  set(key, value) {
    this.update([[key, value]]);
  }
  delete(key) {
    return this.popall(key, []).length > 0;
  }
  popone(key, fallback) {
    const [at] = this.positions(key);
    return at === undefined ? fallback : this.pairs.splice(at, 1)[0][1];
  }
  popall(key, fallback) {
    const values = this.getlist(key);
    this.without(this.positions(key));
    return values.length > 0 ? values : fallback;
  }
  popitem() {
    return this.pairs.pop();
  }
  setdefault(key, value) {
    if (!this.has(key)) this.add(key, value);
    return this.get(key);
  }
  extend(pairs) {
    for (const [key, value] of pairs) this.add(key, value);
  }
  merge(pairs) {
    this.extend(pairs.filter(([key]) => !this.has(key)));
  }
  update(pairs) {
    const stale = new Set(pairs.flatMap(([key]) => this.positions(key)));
    for (const [key, value] of pairs) {
      const at = this.positions(key).find((position) => stale.has(position));
      if (stale.delete(at)) this.pairs[at] = [String(key), value];
      else this.add(key, value);
    }
    this.without([...stale]);
  }
  clear() {
    this.pairs = [];
  }
}

const TRICKY = [
  ...['', '__proto__', 'toString', 'Content-Type', 'content-type', '@', '`', '[', '{'],
  // Lowering changes the length of İ, turns the Kelvin sign into ASCII, and depends on Σ's place.
  ...['İ', 'i̇', 'I', 'aİb', 'Ai̇B', '\u212a', 'k', 'K', 'ΑΣ', 'ας', 'ασ', 'É', 'é', 'ß', 'ẞ'],
  ...['𐐀', '𐐨', '\ud800', 'a\0', 'a'],
  ...[EXACT, UNICODE]
    .flatMap((mode) => collidingKeys(mode))
    .flatMap((key) => [key, key.toUpperCase()]),
];
const LONG = ['x', 'X'].map((letter) => letter.repeat(MAX_BATCH_LENGTH + 1));

const plain = fc.tuple(fc.constantFrom('key', 'KEY'), fc.nat(60)).map((parts) => parts.join('-'));
const mixed = fc.oneof(
  { arbitrary: plain, weight: 20 },
  { arbitrary: fc.constantFrom(...TRICKY), weight: 20 },
  { arbitrary: fc.constantFrom(...LONG), weight: 1 },
);

function callsOf(text) {
  const key = fc.oneof({ arbitrary: text, weight: 3 }, { arbitrary: text.map(istr), weight: 1 });
  const pairs = fc.array(fc.tuple(key, fc.nat()), { maxLength: 24, size: 'max' });
  const call = (weight, methods, ...args) => ({
    weight,
    arbitrary: fc.tuple(fc.constantFrom(...methods), ...args),
  });
  return fc.array(
    fc.oneof(
      call(30, ['get', 'getlist', 'has', 'delete'], key),
      call(30, ['add', 'set', 'setdefault', 'popone', 'popall'], key, fc.nat()),
      call(8, ['extend', 'update', 'merge'], pairs),
      call(6, ['popitem', 'copy']),
      call(8, ['repeat'], fc.array(key, { minLength: 1, maxLength: 6 })),
      call(4, ['swap']),
      call(4, ['drain'], fc.boolean(), fc.nat(3 * SCAN_LIMIT)),
      call(1, ['clear']),
    ),
    { maxLength: 50, size: 'max' },
  );
}

/** Each key's distinct answers, through a proxy and a view too, in a run long enough to cache them. */
function askRepeatedly(dict, keys) {
  const [proxy, view] = [new MultiDictProxy(dict), dict.keys()];
  const answers = keys.map(() => new Map());
  const untilCache = SCANS_BEFORE_SMALL_INDEX + LOOKUPS_BEFORE_CACHE + 4 * dict.size;
  for (let round = 0; round < (untilCache / keys.length + MAX_MISSES_PER_KEY * 2) / 3; round++) {
    keys.forEach((key, at) => {
      const answer = [dict.get(key), view.has(key), proxy.getlist(key)];
      answers[at].set(String(answer), answer);
    });
  }
  return answers.map((distinct) => [...distinct.values()]);
}

describe.each([
  [MultiDict, (key) => key],
  [CIMultiDict, (key) => key.toLowerCase()],
])('%p', (Dict, fold) => {
  function play(init, calls) {
    let dict = new Dict(init);
    let naive = new Naive(fold, init);
    // A copy, which shares the index until either changes. `swap` goes on with the other of the two.
    let other = [dict.copy(), new Naive(fold, init)];
    const askedBefore = [];
    const seen = [];
    const expected = [];
    const both = (method, ...args) => {
      const result = dict[method](...args);
      seen.push(result === dict ? undefined : result);
      expected.push(naive[method](...args));
    };
    for (let i = 0; i < SCANS_BEFORE_INDEX - 1; i++) both('has', 'absent');

    for (const [method, ...args] of calls) {
      if (method === 'copy') {
        other = [dict.copy(), new Naive(fold, naive.pairs)];
      } else if (method === 'swap') {
        [[dict, naive], other] = [other, [dict, naive]];
      } else if (method === 'repeat') {
        // The keys of earlier runs are asked again, so an answer kept from then would show.
        askedBefore.push(...args[0]);
        for (const [one, model] of [[dict, naive], other]) {
          seen.push(askRepeatedly(one, askedBefore));
          expected.push(
            askedBefore.map((key) => [[model.get(key), model.has(key), model.getlist(key)]]),
          );
        }
      } else if (method === 'drain') {
        const [front, count] = args;
        for (let i = 0; i < count && dict.size > 0; i++) {
          if (front) both('popone', naive.pairs[0][0]);
          else both('popitem');
        }
      } else if (method !== 'popitem' || dict.size > 0) {
        both(method, ...args);
      }
      seen.push(dict.size);
      expected.push(naive.pairs.length);
    }
    for (const key of new Set(naive.pairs.map(([held]) => held))) both('getlist', key);
    expect(JSON.stringify([seen, [...dict]])).toBe(JSON.stringify([expected, naive.pairs]));
  }

  describe.each([
    ['ASCII', plain],
    ['awkward', mixed],
  ])('with %s keys', (_, text) => {
    test.each([0, 12, SCAN_LIMIT, SCAN_LIMIT + 1, 5 * SCAN_LIMIT])('from %i pairs', (size) => {
      const init = fc.array(fc.tuple(text, fc.nat()), { minLength: size, maxLength: size });
      holds([init, callsOf(text)], play, 25);
    });
  });
});
