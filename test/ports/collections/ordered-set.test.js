const { inspect } = require('node:util');
const { KeyError } = require('multidict-native');
const { namedtuple, OrderedSet } = require('multidict-native/collections');

const Point = namedtuple('Point', 'x y');

test('hashable items match by content, and all others as in a Set', () => {
  const object = {};
  const set = new OrderedSet([Point(1, 2), Point(1, 2), object, object, {}, NaN, NaN, 0, -0, '0']);
  expect([...set]).toEqual([Point(1, 2), {}, {}, NaN, 0, '0']);
  expect([set.delete(Point(1, 2)), set.has(Point(1, 2)), set.has({})]).toEqual([
    true,
    false,
    false,
  ]);
});

test('remove and pop throw a KeyError when there is nothing to take', () => {
  const set = new OrderedSet('a');
  set.remove('a');
  expect(() => set.remove('a')).toThrow(KeyError);
  expect(() => set.pop()).toThrow(new KeyError('pop: the set is empty'));
});

test('the operations take several iterables, and return new sets', () => {
  const set = new OrderedSet('cab');
  const results = [set.union('d', 'ea'), set.intersection('abc', 'bc'), set.difference('a', 'b')];
  expect(results.map((result) => [...result].join(''))).toEqual(['cabde', 'cb', 'c']);
  expect([...set.copy().add('x')].join('')).toBe('cabx');
  expect([...set].join('')).toBe('cab');
});

test('order counts against an OrderedSet, and not against a Set', () => {
  const others = [new OrderedSet('ab'), new OrderedSet('ba'), new Set('ba'), new Set('abc'), 'ab'];
  const set = new OrderedSet('ab');
  expect(others.map((other) => set.equals(other))).toEqual([true, false, true, false, false]);
  expect(set).toEqual(others[0]);
  expect(set).not.toEqual(others[1]);
});

test('forEach, keys and entries are those of a Set', () => {
  const [set, visit] = [new OrderedSet('a'), jest.fn()];
  set.forEach(visit, 'receiver');
  expect([visit.mock.calls, visit.mock.contexts]).toEqual([[['a', 'a', set]], ['receiver']]);
  expect([...set.keys(), ...set.entries()]).toEqual(['a', ['a', 'a']]);
});

test('an iterator throws once the set has changed, but not for a duplicate', () => {
  const set = new OrderedSet('ab');
  const iterator = set.values();
  set.add('a');
  expect(iterator.next().value).toBe('a');
  set.delete('b');
  expect(() => iterator.next()).toThrow('changed during iteration');
});

test('bad input changes nothing', () => {
  const set = new OrderedSet('a');
  expect(() => set.update('b', 1)).toThrow('update: expected an iterable, not number');
  expect(() => set.update(['b', Point(1, [])])).toThrow('unhashable');
  expect(() => set.pop(false)).toThrow('pop: options must be an object');
  expect(() => set.forEach()).toThrow('forEach: expected a function');
  expect(() => new OrderedSet(null)).toThrow('OrderedSet: expected an iterable, not null');
  expect([...set]).toEqual(['a']);
});

test('it prints and serializes its items, even if it holds itself', () => {
  const set = new OrderedSet([1, 'a']);
  expect(new OrderedSet(JSON.parse(JSON.stringify(set)))).toEqual(set);
  expect([String(set), Object.keys(set)]).toEqual([
    "<OrderedSet([1, 'a'])>",
    [expect.stringContaining('is not a plain')],
  ]);
  expect(inspect(set.add(set))).toBe("OrderedSet(3) { 1, 'a', [Circular] }");
  expect(String(set)).toContain('[Circular]');
});
