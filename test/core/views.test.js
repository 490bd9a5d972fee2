const { inspect } = require('node:util');
const { CIMultiDict, istr, MultiDict } = require('multidict-native');
const { Table } = require('../../lib/core/table');

const make = (Dict) => new Dict([...Object.entries({ A: 1, b: 2 }), ['a', 3], ['b', 2]]);

describe.each([MultiDict, CIMultiDict])('the views of %p', (Dict) => {
  test('are live, hold repeats and can be iterated again', () => {
    const d = make(Dict);
    const [keys, values, items] = [d.keys(), d.values(), d.items()];
    expect([...keys]).toEqual(['A', 'b', 'a', 'b']);
    d.popitem();
    d.add('c', 4);
    expect([...keys]).toEqual(['A', 'b', 'a', 'c']);
    expect([...values]).toEqual([1, 2, 3, 4]);
    expect([...items]).toEqual([...d]);
    expect([keys.size, values.size, items.size]).toEqual([4, 4, 4]);
  });

  test('can be iterated backwards, over the places of removed pairs', () => {
    const d = make(Dict);
    d.popone('b');
    d.add('c', undefined);
    for (const view of [d.keys(), d.values(), d.items(), new Dict().items()]) {
      expect([...view.reversed()]).toEqual([...view].reverse());
    }
    expect([...d.keys().reversed()]).toEqual(['c', 'b', 'a', 'A']);
  });

  test.each([0, 1, 4])(
    'throw backwards too, when the dictionary changes after %i steps',
    (steps) => {
      const d = make(Dict);
      const [forwards, backwards] = [d.items()[Symbol.iterator](), d.items().reversed()];
      for (let step = 0; step < steps; step++) for (const one of [forwards, backwards]) one.next();
      d.set('A', 5);
      for (const one of [forwards, backwards]) expect(() => one.next()).toThrow(/changed/);
    },
  );

  test('list their content as a string', () => {
    const d = make(Dict);
    expect([d.keys(), d.values(), d.items(), new Dict().keys()].map(String)).toEqual([
      "<MultiDictKeys('A', 'b', 'a', 'b')>",
      '<MultiDictValues(1, 2, 3, 2)>',
      "<MultiDictItems('A': 1, 'b': 2, 'a': 3, 'b': 2)>",
      '<MultiDictKeys()>',
    ]);
    d.set('b', d.values());
    expect(String(d.get('b'))).toContain('[Circular]');
  });

  test('answer has for anything', () => {
    const d = make(Dict);
    const folds = Dict === CIMultiDict;
    expect(['b', 'B', istr('b'), 1].map((k) => d.keys().has(k))).toEqual([
      true,
      folds,
      true,
      false,
    ]);
    expect([3, '3'].map((value) => d.values().has(value))).toEqual([true, false]);
    const items = [['a', 3], ['a', 1], ['a', 2], ['a'], [1, 1], 'a3'];
    expect(items.map((item) => d.items().has(item))).toEqual([
      true,
      folds,
      ...Array(4).fill(false),
    ]);
  });

  test.each(['keys', 'values', 'items', 'entries'])('%s: an iterator notices a change', (name) => {
    for (const change of [(d) => d.add('c', 1), (d) => d.set('A', 9), (d) => d.clear()]) {
      const d = make(Dict);
      const [fresh, started] = [0, 0].map(() => d[name]()[Symbol.iterator]());
      started.next();
      change(d);
      const changed = expect.objectContaining({ code: 'ERR_MULTIDICT_CHANGED' });
      expect(() => fresh.next()).toThrow(changed);
      expect(() => started.next()).toThrow(changed);
    }
  });

  test('forEach notices a change made on the last pair; a finished iterator stays finished', () => {
    const d = new Dict({ a: 1 });
    expect(() => d.forEach(() => d.add('b', 2))).toThrow(/changed during iteration/);
    const iterator = d.entries();
    expect([...iterator]).toHaveLength(2);
    d.clear();
    expect(iterator.next().done).toBe(true);
  });

  test('print and serialize their items', () => {
    const d = new Dict({ a: 1 });
    expect(inspect(d.keys())).toBe("MultiDictKeys(1) { 'a' }");
    expect(JSON.stringify([d.values(), d.items()])).toBe('[[1],[["a",1]]]');
  });

  test('refuse an operand that is not a collection, or that the result could not hold', () => {
    const d = make(Dict);
    expect(() => d.keys().union('ab')).toThrow(/expected an iterable of items, not string/);
    expect(() => d.keys().union([1])).toThrow(/cannot hold number/);
    expect(() => d.items().symmetricDifference(['a'])).toThrow(/cannot hold string/);
    expect([...d.keys().intersection([1, 'b'])]).toEqual(['b']);
  });
});

