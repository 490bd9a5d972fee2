const { inspect } = require('node:util');
const core = require('multidict-native');
const collections = require('multidict-native/collections');
const werkzeug = require('multidict-native/werkzeug');
const { pairs, viaJson } = require('../../support/pairs');

const { BadRequestKeyError, OrderedMultiDict, TypeConversionDict } = werkzeug;

function positive(text) {
  if (!(text > 0)) throw new RangeError('not positive');
  return Number(text);
}

// brownie documents the same methods, so its classes take the same tests.
describe.each([
  ['werkzeug', werkzeug, 400],
  ['collections', collections, undefined],
])('%s', (_, entry, status) => {
  const { CombinedMultiDict, ImmutableMultiDict, ImmutableOrderedMultiDict, MultiDict } = entry;

  test('a missing key has the status of the entry point', () => {
    const d = new MultiDict();
    const copies = [ImmutableMultiDict, ImmutableOrderedMultiDict, CombinedMultiDict].map(
      (type) => () => new type().copy().getone('a'),
    );
    for (const call of [() => d.pop('a'), () => d.popitem(), () => d.popitemlist(), ...copies]) {
      expect(call).toThrow(core.KeyError);
      try {
        call();
      } catch (error) {
        expect(error.status).toBe(status);
      }
    }
  });

  describe('MultiDict', () => {
    test('plain methods see the first value, list methods all', () => {
      const d = new MultiDict(pairs('a1 b2 a3'));
      expect([[...d.items()], [...d.values()]]).toEqual([pairs('a1 b2'), [1, 2]]);
      expect([...d.items({ multi: true })]).toEqual(pairs('a1 a3 b2'));
      expect([d.getlist('a'), d.getlist('c')]).toEqual([[1, 3], []]);
      expect([...d.listvalues()]).toEqual([[1, 3], [2]]);
      expect([...d.lists()]).toEqual([...d.keys()].map((key, i) => [key, [...d.listvalues()][i]]));
      expect([d.toDict(), d.toDict({ flat: false })]).toEqual([
        { a: 1, b: 2 },
        { a: [1, 3], b: [2] },
      ]);
      expect(String(d)).toBe("MultiDict([('a', 1), ('a', 3), ('b', 2)])");
    });

    test('an array is several values in an object or a Map, and one in a pair', () => {
      const list = [1, 2];
      const inputs = [
        { a: list, b: [] },
        new Map([['a', list]]),
        new TypeConversionDict({ a: list }),
      ];
      for (const input of inputs) expect([...new MultiDict(input).lists()]).toEqual([['a', list]]);
      const nested = new MultiDict([['a', list]]);
      for (const d of [nested, nested.copy(), new MultiDict(viaJson(nested))]) {
        expect(d.getlist('a')).toEqual([list]);
      }
      expect([...new MultiDict({ a: 1 }, { a: [2], b: 3 })]).toEqual(pairs('a1 a2 b3'));
      expect([...MultiDict.fromkeys('aba', 1)]).toEqual(pairs('a1 a1 b1'));
    });

    test('keys may be of any type', () => {
      const key = {};
      const d = new MultiDict([
        [1, 'n'],
        ['1', 's'],
        [key, 'o'],
        [NaN, 'x'],
        [undefined, 'u'],
      ]);
      expect([1, '1', key, {}, NaN, undefined].map((k) => d.get(k, '-')).join('')).toBe('nso-xu');
      expect(new MultiDict([[1, 'n']]).toDict()).toEqual({ 1: 'n' });
      expect(() =>
        new MultiDict([
          [1, 'n'],
          ['1', 's'],
        ]).toDict(),
      ).toThrow(/^toDict: /);
      expect(() => new MultiDict([[key, 'o']]).toDict()).toThrow(/^toDict: /);
    });

    test('type converts, and a value that it refuses is passed over', () => {
      const d = new MultiDict({ n: ['10', 'x', '-1', '11'], bad: ['x', '5'] });
      expect([d.get('n', 0, Number), d.get('none', 'as is', Number)]).toEqual([10, 'as is']);
      expect([d.get('bad', 0, Number), d.get('bad', undefined, positive)]).toEqual([0, undefined]);
      expect(d.getlist('n', parseInt)).toEqual([10, -1, 11]);
      expect(d.getlist('n', positive)).toEqual([10, 11]);
    });

    test('a misplaced argument is an error, not a refused value', () => {
      const d = new MultiDict({ a: 1 });
      expect(() => d.get('b', 0, 'int')).toThrow('get: type must be a function');
      expect(() => d.getlist('a', [])).toThrow('getlist: type must be a function');
      expect(() => d.items(true)).toThrow('items: options must be an object');
      expect(() => d.toDict({ flat: 'no' })).toThrow('toDict: flat must be a boolean');
      expect(() => d.setlist('a', 'xy')).toThrow(/^setlist: /);
    });

    test('setlist copies any iterable, and set keeps the place', () => {
      const d = new MultiDict(pairs('a0 b0'));
      const given = [1, 2];
      d.setlist('a', given);
      d.setlist('c', new Set([3]));
      given.push(9);
      d.getlist('a').push(9);
      d.set('b', 4).add('b', 5);
      expect([...d]).toEqual(pairs('a1 a2 b4 b5 c3'));
    });

    test('setlistdefault hands out the list itself', () => {
      const d = new MultiDict({ a: 1 });
      const given = [4];
      d.setlistdefault('a').push(2, 3);
      d.setlistdefault('b', given).push(5);
      d.setlistdefault('c').push(6);
      expect([[...d], given]).toEqual([pairs('a1 a2 a3 b4 b5 c6'), [4]]);
      expect([d.setdefault('d'), d.getlist('d')]).toEqual([undefined, [undefined]]);
    });

    test('update extends, and an empty list adds no key', () => {
      const d = new MultiDict({ x: 1 });
      d.update(new MultiDict({ x: 2, y: 3 }));
      d.update({ z: [] });
      expect([[...d], d.size]).toEqual([pairs('x1 x2 y3'), 2]);
    });

    test('every pop removes the whole key', () => {
      const d = new MultiDict({ a: [1, 2], b: [3, 4], c: [5, 6], d: [7, 8] });
      expect([d.pop('a'), d.poplist('b'), d.poplist('b')]).toEqual([1, [3, 4], []]);
      expect([d.popitem(), d.popitemlist(), d.size]).toEqual([['d', 7], ['c', [5, 6]], 0]);
    });

    test('a key with an empty list is present but has no value', () => {
      const d = new MultiDict({ a: 1 });
      d.setlist('b', []);
      for (const call of [() => d.getone('b'), () => d.pop('b'), () => d.popitem()]) {
        expect(call).toThrow(core.KeyError);
      }
      expect([d.has('b'), d.get('b', 7), [...d.items()]]).toEqual([true, 7, pairs('a1')]);
      for (const twin of [d.copy(), d.deepcopy(), new MultiDict(viaJson(d))]) {
        expect(twin.toDict({ flat: false })).toEqual({ a: [1], b: [] });
      }
      expect([d.pop('b', 7), d.has('b')]).toEqual([7, false]);
    });

    test('equals counts the order of values, not of keys', () => {
      const d = new MultiDict(pairs('a1 a2 b3'));
      const equal = [
        new MultiDict(pairs('b3 a1 a2')),
        { b: 3, a: [1, 2] },
        new ImmutableMultiDict(d),
      ];
      for (const other of equal) expect(d.equals(other)).toBe(true);
      for (const other of [
        { a: [2, 1], b: 3 },
        { a: 1, b: 3 },
      ])
        expect(d.equals(other)).toBe(false);
    });

    test('copy shares the values, and deepcopy copies them at every depth', () => {
      class Point {
        at = [1];
      }
      const value = {
        list: [new Date(0)],
        map: new Map([['k', new Set([[1]])]]),
        bytes: Buffer.from('x'),
        point: new Point(),
        inner: new ImmutableMultiDict([['k', [1]]]),
        headers: new core.HeaderMap({ a: '1' }),
      };
      const d = new MultiDict([
        ['a', value],
        ['b', value],
        ['f', positive],
      ]);
      const deep = d.deepcopy();
      expect(d.copy().get('a')).toBe(value);
      expect(deep.get('a')).toStrictEqual(value);
      for (const name of Object.keys(value)) expect(deep.get('a')[name]).not.toBe(value[name]);
      expect(deep.get('a').point.at).not.toBe(value.point.at);
      expect(deep.get('a').inner.get('k')).not.toBe(value.inner.get('k'));
      expect(deep.get('b')).toBe(deep.get('a'));
      expect(deep.get('f')).toBe(positive);
    });

    test('can hold itself', () => {
      const d = new MultiDict();
      d.add('self', d);
      const deep = d.deepcopy();
      expect(deep.get('self')).toBe(deep);
      expect(inspect(d)).toContain('[Circular]');
      expect(String(d)).toContain('[Circular]');
      expect(d.equals(d)).toBe(true);
    });
  });

  describe.each([ImmutableMultiDict, ImmutableOrderedMultiDict, CombinedMultiDict])(
    '%p',
    (type) => {
      test.each(['add', 'setlist', 'setlistdefault', 'poplist', 'popitemlist'])(
        'refuses %s',
        (name) => {
          expect(() => new type()[name]('a', [])).toThrow(
            `${name}: this ${type.name} is immutable`,
          );
          expect(() => MultiDict.prototype[name].call(new type(), 'a', [])).toThrow(TypeError);
        },
      );
    },
  );

  test('an immutable dictionary does not follow its source, and copies to a mutable one', () => {
    const source = new MultiDict(pairs('a1 b2'));
    const frozen = new ImmutableMultiDict(source);
    source.add('a', 3);
    expect([...frozen]).toEqual(pairs('a1 b2'));
    expect(frozen.copy().constructor).toBe(MultiDict);
    expect(ImmutableMultiDict.fromkeys('a', 1)).toEqual(new ImmutableMultiDict({ a: 1 }));
    expect([...new ImmutableOrderedMultiDict(pairs('a1 b2 a3')).copy()]).toEqual(pairs('a1 b2 a3'));
  });

  describe('CombinedMultiDict', () => {
    const parts = () => [new MultiDict(pairs('a1 b2')), new MultiDict(pairs('c3 a4 a5'))];

    test('reads the dictionaries in turn', () => {
      const d = new CombinedMultiDict(parts());
      expect([d.get('a'), d.get('c'), d.getlist('a'), d.size]).toEqual([1, 3, [1, 4, 5], 3]);
      expect([[...d.items()], [...d.values()]]).toEqual([pairs('a1 b2 c3'), [1, 2, 3]]);
      expect([...d.items({ multi: true })]).toEqual(pairs('a1 b2 c3 a4 a5'));
      expect([...d.listvalues()]).toEqual([[1, 4, 5], [2], [3]]);
      expect(d.toDict({ flat: false })).toEqual({ a: [1, 4, 5], b: [2], c: [3] });
      expect(d.copy().constructor).toBe(MultiDict);
    });

    test('tries the next dictionary when type refuses a value', () => {
      const d = new CombinedMultiDict([{ n: ['x', '1'] }, { n: '2' }]);
      expect([d.get('n', 0, Number), d.getlist('n', Number)]).toEqual([2, [1, 2]]);
    });

    test('follows multidicts of any entry point, and its deep copy does not', () => {
      const sources = [new core.MultiDict(), new core.QueryDict().copy(), new MultiDict()];
      const d = new CombinedMultiDict(sources);
      sources.forEach((source, i) => source.set('a', String(i)));
      const deep = d.deepcopy();
      expect(d.dicts[1]).toBe(sources[1]);
      for (const source of sources.slice(0, 2)) source.clear();
      expect([d.getlist('a'), deep.getlist('a')]).toEqual([['2'], ['0', '1', '2']]);
    });

    test('looks past an empty list, and keeps one through JSON', () => {
      const [first, second] = parts();
      first.setlist('a', []);
      first.setlist('z', []);
      const d = new CombinedMultiDict([first, second]);
      expect([d.get('a'), d.getone('a'), d.has('z')]).toEqual([4, 4, true]);
      expect([...new CombinedMultiDict(viaJson(d)).lists()]).toEqual([...d.lists()]);
    });

    test('refuses what is not a list of dictionaries', () => {
      for (const input of [{ a: 1 }, [7], parts()[0]]) {
        expect(() => new CombinedMultiDict(input)).toThrow(TypeError);
      }
    });
  });
});

