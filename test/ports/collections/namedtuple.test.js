const assert = require('node:assert');
const { inspect } = require('node:util');
const { namedtuple, ValueError } = require('multidict-native/collections');

const Pair = namedtuple('Pair', ['foo', 'bar']);

test('items are read by name, by index and by iteration, with or without new', () => {
  for (const pair of [new Pair(1, 2), Pair(1, 2)]) {
    expect(pair).toBeInstanceOf(Pair);
    expect([pair.foo, pair.bar, pair[0], pair[1], pair.at(-1)]).toEqual([1, 2, 1, 2, 2]);
    expect([[...pair], { ...pair }, pair.size]).toEqual([[1, 2], { foo: 1, bar: 2 }, 2]);
  }
  expect([Pair.name, Pair._fields]).toEqual(['Pair', ['foo', 'bar']]);
});

test('names may come in one string, and there may be none', () => {
  expect(namedtuple('T', ' a,b ,\n größe $')._fields).toEqual(['a', 'b', 'größe', '$']);
  expect(namedtuple('T', '')().isEmpty()).toBe(true);
});

test('a tuple cannot change', () => {
  const pair = Pair(1, 2);
  for (const key of ['foo', 0, 'other']) expect(Reflect.set(pair, key, 9)).toBe(false);
  expect(Reflect.set(Pair._fields, 0, 'x')).toBe(false);
  pair.toJSON()[0] = pair._asdict().foo = 9;
  expect([...pair]).toEqual([1, 2]);
});

test('_make, _asdict and _replace', () => {
  const pair = Pair._make(new Set([1, 2]));
  expect(pair._asdict()).toStrictEqual({ foo: 1, bar: 2 });
  expect(String(pair._replace({ bar: 3 }))).toBe('Pair(foo=1, bar=3)');
  expect([...pair._replace({ foo: undefined }), ...pair]).toEqual([undefined, 2, 1, 2]);
  expect(() => pair._replace({ baz: 1 })).toThrow(new ValueError('_replace: no field "baz"'));
});

test('the number of values must be right, and an endless source is refused', () => {
  const endless = { [Symbol.iterator]: () => ({ next: () => ({ value: 0 }) }) };
  expect(() => Pair(1)).toThrow('Pair: too few values; expected 2');
  expect(() => new Pair(1, 2, 3)).toThrow(TypeError);
  expect(() => Pair._make(endless)).toThrow('_make: too many values; expected 2');
  expect(() => Pair._make(1)).toThrow('_make: expected an iterable');
});

test('a subclass keeps its methods through _make and _replace', () => {
  class Vector extends Pair {
    get norm() {
      return Math.hypot(this.foo, this.bar);
    }
  }
  expect([new Vector(3, 0)._replace({ bar: 4 }).norm, Vector._make([6, 8]).norm]).toEqual([5, 10]);
});

test('tuples compare, order and hash by their values', () => {
  const same = namedtuple('Other', 'x y')(1, 'a');
  expect([Pair(1, 'a').equals(same), same.equals([1, 'a'])]).toEqual([true, true]);
  expect([same.equals(Pair('a', 1)), same.compare([1, 'b'])]).toEqual([false, -1]);
  expect(Pair(1, 'a').hashCode()).toBe(same.hashCode());
  expect(() => Pair(1, []).hashCode()).toThrow('unhashable');
  expect(Pair._make(JSON.parse(JSON.stringify(same)))).toEqual(Pair(1, 'a'));
  expect(Pair(1, 2)).not.toEqual(Pair(1, 3));
  expect(() => assert.deepStrictEqual(Pair(1, 2), Pair(1, 3))).toThrow('deep-equal');
});

test('a field may hide a convenience method without breaking the others', () => {
  const file = namedtuple('File', 'size length at index name')(10, 20, 30, 40, 'a');
  expect([file.size, file.length, file.at, file[2], file.count(40)]).toEqual([10, 20, 30, 30, 1]);
  expect(file._replace({ at: 0 }).slice(-3)).toEqual([0, 40, 'a']);
  expect(inspect(file)).toBe("File { size: 10, length: 20, at: 30, index: 40, name: 'a' }");
});

test('rename numbers the keywords, repeats and reserved names from 1', () => {
  const { _fields } = namedtuple('T', 'a class a b _1 equals', { rename: true });
  expect(_fields).toEqual(['a', '_1', '_2', 'b', '_3', '_4']);
});

test.each([
  ['class', 'a', 'the type name "class" is a keyword'],
  ['a b', 'a', 'the type name "a b" is not an identifier'],
  ['T', 'a for', 'the field name "for" is a keyword'],
  ['T', 'a a', 'the field name "a" is repeated'],
  ['T', '__proto__', 'the field name "__proto__" starts with an underscore'],
  ['T', 'toJSON', 'the field name "toJSON" would hide a method that tuples need'],
  ['T', '1a', 'the field name "1a" is not an identifier'],
  ['T', ['a(){}'], 'the field name "a(){}" is not an identifier'],
])('namedtuple(%j, %j) is a ValueError', (typename, fields, message) => {
  expect(() => namedtuple(typename, fields)).toThrow(ValueError);
  expect(() => namedtuple(typename, fields)).toThrow(`namedtuple: ${message}`);
});

test('arguments of the wrong type are refused', () => {
  expect(() => namedtuple('T', [1])).toThrow('the field name must be a string, not number');
  expect(() => namedtuple('T')).toThrow('namedtuple: expected an iterable');
  expect(() => namedtuple('T', 'a', true)).toThrow('options must be an object');
});
