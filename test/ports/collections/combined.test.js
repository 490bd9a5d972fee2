const { inspect } = require('node:util');
const collections = require('multidict-native/collections');

const { CombinedList, CombinedSequence, IndexError, LazyList, ValueError } = collections;

describe('CombinedSequence', () => {
  test('reads every kind of sequence as one', () => {
    const pair = collections.namedtuple('Pair', 'a b')(5, 6);
    const all = new CombinedSequence([[1], [], 'a😀', Buffer.of(4), pair, new LazyList([7])]);
    const items = [1, 'a', '😀', 4, 5, 6, 7];
    expect([[...all], all.size]).toEqual([items, 7]);
    expect(items.map((_, index) => all.at(index))).toEqual(items);
    expect(items.map((_, index) => all.at(-1 - index))).toEqual([...all.reversed()]);
    expect(() => all.at(7)).toThrow(IndexError);
  });

  test('follows its sequences, but not the array that listed them', () => {
    const parts = [[1], [3]];
    const all = new CombinedSequence(parts);
    parts[0].push(2);
    parts.push([4]);
    expect([all.size, all.at(1), all.equals([1, 2, 3])]).toEqual([3, 2, true]);
    expect([all.set, all.append]).toEqual([undefined, undefined]);
  });

  test('leaves a lazy part lazy', () => {
    const lazy = new LazyList([1, 2, 3].values());
    const all = new CombinedSequence([[0], lazy]);
    expect([all.at(0), all.slice(0, 1), lazy.knownLength]).toEqual([0, [0], 0]);
    expect([all.at(2), lazy.knownLength]).toEqual([2, 2]);
  });

  test('refuses what has no positions', () => {
    expect(() => new CombinedSequence([[], new Set()])).toThrow(
      'item 1 must be a sequence, not Set',
    );
    expect(() => new CombinedSequence(1)).toThrow('CombinedSequence: expected an iterable');
  });
});

describe('CombinedList', () => {
  test('makes each change in the list that holds the position', () => {
    const parts = [[1, 2], [3], []];
    const all = new CombinedList(parts);
    all.set(2, 'c');
    all.insert(1, 'i');
    all.append('z');
    expect(parts).toEqual([[1, 'i', 2], ['c'], ['z']]);
    expect([all.pop(), all.pop(), all.pop(0)]).toEqual(['z', 'c', 1]);
    expect(parts).toEqual([['i', 2], [], []]);
    expect(() => all.pop(2)).toThrow(IndexError);
  });

  test('index looks from start up to stop, and counts from the beginning', () => {
    const all = new CombinedList([['a', 'b'], ['a']]);
    expect([all.index('a'), all.index('a', 1), all.index('a', -1)]).toEqual([0, 2, 2]);
    expect(() => all.index('a', 1, 2)).toThrow(ValueError);
  });

  test('sort and reverse keep the size of each list', () => {
    const parts = [[10, 2], [3]];
    expect(new CombinedList(parts).sort().toJSON()).toEqual([[2, 3], [10]]);
    new CombinedList(parts).reverse();
    expect(parts).toEqual([[10, 3], [2]]);
  });

  test('a frozen list, or a source that fails, stops a change before it starts', () => {
    const parts = [[1, 2], Object.freeze([3]), []];
    const all = new CombinedList(parts);
    function* failing() {
      yield 4;
      throw new Error('broken');
    }
    expect(() => all.reverse()).toThrow('reverse: one of the arrays is frozen');
    expect(() => all.extend(failing())).toThrow('broken');
    expect(parts).toEqual([[1, 2], [3], []]);
  });

  test('refuses a list given twice, anything but a list, and an item with nowhere to go', () => {
    const list = [1];
    expect(() => new CombinedList([list, new CombinedList([list])])).toThrow(ValueError);
    expect(() => new CombinedList(['ab'])).toThrow('item 0 must be a list, not string');
    expect(() => new CombinedList().append(1)).toThrow('there is no list to add to');
  });

  test('extends by more items than a call could take as arguments', () => {
    const all = new CombinedList([new Array(200_000).fill(0), []]);
    all.extend(all);
    expect(all.size).toBe(400_000);
  });
});

test.each([CombinedSequence, CombinedList])('%p prints and serializes its parts', (Class) => {
  const all = new Class([[1, 2], ['a']]);
  expect(inspect(all)).toBe(`${Class.name}(2) { [ 1, 2 ], [ 'a' ] }`);
  expect(String(all)).toBe(`<${Class.name}([[1, 2], ['a']])>`);
  expect(new Class(JSON.parse(JSON.stringify(all))).toJSON()).toEqual([[1, 2], ['a']]);
  expect(all).toEqual(new Class([[1], [2, 'a']]));
  expect(all).not.toEqual(new Class([[1], [2, 'b']]));
  expect(Object.keys(all)).toEqual([expect.stringContaining('is not a plain')]);
});