describe('set operations follow the case mode', () => {
  test.each([
    ['union', 'A b a B z', 'A b z'],
    ['intersection', '', 'b'],
    ['difference', 'A b a', 'A'],
    ['symmetricDifference', 'A b a B z', 'A z'],
  ])('keys: %s', (method, exact, folded) => {
    const other = ['B', istr('z')];
    const result = (Dict) => [...make(Dict).keys()[method](other)].join(' ');
    expect([result(MultiDict), result(CIMultiDict)]).toEqual([exact, folded]);
  });

  test.each([
    ['union', 'A,1 b,2 a,3 a,1 b,9', 'A,1 b,2 a,3 b,9'],
    ['intersection', '', 'A,1'],
    ['difference', 'A,1 b,2 a,3', 'b,2 a,3'],
    ['symmetricDifference', 'A,1 b,2 a,3 a,1 b,9', 'b,2 a,3 b,9'],
  ])('items: %s', (method, exact, folded) => {
    const other = new MultiDict({ a: 1, b: 9 }).items();
    const result = (Dict) => [...make(Dict).items()[method](other)].join(' ');
    expect([result(MultiDict), result(CIMultiDict)]).toEqual([exact, folded]);
  });

  test.each([
    [MultiDict, true],
    [CIMultiDict, false],
  ])('isDisjointFrom on %p', (Dict, expected) => {
    expect(make(Dict).keys().isDisjointFrom(['B'])).toBe(expected);
    expect(
      make(Dict)
        .items()
        .isDisjointFrom(new Map([['B', 2]])),
    ).toBe(expected);
  });
});

test('views compare as sets, in the case mode of their dictionary', () => {
  const d = new CIMultiDict([
    ['A', 1],
    ['b', [2]],
    ['a', 1],
  ]);
  const compared = (view, other) =>
    ['isSubsetOf', 'isSupersetOf', 'equals'].map((method) => view[method](other));
  expect(compared(d.keys(), ['B', 'a'])).toEqual([true, true, true]);
  expect(compared(d.keys(), new Set(['a']))).toEqual([false, true, false]);
  expect(compared(d.keys(), ['a', 'b', 5])).toEqual([true, false, false]);
  expect(
    compared(d.items(), [
      ['B', [2]],
      ['a', 1],
    ]),
  ).toEqual([true, true, true]);
  expect(compared(d.items(), [['a', 2]])).toEqual([false, false, false]);
  expect([d.keys().equals('ab'), d.keys().equals(null), d.keys().equals(d.copy().keys())]).toEqual([
    false,
    false,
    true,
  ]);
});

test('the methods of a built-in Set take a view', () => {
  // Node 20 has none of them, and core-js follows the standard.
  const Set = globalThis.Set.prototype.union ? globalThis.Set : require('core-js-pure/actual/set');
  const keys = new CIMultiDict({ a: 1, b: 2 }).keys();
  expect([...new Set(['c']).union(keys)]).toEqual(['c', 'a', 'b']);
  expect([...new Set(['a', 'c', 'd']).intersection(keys)]).toEqual(['a']);
  expect([new Set(['a']).isSubsetOf(keys), new Set('abc').isSupersetOf(keys)]).toEqual([
    true,
    true,
  ]);
});

describe('items whose values are objects', () => {
  const COUNT = 500;
  let reads;
  const record = (id) => ({
    tags: ['t'],
    get id() {
      reads++;
      return id;
    },
  });
  const records = (from) => Array.from({ length: COUNT }, (_, at) => ['k', record(from + at)]);
  beforeEach(() => (reads = 0));

  test('a set operation reads each value once', () => {
    const items = new MultiDict(records(0)).items();
    expect(items.union(records(COUNT - 3)).size).toBe(COUNT * 2 - 3);
    expect(items.isDisjointFrom(records(COUNT))).toBe(true);
    expect(reads).toBe(COUNT * 4);
  });

  test('has stops at the match', () => {
    const dictionary = new MultiDict(records(0));
    const valueAt = jest.spyOn(Table.prototype, 'valueAt');
    expect(dictionary.items().has(['k', { tags: ['t'], id: 0 }])).toBe(true);
    expect(valueAt).toHaveBeenCalledTimes(1);
    valueAt.mockRestore();
  });

  test('a set operation and has agree on which values are equal', () => {
    const cycle = [];
    cycle.push(cycle);
    const values = () => [
      ...[0, -0, NaN, '0', 0n, null, undefined, 'a', 'A', istr('a'), [istr('A')], ['a'], [], {}],
      ...[[[]], [undefined], { a: undefined }, { a: 1, b: 2 }, { b: 2, a: 1 }, ['a', 'b', 1, 2]],
      ...[Buffer.from('a'), Uint8Array.of(97), Int8Array.of(97), Buffer.alloc(9000), new Date(0)],
      ...[cycle, new MultiDict({ a: 1, b: 2 })],
    ];
    for (const held of values()) {
      const items = new MultiDict([['k', held]]).items();
      const given = values().map((value) => ['k', value]);
      expect(given.map((pair) => !items.isDisjointFrom([pair]))).toEqual(
        given.map((pair) => items.has(pair)),
      );
    }
  });

  test.each([
    [[1, 2], 'union: a key must be a string or an istr, not number'],
    [['a'], 'must be a [key, value] pair, but has the length 1'],
  ])('union says what is wrong with %j', (item, message) => {
    expect(() => new MultiDict().items().union([item])).toThrow(message);
  });
});
