const { istr, KeyError } = require('multidict-native');
const { MultiDict } = require('multidict-native/pesto');
const { pairs } = require('../../support/pairs');

test('each view sees first values, lists or all pairs', () => {
  const d = new MultiDict(pairs('a1 b3 a2'));
  expect([d.getlist('a'), d.getlist('b'), d.getlist('c')]).toEqual([[1, 2], [3], []]);
  expect([[...d.keys()], [...d.values()], [...d.items()]]).toEqual([
    ['a', 'b'],
    [1, 3],
    pairs('a1 b3'),
  ]);
  expect([...d.listvalues()]).toEqual([[1, 2], [3]]);
  expect([...d.listitems()]).toEqual([
    ['a', [1, 2]],
    ['b', [3]],
  ]);
  expect([...d.allitems()]).toEqual(pairs('a1 b3 a2'));
  expect(String(d)).toBe("MultiDict([('a', 1), ('b', 3), ('a', 2)])");
});

test('takes keyword pairs, and an array as one value', () => {
  expect([...new MultiDict(null, { a: 1 })]).toEqual(pairs('a1'));
  expect(new MultiDict({ a: [1, 2] }).getlist('a')).toEqual([[1, 2]]);
});

test('a copy is another object with the same values', () => {
  const d = new MultiDict({ a: {} });
  expect(d.copy()).not.toBe(d);
  expect(d.copy().get('a')).toBe(d.get('a'));
});

test('fromkeys keeps repeated keys', () => {
  const d = MultiDict.fromkeys(['a', 'b', 'a']);
  expect([d.getlist('a'), d.getlist('b')]).toEqual([[undefined, undefined], [undefined]]);
  expect([...MultiDict.fromkeys('ab', 1)]).toEqual(pairs('a1 b1'));
});

test('pop takes one value at a time', () => {
  const d = new MultiDict(pairs('a1 a2 b3'));
  expect([d.pop('a'), [...d], d.size]).toEqual([1, pairs('a2 b3'), 2]);
  expect([d.pop('a'), [...d], d.size]).toEqual([2, pairs('b3'), 1]);
  expect(() => d.pop('a')).toThrow(KeyError);
});

test.each([
  ['a1 a2 b3', 'b3 a1 a2'],
  ['a1 b2 a3', 'a1 a3 b2'],
])('popitem on %s takes the first value of the latest key', (given, expected) => {
  const d = new MultiDict(pairs(given));
  expect([d.popitem(), d.popitem(), d.popitem()]).toEqual(pairs(expected));
  expect(() => d.popitem()).toThrow('popitem: the dictionary is empty');
});

test.each([
  ['another MultiDict', [new MultiDict(pairs('c3'))], 'a1 b2 c3'],
  ['an object', [{ b: 3 }], 'a1 b3'],
  ['pairs that repeat a key', [pairs('c3 c4')], 'a1 b2 c3 c4'],
  ['keyword pairs', [null, { c: 3 }], 'a1 b2 c3'],
  ['an earlier key, which moves to the end', [pairs('a3 a4')], 'b2 a3 a4'],
])('update from %s', (_, args, expected) => {
  const d = new MultiDict(pairs('a1 b2'));
  d.update(...args);
  expect([...d]).toEqual(pairs(expected));
});

test('extend appends, and set moves to the end', () => {
  const d = new MultiDict(pairs('a1 b2'));
  d.extend(d, { c: 3 });
  expect([[...d], d.size]).toEqual([pairs('a1 b2 a1 b2 c3'), 3]);
  expect([...d.set('a', 4)]).toEqual(pairs('b2 b2 c3 a4'));
});

test('keys are strings, and an istr is its text', () => {
  const d = new MultiDict([[istr('A'), 1]]);
  expect([[...d.keys()], d.get(istr('A')), d.has(istr('a'))]).toEqual([['A'], 1, false]);
  expect(() =>
    d.extend([
      ['b', 1],
      [2, 2],
    ]),
  ).toThrow(/^extend: a key must be a string/);
  expect(d.size).toBe(1);
});

test('order counts in equals, except against an object', () => {
  const d = new MultiDict(pairs('a1 b2'));
  expect([d.equals(new MultiDict(pairs('b2 a1'))), d.equals({ b: 2, a: 1 })]).toEqual([
    false,
    true,
  ]);
});
