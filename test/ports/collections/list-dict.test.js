const { KeyError, MultiDict, QueryDict } = require('multidict-native');
const { IndexError, ListDict, ValueError } = require('multidict-native/collections');
const { pairs, viaJson } = require('../../support/pairs');

const sample = () =>
  new ListDict([
    [0, [1, 7, 2]],
    [1, [2]],
  ]);

test('set takes any iterable, and add appends or starts a list', () => {
  const d = new ListDict(new Map([[0, [0]]]));
  expect(String(d)).toBe('ListDict({0: [0]})');
  d.set(0, new Set([1, 7]));
  d.add(0, 2);
  d.add(1, 2);
  expect(String(d)).toBe('ListDict({0: [1, 7, 2], 1: [2]})');
});

test('plain views give lists, and multi views single values', () => {
  const d = sample();
  expect([d.size, d.get(0), [...d.values()]]).toEqual([2, [1, 7, 2], [[1, 7, 2], [2]]]);
  expect([...d.items()]).toEqual([
    [0, [1, 7, 2]],
    [1, [2]],
  ]);
  expect([...d.multiitems()].join(' ')).toBe('0,1 0,7 0,2 1,2');
  expect([[...d.multikeys()], [...d.multivalues()]]).toEqual([
    [0, 0, 0, 1],
    [1, 7, 2, 2],
  ]);
});

test('getfirst tells a missing key from an empty list', () => {
  const d = sample().set(4, []);
  expect([d.getfirst(0), d.getfirst(3, 'x'), d.getfirst(4, 'x')]).toEqual([1, 'x', 'x']);
  expect(() => d.getfirst(3)).toThrow(KeyError);
  expect(() => d.getfirst(4)).toThrow(IndexError);
});

test('remove takes out one equal value, and leaves the key', () => {
  const d = sample().set(2, [[5], [5]]);
  d.remove(0, 1);
  d.remove(1, 2);
  d.remove(2, [5]);
  expect(String(d)).toBe('ListDict({0: [7, 2], 1: [], 2: [[5]]})');
  expect(() => d.remove(3, 5)).toThrow(KeyError);
  expect(() => d.remove(0, 5)).toThrow(ValueError);
});

test.each([0, undefined, 'text', {}])('takes %p as one value, never as a list', (value) => {
  expect(new ListDict([[0, value]]).get(0)).toEqual([value]);
  const d = sample();
  expect(() => d.set(0, value)).toThrow(TypeError);
  expect(d).toEqual(sample());
  d.update([[1, value]]);
  expect(d.get(1)).toEqual([...sample().get(1), value]);
});

test('pop and popitem give whole lists, popitem from the front', () => {
  expect([sample().pop(1), sample().popitem()]).toEqual([[2], [0, [1, 7, 2]]]);
});

test('setdefault starts a list to push to', () => {
  const d = new ListDict();
  expect([d.setdefault(0, [1]), d.setdefault(0, [2]), d.setdefault(3)]).toEqual([[1], [1], []]);
  d.setdefault(3).push(4);
  d.get(0).push(5);
  expect(String(d)).toBe('ListDict({0: [1, 5], 3: [4]})');
});

test('copies are equal and share no list', () => {
  const d = sample().set(2, []);
  const updated = new ListDict();
  updated.update(d);
  for (const twin of [d.copy(), new ListDict(d), updated, new ListDict(viaJson(d))]) {
    expect(twin.equals(d)).toBe(true);
    expect(twin.get(0)).not.toBe(d.get(0));
  }
  expect(new ListDict({ a: [1], b: [] }).equals({ b: [], a: [1] })).toBe(true);
  expect(new ListDict(new QueryDict('a=1&a=2')).get('a')).toEqual(['1', '2']);
});

test('fromkeys gives each key a list of its own', () => {
  expect(String(ListDict.fromkeys([0, 1]))).toBe('ListDict({0: [], 1: []})');
  const d = ListDict.fromkeys([0, 1], [5].values());
  d.add(0, 6);
  expect(String(d)).toBe('ListDict({0: [5, 6], 1: [5]})');
});

test('extend appends pairs, objects, keyword pairs and itself', () => {
  const d = new ListDict();
  d.extend(pairs('a1 b2 a3'), { b: 4 });
  d.extend({ a: [5, 6] });
  expect([...d]).toEqual(pairs('a1 a3 a5 a6 b2 b4'));
  d.extend(d);
  expect(d.get('b')).toEqual([2, 4, 2, 4]);
});

test('popfirst takes the oldest value, and the key with the last', () => {
  const d = sample().set(4, []);
  expect([d.popfirst(0), d.popfirst(1), d.has(1), d.popfirst(1, 'x')]).toEqual([1, 2, false, 'x']);
  expect(String(d)).toBe('ListDict({0: [7, 2], 4: []})');
  expect(() => d.popfirst(1)).toThrow(KeyError);
  expect(() => d.popfirst(4)).toThrow(IndexError);
});

test('a list that was handed out follows popfirst', () => {
  const d = new ListDict({ a: [1, 2, 3, 4, 5, 6] });
  d.popfirst('a');
  const list = d.get('a');
  d.popfirst('a');
  expect(list).toEqual([3, 4, 5, 6]);
  while (d.has('a')) d.popfirst('a');
  expect(list).toEqual([]);
});

test("the core MultiDict has Paste's mixed and getall", () => {
  const d = new MultiDict(pairs('a1 a2 b3'));
  expect([d.mixed(), d.getall('a'), d.getall('b')]).toEqual([{ a: [1, 2], b: 3 }, [1, 2], [3]]);
});

test('a value that is not a list is appended', () => {
  const d = new ListDict(
    [
      ['a', 1],
      ['a', 2],
      ['b', [3]],
      ['b', 4],
    ],
    { c: 'xy' },
  );
  d.update({ a: 5, b: [6] });
  expect(d.toJSON()).toEqual([
    ['a', [1, 2, 5]],
    ['b', [6]],
    ['c', ['xy']],
  ]);
});

test('popitem of a key takes its first value', () => {
  const d = new ListDict({ a: [1], b: [2, 3] });
  expect([d.popitem('b'), d.popitem('b'), d.toJSON()]).toEqual([
    ['b', [2]],
    ['b', [3]],
    [['a', [1]]],
  ]);
  expect(() => d.popitem('b')).toThrow('popitem: no key "b"');
});
