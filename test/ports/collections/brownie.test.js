// brownie's multidicts share their other tests with Werkzeug's, in werkzeug.test.js.
const { inspect } = require('node:util');
const { KeyError } = require('multidict-native');
const collections = require('multidict-native/collections');
const { pairs, viaJson } = require('../../support/pairs');

const { CombinedDict, CombinedMultiDict, Counter, ImmutableDict, ImmutableMultiDict } = collections;
const { ImmutableOrderedDict, ImmutableOrderedMultiDict, ListDict, MultiDict } = collections;
const { iterMultiItems, missing, namedtuple, OrderedDict } = collections;

test('missing tells an absent key from an undefined value', () => {
  const d = new OrderedDict({ a: undefined });
  expect([d.get('a', missing), d.get('b', missing)]).toEqual([undefined, missing]);
  expect(inspect(missing)).toContain('missing');
});

test('iterMultiItems gives a pair for every value', () => {
  const lists = new Map([[1, [2, 3]]]);
  for (const input of [
    lists,
    new MultiDict(lists),
    new ListDict(lists),
    [
      [1, 2],
      [1, 3],
    ],
  ]) {
    expect([...iterMultiItems(input)]).toEqual([
      [1, 2],
      [1, 3],
    ]);
  }
  expect([...iterMultiItems({ a: [1, 2], b: 3, c: [] })]).toEqual(pairs('a1 a2 b3'));
  expect(() => iterMultiItems('ab')).toThrow(/^iterMultiItems: /);
});

describe('OrderedDict', () => {
  test('a key keeps its place until it is removed or moved', () => {
    const d = new OrderedDict(pairs('a1 b2 c3')).set('a', 4);
    d.delete('b');
    expect([...d.set('b', 5)]).toEqual(pairs('a4 c3 b5'));
    d.moveToEnd('a');
    d.moveToEnd('b', { last: false });
    expect([[...d], [...d.reversed()]]).toEqual([pairs('b5 c3 a4'), ['a', 'c', 'b']]);
    expect([d.popitem(), d.popitem({ last: false })]).toEqual(pairs('a4 b5'));
  });

  test('refuses a missing key and a bare flag', () => {
    const d = OrderedDict.fromkeys('ab', 1);
    expect(() => d.moveToEnd('c')).toThrow(KeyError);
    expect(() => d.popitem(false)).toThrow('popitem: options must be an object');
    expect([...d]).toEqual(pairs('a1 b1'));
  });

  test('order counts against another ordered dictionary only', () => {
    const d = new OrderedDict(pairs('a1 b2'));
    const others = [OrderedDict, ImmutableOrderedDict, ImmutableDict, Map];
    const answers = others.map((type) => d.equals(new type(pairs('b2 a1'))));
    expect(answers).toEqual([false, false, true, true]);
    expect([d.equals({ b: 2, a: 1 }), d.equals(new OrderedDict(pairs('a1')))]).toEqual([
      true,
      false,
    ]);
    expect(new OrderedDict({ a: undefined }).equals({ b: undefined })).toBe(false);
  });

  test('its immutable twin can be reversed but not reordered', () => {
    const d = ImmutableOrderedDict.fromkeys('ab');
    expect([...d.reversed()]).toEqual(['b', 'a']);
    expect(() => d.moveToEnd('a')).toThrow('moveToEnd: this ImmutableOrderedDict is immutable');
    for (const method of ['moveToEnd', 'set', 'delete', 'pop', 'popitem', 'clear']) {
      expect(() => OrderedDict.prototype[method].call(d, 'a')).toThrow(TypeError);
    }
    expect([...d.keys()]).toEqual(['a', 'b']);
  });
});