describe('OrderedMultiDict', () => {
  test('set and setlist move a key to the end', () => {
    const d = new OrderedMultiDict(pairs('a1 b2 a3 c4'));
    expect([...d.set('a', 5)]).toEqual(pairs('b2 c4 a5'));
    d.setlist('b', [6, 7]);
    d.update(pairs('c8 a9'));
    expect([[...d], [...d.keys()]]).toEqual([pairs('c4 a5 b6 b7 c8 a9'), ['c', 'a', 'b']]);
    d.setlist('c', []);
    expect([d.popitem(), d.popitemlist(), [...d]]).toEqual([['b', 6], ['a', [5, 9]], []]);
  });

  test('order counts against another ordered dictionary only', () => {
    const d = new OrderedMultiDict(pairs('a1 b2 a3'));
    expect(d.equals(new werkzeug.ImmutableOrderedMultiDict(pairs('a1 a3 b2')))).toBe(false);
    expect(d.equals(new werkzeug.MultiDict(pairs('b2 a1 a3')))).toBe(true);
    expect([...d.deepcopy()]).toEqual(pairs('a1 b2 a3'));
  });

  test('has no list to hand out', () => {
    expect(() => new OrderedMultiDict().setlistdefault('a')).toThrow(/^setlistdefault: /);
  });
});

