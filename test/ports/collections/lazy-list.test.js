const { inspect } = require('node:util');
const { IndexError, LazyList, ValueError } = require('multidict-native/collections');

/** A lazy list of 0, 1, 2, ..., and a count of the items it has taken. */
function counted(size = 10) {
  const source = { taken: 0 };
  function* numbers() {
    while (source.taken < size) yield source.taken++;
  }
  return [new LazyList(numbers()), source];
}

describe('how many of ten items an operation takes', () => {
  test.each([
    ['the constructor', 0, () => {}],
    ['at(3)', 4, (list) => expect(list.at(3)).toBe(3)],
    ['at(3), then at(1)', 4, (list) => [list.at(3), list.at(1)]],
    ['at(-1)', 10, (list) => expect(list.at(-1)).toBe(9)],
    ['set(3)', 4, (list) => expect(list.set(3, 'x').at(3)).toBe('x')],
    ['delete(3)', 4, (list) => expect(list.delete(3)).toBe(true)],
    ['size', 10, (list) => expect(list.size).toBe(10)],
    ['has, found', 5, (list) => expect(list.has(4)).toBe(true)],
    ['has, not found', 10, (list) => expect(list.has('x')).toBe(false)],
    ['isEmpty', 1, (list) => expect(list.isEmpty()).toBe(false)],
    ['repeat', 10, (list) => expect(list.repeat(2).size).toBe(20)],
    ['repeat(0)', 10, (list) => expect(list.repeat(0).size).toBe(0)],
    ['repeatInPlace', 10, (list) => expect(list.repeatInPlace(2).knownLength).toBe(20)],
    ['count', 10, (list) => expect(list.count(0)).toBe(1)],
    ['insert(3)', 4, (list) => list.insert(3, 'x')],
    ['pop(3)', 4, (list) => expect(list.pop(3)).toBe(3)],
    ['pop()', 10, (list) => expect(list.pop()).toBe(9)],
    ['remove', 3, (list) => list.remove(2)],
    ['index', 3, (list) => expect(list.index(2)).toBe(2)],
    ['index with a stop', 4, (list) => expect(() => list.index(9, 1, 4)).toThrow(ValueError)],
    ['slice(2, 5)', 5, (list) => expect(list.slice(2, 5)).toEqual([2, 3, 4])],
    ['append and extend', 0, (list) => [list.append(1), list.extend(list)]],
    ['printing', 0, (list) => [inspect(list), String(list)]],
    ['JSON', 10, (list) => expect(JSON.stringify(list)).toBe('[0,1,2,3,4,5,6,7,8,9]')],
    ['destructuring', 2, ([a, b]) => expect([a, b]).toEqual([0, 1])],
  ])('%s: %i', (_, taken, operate) => {
    const [list, source] = counted();
    operate(list);
    expect(source.taken).toBe(taken);
  });

  test('equals takes all of both lists, even when the first items differ', () => {
    const [[a, first], [b, second]] = [counted(), counted(7)];
    a.set(0, 'x');
    expect(a.equals(b)).toBe(false);
    expect([first.taken, second.taken]).toEqual([10, 7]);
  });

  test('compare stops at the first difference', () => {
    const [[a, first], [b, second]] = [counted(Infinity), counted(Infinity)];
    a.set(2, 9);
    expect([a.compare(b), b.compare(a)]).toEqual([1, -1]);
    expect([first.taken, second.taken]).toEqual([3, 3]);
    expect(b.compare([0, 1, 2])).toBe(1);
    expect(second.taken).toBe(4);
  });

  test('compare takes all of two equal lists', () => {
    const [[a], [b]] = [counted(), counted()];
    expect([a.compare(b), a.exhausted, b.exhausted]).toEqual([0, true, true]);
  });

  test('concat takes nothing, and its result only what it needs', () => {
    const [[a, first], [b, second]] = [counted(3), counted(Infinity)];
    const joined = a.concat(b);
    expect(joined).toBeInstanceOf(LazyList);
    expect([first.taken, second.taken]).toEqual([0, 0]);
    expect(joined.slice(0, 5)).toEqual([0, 1, 2, 0, 1]);
    expect([first.taken, second.taken]).toEqual([3, 2]);
    expect([[...a], b.at(0)]).toEqual([[0, 1, 2], 0]);
  });
});

test('leaving a loop leaves the source open', () => {
  const [list] = counted(Infinity);
  for (const item of list) if (item === 2) break;
  expect([list.knownLength, list.exhausted, list.at(1000)]).toEqual([3, false, 1000]);
});

test('arrays are copied, also when they wait behind unread items', () => {
  const array = [1];
  const [eager, [lazy]] = [new LazyList(array), counted(1)];
  lazy.extend(array);
  array.push(2);
  eager.set(0, 'x');
  expect([eager.exhausted, [...eager], [...lazy], array]).toEqual([true, ['x'], [0, 1], [1, 2]]);
});

test('a source that fails keeps failing, so the list never looks complete', () => {
  const failure = new Error('disk');
  const list = LazyList.factory(function* () {
    yield 'a';
    throw failure;
  })();
  const copy = new LazyList(list);
  for (const each of [list, list, copy]) expect(() => each.size).toThrow(failure);
  expect([list.at(0), list.exhausted]).toEqual(['a', false]);
});

