// Keys built against the quick hash. Work is counted, never timed.
const { CIMultiDict, istr, MultiDict, parseQuery } = require('multidict-native');
const { TABLE } = require('../../lib/core/table');
const caseRules = require('../../lib/engine/case');
const { quickHash } = require('../../lib/engine/hash');
const { LONG_PROBE } = require('../../lib/engine/layout');

const { EXACT, UNICODE } = caseRules;
const indexOf = (dict) => dict[TABLE]().index;
const numbered = (keys) => keys.map((key, at) => [key, at]);
const valuesOf = (dict, keys) => keys.map((key) => dict.get(key));

/** The first `count` keys whose quick hash `wanted` accepts, found as one who knows the seed would. */
function aimed(count, mode, wanted) {
  const keys = [];
  for (let i = 0; keys.length < count; i++) {
    if (wanted(quickHash(`k${i}`, mode), keys.length)) keys.push(`k${i}`);
  }
  return keys;
}

test('keys that collide for every seed cost a few comparisons each', () => {
  const keys = Array.from({ length: 4096 }, (_, i) =>
    i
      .toString(2)
      .padStart(12, '0')
      .replace(/./g, (bit) => '[{'[bit]),
  );
  expect(new Set(keys.map((key) => quickHash(key, UNICODE))).size).toBe(1);
  const dict = new CIMultiDict(numbered(keys));
  const visits = jest.spyOn(caseRules, 'sameKey');
  expect(valuesOf(dict, keys.toReversed())).toEqual([...keys.keys()].reverse());
  expect(visits.mock.calls.length).toBeGreaterThan(0);
  expect(visits.mock.calls.length).toBeLessThan(keys.length * 3);
  visits.mockRestore();
  expect([dict.get(istr(keys[7])), dict.copy().get(keys[9])]).toEqual([7, 9]);
});

describe('with the seed known', () => {
  const crowd = aimed(400, EXACT, (hash) => (hash & 1023) < 8);
  const places = [...crowd.keys()];

  test('keys aimed at one slot move the table to the strong hash, in a batch or one by one', () => {
    const [batch, single] = [new MultiDict(numbered(crowd)), new MultiDict()];
    for (const [key, at] of numbered(crowd)) single.set(key, at);
    for (const dict of [batch, single]) {
      expect([valuesOf(dict, crowd), indexOf(dict).strong]).toEqual([places, true]);
    }
  });

  test('so do those of a query', () => {
    const query = parseQuery(String(new URLSearchParams(numbered(crowd))));
    expect([valuesOf(query, crowd), indexOf(query).strong]).toEqual([places.map(String), true]);
  });

  test.each([
    ['a lookup', (dict) => dict.get(aimed(2, EXACT, (hash) => (hash & 511) === 0)[1])],
    ['a removal', (dict, keys) => dict.delete(keys[0])],
  ])('so does %s that crosses a long run of keys, each in its own slot', (_, cross) => {
    const keys = aimed(LONG_PROBE + 20, EXACT, (hash, at) => (hash & 511) === at);
    const dict = new MultiDict(numbered(keys));
    valuesOf(dict, keys);
    expect(indexOf(dict).strong).toBe(false);
    cross(dict, keys);
    expect([valuesOf(dict, keys).slice(1), indexOf(dict).strong]).toEqual([
      [...keys.keys()].slice(1),
      true,
    ]);
  });

  test('so does popitem, which looks nothing up', () => {
    const keys = aimed(LONG_PROBE + 60, EXACT, (hash, at) => (hash & 511) === at).reverse();
    const dict = new MultiDict(numbered(keys));
    valuesOf(dict, keys);
    expect(indexOf(dict).strong).toBe(false);
    expect([dict.popitem()[0], indexOf(dict).strong]).toEqual([keys.pop(), true]);
    expect(valuesOf(dict, keys)).toEqual([...keys.keys()]);
  });

  test('so do keys that crowd only once the table has shrunk', () => {
    const keys = aimed(200, EXACT, (hash) => (hash & 511) < 8);
    const dict = new MultiDict([...numbered(keys), ...Array(8000).fill(['pad', 0]), ['last', 0]]);
    valuesOf(dict, keys);
    expect(indexOf(dict).strong).toBe(false);
    dict.delete('pad');
    expect([valuesOf(dict, keys), indexOf(dict).strong]).toEqual([[...keys.keys()], true]);
  });
});

test.each([
  ['counters', (i) => `${i}`],
  ['a shared start', (i) => `X-Custom-Field-${i}`],
  ['a shared end', (i) => `${i.toString(36)}.example.com`],
  ['brackets', (i) => `rows[${i >> 4}][${i & 15}]`],
  ['CJK', (i) => String.fromCharCode(0x4e00 + (i >> 8), 0x4e00 + (i & 255))],
])('ordinary keys stay on the quick hash: %s', (_, keyOf) => {
  const keys = Array.from({ length: 30_000 }, (_, i) => keyOf(i));
  const dict = new CIMultiDict(numbered(keys));
  expect([keys.every((key, at) => dict.get(key) === at), indexOf(dict).strong]).toEqual([
    true,
    false,
  ]);
});