describe('Counter', () => {
  test('counts elements, or adds up counts', () => {
    expect([...new Counter('a😀a')]).toEqual([
      ['a', 2],
      ['😀', 1],
    ]);
    expect([...new Counter(new Set([1, '1']))]).toEqual([
      [1, 1],
      ['1', 1],
    ]);
    expect([...new Counter(new Map(pairs('a2')), { a: 1, b: -1 })]).toEqual(pairs('a3 b-1'));
    expect(new Counter({ counts: 2 }).get('counts')).toBe(2);
    expect(new Counter(pairs('a2')).get('a')).toBe(0);
  });

  test('an absent element counts 0, and setdefault makes it 1', () => {
    const counter = new Counter();
    expect([counter.get('a'), counter.getone('a'), counter.size]).toEqual([0, 0, 0]);
    expect([counter.setdefault('a'), counter.setdefault('a', 5)]).toEqual([1, 1]);
  });

  test('elements repeats each as often as it counts', () => {
    expect([...new Counter('abcabc').elements()].join('')).toBe('aabbcc');
    expect([...new Counter({ a: 0, b: -2, c: 1 }).elements()]).toEqual(['c']);
  });

  test('mostCommon sorts by count, then by arrival', () => {
    const counter = new Counter('abbccd');
    expect(counter.mostCommon()).toEqual(pairs('b2 c2 a1 d1'));
    expect([counter.mostCommon(1), counter.mostCommon(0)]).toEqual([pairs('b2'), []]);
    expect(() => counter.mostCommon(-1)).toThrow(RangeError);
  });

  test.each([
    ['add', 'a4 b3 c1 e2'],
    ['subtract', 'a2 c1 f1'],
    ['union', 'a3 b2 c1 e2'],
    ['intersection', 'a1 b1'],
  ])('%s gives a new counter of the positive results', (method, expected) => {
    const [left, right] = ['a3 b1 c1 d-1', 'a1 b2 e2 f-1'].map(pairs);
    const [a, b] = [new Counter(new Map(left)), new Counter(new Map(right))];
    expect(a[method](b)).toEqual(new Counter(new Map(pairs(expected))));
    expect([[...a], [...b]]).toEqual([left, right]);
    expect(() => a[method]({ a: 1 })).toThrow(`${method}: expected a Counter`);
  });

  test('multiply takes an integer', () => {
    const counter = new Counter({ a: 2, b: -1 });
    expect([3, -1, 0].map((n) => [...counter.multiply(n)])).toEqual([pairs('a6'), pairs('b1'), []]);
    expect(() => counter.multiply(1.5)).toThrow(TypeError);
  });

  test.each(['1', NaN, Infinity, undefined, 1n])('refuses the count %p', (count) => {
    const counter = new Counter('a');
    expect(() => counter.set('a', count)).toThrow(/^set: the count of "a"/);
    expect(() => counter.update({ a: 1, b: count })).toThrow(/^update: the count of "b"/);
    expect([...counter]).toEqual(pairs('a1'));
  });

  test('keeps the type of its elements through JSON', () => {
    const counter = new Counter([2, '2', 2, null]);
    expect(new Counter(viaJson(counter))).toEqual(counter);
  });
});

describe('CombinedDict', () => {
  test('the first dictionary with a key wins, and later changes show', () => {
    const [object, map] = [{ a: undefined }, new Map(pairs('b2 a3'))];
    const d = new CombinedDict([object, map]);
    expect([d.get('a', 7), d.has('toString'), d.size]).toEqual([undefined, false, 2]);
    object.b = 4;
    delete object.a;
    map.set('c', 5);
    expect([[...d], d.dicts]).toEqual([pairs('b4 a3 c5'), [object, map]]);
  });

  test('shows nothing special of a multidict or a counter', () => {
    const d = new CombinedDict([new Counter('a'), new MultiDict(pairs('b2 b3'))]);
    expect([...d]).toEqual(pairs('a1 b2'));
    expect(() => d.getone('c')).toThrow(KeyError);
  });

  test('refuses what is not a list of dictionaries', () => {
    for (const input of [{ a: 1 }, [7], ['ab']]) {
      expect(() => new CombinedDict(input)).toThrow(/^CombinedDict: /);
    }
  });
});

describe('hashing', () => {
  const hashables = Object.entries({
    ImmutableDict: (init) => new ImmutableDict(init),
    ImmutableOrderedDict: (init) => new ImmutableOrderedDict(init),
    ImmutableMultiDict: (init) => new ImmutableMultiDict(init),
    ImmutableOrderedMultiDict: (init) => new ImmutableOrderedMultiDict(init),
    CombinedDict: (init) => new CombinedDict([new ImmutableDict(init)]),
    CombinedMultiDict: (init) => new CombinedMultiDict([new ImmutableMultiDict(init)]),
  });

  test.each(hashables)('%s is hashable if its content is', (_, make) => {
    const hash = (text) => make(pairs(text)).hashCode();
    expect(hash('a1 b2')).toBe(hash('b2 a1'));
    expect(hash('a1 b2')).not.toBe(hash('a2 b1'));
    expect(() => make([['a', [1]]]).hashCode()).toThrow('unhashable');
    expect(new Counter([make({ a: 1 }), make({ a: 1 })]).get(make({ a: 1 }))).toBe(2);
  });

  test('equal dictionaries of different classes share a hash', () => {
    expect(new Set(hashables.map(([, make]) => make({ a: 1 }).hashCode())).size).toBe(1);
  });

  test('a view of something that can change is unhashable', () => {
    const views = [new CombinedDict([{}]), new CombinedMultiDict([new MultiDict()])];
    for (const view of [...views, new CombinedDict(views.slice(0, 1))]) {
      expect(() => view.hashCode()).toThrow('unhashable');
    }
  });

  describe.each([OrderedDict, MultiDict, ListDict])('%p', (type) => {
    test('matches hashable keys by content, even when hashes collide', () => {
      const Point = namedtuple('Point', ['x', 'y']);
      const clash = (id) => ({ id, hashCode: () => 1, equals: (other) => other.id === id });
      const keys = () => [new Point(1, 2), clash('a'), clash('b'), 1];
      const d = new type(keys().map((key) => [key, [0]]));
      expect(keys().map((key) => d.delete(key) && d.size)).toEqual([3, 2, 1, 0]);
    });

    test('an unhashable key stops an update before it changes anything', () => {
      const d = new type();
      const unhashable = new ImmutableDict({ a: [] });
      expect(() =>
        d.update([
          ['a', [1]],
          [unhashable, [2]],
        ]),
      ).toThrow('unhashable');
      expect(d.size).toBe(0);
    });
  });
});