test('a source may read the earlier items and append to the list', () => {
  const fibonacci = LazyList.factory(function* () {
    yield* [0, 1];
    for (let n = 2; n < 7; n++) yield fibonacci.at(n - 1) + fibonacci.at(n - 2);
    fibonacci.append('end');
  })();
  expect([...fibonacci]).toEqual([0, 1, 1, 2, 3, 5, 8, 'end']);
});

test('factory passes on the arguments, the receiver, the name and the subclass', () => {
  class Pages extends LazyList {}
  const book = {
    first: 5,
    pages: Pages.factory(function* pages(count) {
      for (let n = 0; n < count; n++) yield this.first + n;
    }),
  };
  const pages = book.pages(2);
  expect(pages).toBeInstanceOf(Pages);
  expect([book.pages.name, pages.knownLength, [...pages]]).toEqual(['pages', 0, [5, 6]]);
});

test('long chains of append and concat, and long sources, do not overflow the stack', () => {
  let [list] = counted(1);
  for (let n = 1; n < 20_000; n++) list.append(n);
  for (let n = 20_000; n < 40_000; n++) list = list.concat([n]);
  list.extend(new Array(200_000).fill(0));
  expect([list.at(19_999), list.at(39_999), list.repeat(2).size]).toEqual([19999, 39999, 480_000]);
});

test('printing marks the unread part', () => {
  const [list] = counted(3);
  list.at(1);
  expect([inspect(list), `${list}`]).toEqual(['LazyList { 0, 1, ... }', '<LazyList([0, 1], ...)>']);
  list.append(list);
  expect(list.size).toBe(4);
  expect(inspect(list)).toBe('LazyList(4) { 0, 1, 2, [Circular] }');
});

test('JSON round-trips, and Jest compares the items', () => {
  const [list] = counted(3);
  expect(new LazyList(JSON.parse(JSON.stringify(list)))).toEqual(list);
  expect(list).not.toEqual(new LazyList([0, 1, 3]));
  expect(Object.keys(list)).toEqual([expect.stringContaining('is not a plain')]);
});

test('sort takes a comparison, a key and a direction, and is stable', () => {
  const sorted = (items, how) => [...new LazyList(items).sort(how)];
  const words = ['bb', 'a', 'cc', 'd'];
  const key = (word) => word.length;
  expect(sorted([10, 9n, -1])).toEqual([-1, 9n, 10]);
  expect(sorted([[2], [1, 5], [1]])).toEqual([[1], [1, 5], [2]]);
  expect(sorted([new Date(5), new Date(1)])).toEqual([new Date(1), new Date(5)]);
  expect(sorted([1, 3, 2], (a, b) => b - a)).toEqual([3, 2, 1]);
  expect(sorted(words, { key })).toEqual(['a', 'd', 'bb', 'cc']);
  expect(sorted(words, { key, reverse: true })).toEqual(['bb', 'cc', 'a', 'd']);
});

test('items are compared by content', () => {
  const list = new LazyList([{ a: [1] }, NaN]);
  expect([list.index({ a: [1] }), list.count(NaN), list.has({ a: [2] })]).toEqual([0, 1, false]);
  expect([list.equals([{ a: [1] }, NaN]), new LazyList('a').equals('a')]).toEqual([true, false]);
});

test.each([
  [() => new LazyList(5), TypeError, 'LazyList: expected an iterable, not number'],
  [() => LazyList.factory(), TypeError, 'factory: expected a function, not undefined'],
  [() => LazyList.factory(() => {})(), TypeError, 'factory: expected an iterable'],
  [() => new LazyList().pop(), IndexError, 'pop: the list is empty'],
  [(list) => list.at(3), IndexError, 'at: no item at index 3'],
  [(list) => list.set(-4, 0), IndexError, 'set: no item at index -4'],
  [(list) => list.at('0'), TypeError, 'at: the index must be an integer, not string'],
  [(list) => list.delete(0.5), TypeError, 'delete: the index must be an integer'],
  [(list) => list.slice(0, NaN), TypeError, 'slice: stop must be an integer'],
  [(list) => list.remove('secret'), ValueError, /^remove: the item is not in the sequence$/],
  [(list) => list.extend(null), TypeError, 'extend: expected an iterable, not null'],
  [(list) => list.concat(1), TypeError, 'concat: expected an iterable'],
  [(list) => list.repeatInPlace(1.5), TypeError, 'repeatInPlace: times must be an integer'],
  [(list) => list.repeat(2 ** 40), RangeError, 'repeat: the list would be too long'],
  [(list) => list.compare(1), TypeError, 'compare: expected an array or a sequence'],
  [(list) => list.compare([NaN]), TypeError, 'compare: cannot order number and NaN'],
  [(list) => list.sort(), TypeError, 'sort: cannot order string and number'],
  [(list) => list.sort({ key: 'a' }), TypeError, 'sort: key must be a function'],
  [(list) => list.sort(true), TypeError, 'sort: options must be an object'],
])('refusal %#, which changes nothing', (call, type, message) => {
  const list = new LazyList([2, 1, 'a']);
  expect(() => call(list)).toThrow(type);
  expect(() => call(list)).toThrow(message);
  expect([...list]).toEqual([2, 1, 'a']);
});

test('sort does not overwrite what its callback added', () => {
  const list = new LazyList([2, 1]);
  expect(() => list.sort(() => list.insert(0, 0))).toThrow('sort: the list changed size');
  expect([...list]).toEqual([0, 2, 1]);
});
