// Lookups of long keys, which the addon answers itself, against a plain list.
const fc = require('fast-check');
const { backend, CIMultiDict, HeaderMap, istr } = require('multidict-native');
const { TABLE } = require('../../lib/core/table');
const { engine } = require('../../lib/engine');
const { FoldedKeys, MAX_FOLDED_LENGTH, UNKNOWN } = require('../../lib/engine/folded-keys');
const { holds } = require('../support/random');

const isNative = backend.name === 'native';
const long = (i) => `X-Amz-Meta-Pipeline-Checksum-${'k'.repeat(i % 23)}${i}`;
const numbered = (keys) => keys.map((key, at) => [key, at]);
const isFolded = (dict) => dict[TABLE]().index.foldedFor(dict[TABLE]().cells) !== undefined;
const KEYS = Array.from({ length: 100 }, (_, i) => long(i));

afterEach(() => jest.restoreAllMocks());

test('the addon answers them, in any case and as an istr', () => {
  const dict = new CIMultiDict(numbered(KEYS));
  for (const spelt of [(key) => key.toUpperCase(), istr, (key) => key.replace('k', '\u212a')]) {
    expect(KEYS.map((key) => dict.get(spelt(key)))).toEqual([...KEYS.keys()]);
  }
  expect([isFolded(dict), isFolded(dict.copy()), dict.has(long(100))]).toEqual([
    isNative,
    isNative,
    false,
  ]);
});

test('no character but a letter matches another, at any place', () => {
  const base = 'm'.repeat(33);
  const respelt = (at, code) => base.slice(0, at) + String.fromCharCode(code) + base.slice(at + 1);
  for (const at of [0, 15, 16, 17, 31, 32]) {
    const keys = Array.from({ length: 128 }, (_, code) => respelt(at, code));
    const dict = new CIMultiDict(numbered(keys));
    for (const code of [...keys.keys(), 0x80, 0xe1, 0x161, 0x8061, 0xff00]) {
      const key = respelt(at, code);
      const found = [...keys.keys()].filter((one) => keys[one].toLowerCase() === key.toLowerCase());
      expect(dict.getlist(key)).toEqual(found);
    }
    expect(isFolded(dict)).toBe(isNative);
  }
});

test.each(['é', 'k'.repeat(MAX_FOLDED_LENGTH)])(
  'a key that it cannot hold leaves the table to the index',
  (end) => {
    const keys = [...KEYS, long(0) + end];
    const dict = new CIMultiDict(numbered(keys));
    expect([keys.map((key) => dict.get(key.toUpperCase())), isFolded(dict)]).toEqual([
      [...keys.keys()],
      false,
    ]);
  },
);

test.each([CIMultiDict, HeaderMap])('changes between runs of lookups hold in a %p', (Class) => {
  const steps = fc.array(fc.tuple(fc.nat(5), fc.nat(70)), { maxLength: 12 });
  const same =
    (key) =>
    ([name]) =>
      name.toLowerCase() === key.toLowerCase();
  holds(
    [steps],
    (plan) => {
      let list = Array.from({ length: 90 }, (_, i) => [long(i % 60), `${i}`]);
      let dict = new Class(list);
      for (const [action, i] of [[9, 0], ...plan]) {
        const key = long(i).toUpperCase();
        const first = list.findIndex(same(key));
        if (action === 0 || action === 1) {
          dict.delete(key);
          list = list.filter((pair) => !same(key)(pair));
        }
        if (action === 1 || action === 2) {
          dict.extend([[key, 'new']]);
          list.push([key, 'new']);
        }
        if (action === 3 || action === 4) {
          if (action === 3) dict.set(key, 'set');
          else dict.update([[key, 'set']]);
          list = list
            .filter((pair) => !same(key)(pair))
            .toSpliced(first < 0 ? Infinity : first, 0, [key, 'set']);
        }
        if (action === 5) dict = dict.copy();
        const asked = KEYS.slice(0, 71);
        const values = asked.map((one) => list.filter(same(one)).map(([, value]) => value));
        expect(JSON.stringify(asked.map((one) => dict.getAll(one)))).toBe(JSON.stringify(values));
      }
    },
    40,
  );
});

test.each([
  ['appends', (dict, key) => dict.add(key, 0)],
  ['removals', (dict, key, at) => dict.delete(long(at))],
])('a table with %s between its lookups is not folded again and again', (_, change) => {
  const keys = Array.from({ length: 2000 }, (_, i) => long(i));
  const dict = new CIMultiDict(numbered(keys));
  const folds = jest.spyOn(FoldedKeys, 'of');
  keys.slice(0, 1900).forEach((key, at) => (dict.get(key), change(dict, `${key}+`, at)));
  expect(folds).toHaveBeenCalledTimes(1);
});

(isNative ? describe : describe.skip)('keys aimed at the addon by one who knows the seed', () => {
  function hashOf(key) {
    return FoldedKeys.of([key, 0]).words[5];
  }

  function aimed(count, wanted) {
    const keys = [];
    for (let i = 0; keys.length < count; i++) {
      if (wanted(hashOf(long(i)) & 255, keys.length)) keys.push(long(i));
    }
    return keys;
  }

  test('are refused once, if they crowd', () => {
    const keys = aimed(100, (slot) => slot < 4);
    const fills = jest.spyOn(engine.folding, 'fill');
    const dict = new CIMultiDict(numbered(keys));
    expect([keys.map((key) => dict.get(key)), isFolded(dict)]).toEqual([[...keys.keys()], false]);
    expect(fills).toHaveBeenCalledTimes(1);
  });

  test('bound a lookup that would cross a long run of them', () => {
    const keys = aimed(70, (slot, at) => slot === at);
    const absent = aimed(2, (slot) => slot === 0)[1];
    expect(FoldedKeys.of(numbered(keys).flat()).first(absent)).toBe(UNKNOWN);
    const dict = new CIMultiDict(numbered(keys));
    expect([keys.every((key) => dict.has(key)), dict.has(absent)]).toEqual([true, false]);
  });
});
