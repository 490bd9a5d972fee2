const { istr } = require('multidict-native');
const collections = require('multidict-native/collections');
const {
  hashOrdered,
  hashUnordered,
  hashValue,
  isHashable,
} = require('../../../lib/ports/collections/hash');

const { freeze } = Object;
const Pair = collections.namedtuple('Pair', 'a b');

test.each([
  ['zeros', 0, -0],
  ['NaNs', NaN, 0 / 0],
  ['an istr and its text in another case', istr('Host'), 'HOST'],
  ['frozen arrays', freeze([1, freeze(['a'])]), freeze([1, freeze(['a'])])],
  ['frozen objects in either order', freeze({ a: 1, b: 2 }), freeze({ b: 2, a: 1 })],
  ['a tuple and a frozen array', Pair(1, 2n), freeze([1, 2n])],
])('%s share a hash', (_, a, b) => {
  expect(Pair(a, 0).equals(Pair(b, 0))).toBe(true);
  expect(hashValue(a)).toBe(hashValue(b));
});

test('different values get different 32-bit hashes', () => {
  const values = [0, 1, '1', 1n, 1.5, 2 ** 40, true, null, undefined, Symbol('a'), '', () => {}];
  const points = Array.from({ length: 2500 }, (_, n) => Pair(n % 50, Math.floor(n / 50)));
  const hashes = [...values, new Date(0), new Date(0), ...points].map(hashValue);
  expect(new Set(hashes).size).toBe(hashes.length);
  expect(hashes.filter((hash) => hash !== (hash | 0))).toEqual([]);
});

test('an object that equals only itself keeps its hash as it changes', () => {
  const date = new Date(0);
  const before = hashValue(date);
  date.setTime(5);
  expect(hashValue(date)).toBe(before);
});

test('a hash of content does not depend on the process or what it hashed before', () => {
  const content = ['a', 1.5, null, freeze({ b: true })];
  jest.isolateModules(() => {
    const fresh = require('../../../lib/ports/collections/hash');
    fresh.hashValue(new Date());
    expect(fresh.hashOrdered(content)).toBe(hashOrdered(content));
  });
});

test('order counts only in an ordered hash, and repeats count in both', () => {
  expect(hashOrdered([1, 2])).not.toBe(hashOrdered([2, 1]));
  expect(hashUnordered([1, 2])).toBe(hashUnordered([2, 1]));
  expect(hashUnordered([1, 1])).not.toBe(hashUnordered([2, 2]));
});

test.each([
  [[], 'unless it is frozen'],
  [freeze([{}]), 'unless it is frozen'],
  [Buffer.of(1), 'its content can change'],
  [new Map(), 'its content can change'],
  [new Set(), 'its content can change'],
  [new collections.OrderedSet(), 'has equals() but no hashCode()'],
  [{ hashCode: () => 'a' }, 'must return a number, not string'],
])('%p is unhashable', (value, message) => {
  expect(isHashable(value)).toBe(false);
  expect(() => hashValue(value)).toThrow(TypeError);
  expect(() => hashValue(value)).toThrow(message);
});

test.each([
  ['IndexError', 'ERR_MULTIDICT_INDEX', RangeError],
  ['ValueError', 'ERR_MULTIDICT_VALUE', Error],
  ['Empty', 'ERR_MULTIDICT_EMPTY', Error],
  ['Full', 'ERR_MULTIDICT_FULL', Error],
])('%s has its name and the code %s', (name, code, base) => {
  const error = new collections[name]('why');
  expect(error).toBeInstanceOf(base);
  expect([String(error), error.code]).toEqual([`${name}: why`, code]);
});