test('TypeConversionDict converts its one value', () => {
  const d = new TypeConversionDict({ good: '42', bad: 'x', list: ['1', '2'] });
  expect([d.get('good', -1, Number), d.get('bad', -1, Number)]).toEqual([42, -1]);
  expect([d.get('bad', -1, positive), d.get('none', -1, Number)]).toEqual([-1, -1]);
  expect(d.get('list')).toEqual(['1', '2']);
  expect([...TypeConversionDict.fromkeys('ab', 1)]).toEqual(pairs('a1 b1'));
});

test('BadRequestKeyError is a KeyError of status 400', () => {
  const error = new BadRequestKeyError('message', 'k');
  expect(error).toBeInstanceOf(core.KeyError);
  expect(error).toMatchObject({
    name: 'BadRequestKeyError',
    status: 400,
    statusCode: 400,
    key: 'k',
  });
});

test("a subclass's shown() decides what is printed, and not what is compared", () => {
  class Secrets extends werkzeug.MultiDict {
    shown() {
      return Array.from(super.shown(), ([key, list]) => [key, list.length]);
    }
  }
  expect(inspect(new Secrets({ a: ['x', 'y'] }))).toBe("Secrets(1) { 'a' => 2 }");
  expect(new Secrets({ a: 'x' })).not.toEqual(new Secrets({ a: 'y' }));
});
