const { inspect } = require('node:util');
const vm = require('node:vm');
const {
  CIMultiDict,
  HeaderMap,
  istr,
  KeyError,
  MultiDict,
  MultiDictProxy,
  MultiMapping,
  MutableMultiMapping,
} = require('multidict-native');
const { SCAN_LIMIT, SCANS_BEFORE_INDEX } = require('../../lib/core/table');
const { EXACT, UNICODE } = require('../../lib/engine/case');
const { collidingKeys } = require('../support/collisions');
const { pairs } = require('../support/pairs');

describe.each([MultiDict, CIMultiDict])('%p', (Dict) => {
  describe('input', () => {
    test.each([
      ['pairs', () => pairs('a1 b2')],
      ['an object', () => ({ a: 1, b: 2 })],
      ['an object without a prototype', () => Object.assign(Object.create(null), { a: 1, b: 2 })],
      ['an object of another realm', () => vm.runInNewContext('({ a: 1, b: 2 })')],
      ['a Map', () => new Map(pairs('a1 b2'))],
      ['an iterator', () => pairs('a1 b2').values()],
      ['iterables of two', () => pairs('a1 b2').map((pair) => new Set(pair))],
      ['a dictionary', () => new CIMultiDict(pairs('a1 b2'))],
      ['a proxy', () => new MultiDictProxy(new MultiDict(pairs('a1 b2')))],
      ['an item view', () => new MultiDict(pairs('a1 b2')).items()],
    ])('may be %s', (_, make) => {
      expect([...new Dict(make())]).toEqual(pairs('a1 b2'));
      for (const method of ['extend', 'update', 'merge']) {
        const d = new Dict();
        d[method](make(), { c: 3 });
        expect([...d]).toEqual(pairs('a1 b2 c3'));
      }
    });

    test('keeps an array value whole, and shares nothing with its source', () => {
      const source = new Dict({ a: [1, 2] });
      const d = new Dict(source);
      source.clear();
      expect(d.getall('a')).toEqual([[1, 2]]);
    });

    test.each([
      ['text', /expected pairs.*not string/],
      [7, /not number/],
      [new Date(0), /not Date/],
      [Promise.resolve({}), /not Promise/],
      [[['z', 1], 'ab'], /item 1 .* is string/],
      [[['z', 1], ['b']], /item 1 .* too short/],
      [[['z', 1, 2]], /item 0 .* too long/],
      [new Map([['z', 1]]).set(2, 2), /key must be a string or an istr, not number/],
    ])('%p is refused and changes nothing', (input, message) => {
      expect(() => new Dict(input)).toThrow(message);
      for (const method of ['extend', 'update', 'merge']) {
        const d = new Dict({ z: 0 });
        expect(() => d[method](input)).toThrow(TypeError);
        expect([...d]).toEqual([['z', 0]]);
      }
    });

    test('may be the receiver', () => {
      const d = new Dict(pairs('a1 b2 a3'));
      d.update(d);
      d.merge(new MultiDictProxy(d));
      expect([...d]).toEqual(pairs('a1 b2 a3'));
      d.extend(d);
      d.extend(d.entries());
      expect([...d]).toEqual(Array(4).fill(pairs('a1 b2 a3')).flat());
    });
  });

  test.each([1, null, undefined, Symbol('a'), {}, ['a'], new String('a')])(
    'refuses the key %p in every method',
    (key) => {
      const d = new Dict({ a: 1 });
      const names = 'get getone getall getlist has add set delete pop popone popall setdefault';
      for (const method of names.split(' ')) {
        expect(() => d[method](key, 0)).toThrow(/a key must be a string or an istr/);
      }
      expect([...d]).toEqual([['a', 1]]);
    },
  );

  test('gives the first value, or all of them', () => {
    const d = new Dict(pairs('a1 b2 a3'));
    expect([d.size, d.get('a'), d.getone('a'), d.getall('a')]).toEqual([3, 1, 1, [1, 3]]);
    expect([d.get('z'), d.get('z', 9), d.getlist('z')]).toEqual([undefined, 9, []]);
  });

  test.each(['getone', 'getall', 'pop', 'popone', 'popall'])(
    '%s throws for an absent key unless given a default, even undefined',
    (method) => {
      const d = new Dict({ a: 1 });
      expect(() => d[method]('z')).toThrow(KeyError);
      expect(() => d[method](istr('z'))).toThrow(
        expect.objectContaining({ code: 'ERR_MULTIDICT_KEY', key: 'z' }),
      );
      expect([d[method]('z', 5), d[method]('z', undefined)]).toEqual([5, undefined]);
    },
  );

  test('holds undefined as a value like any other', () => {
    const d = new Dict({ a: undefined });
    expect([d.has('a'), d.get('a', 1), d.getone('a')]).toEqual([true, undefined, undefined]);
    expect([d.setdefault('b'), d.size]).toEqual([undefined, 2]);
    expect([d.popitem(), d.size]).toEqual([['b', undefined], 1]);
  });

  test.each([
    ['set', ['a', 9], 'a9 b2'],
    ['set', ['c', 9], 'a1 b2 a3 c9'],
    ['delete', ['a'], 'b2'],
    ['pop', ['a'], 'b2 a3'],
    ['popall', ['a'], 'b2'],
    ['popitem', [], 'a1 b2'],
    ['setdefault', ['a', 9], 'a1 b2 a3'],
    ['update', [pairs('a7')], 'a7 b2'],
    ['update', [pairs('a7 c5 a8 a9')], 'a7 b2 a8 c5 a9'],
    ['merge', [pairs('a7 c5 c6')], 'a1 b2 a3 c5 c6'],
  ])('%s(%j) leaves %s', (method, args, result) => {
    const d = new Dict(pairs('a1 b2 a3'));
    d[method](...args);
    expect([...d]).toEqual(pairs(result));
  });

  test('a small update of a large dictionary overwrites, appends and drops alike', () => {
    const rest = Array.from({ length: 500 }, (_, at) => [`key-${at}`, at]);
    const d = new Dict([...pairs('a1'), ...rest, ...pairs('b2 a3 b4 b5')]);
    d.update(pairs('b6 a7 a8 b7 a9'));
    expect([...d]).toEqual([...pairs('a7'), ...rest, ...pairs('b6 a8 b7 a9')]);
  });

  test('popitem throws once there is nothing left', () => {
    expect(() => new Dict().popitem()).toThrow(KeyError);
  });

  test('exports objects in which any key is an own property', () => {
    const d = new Dict(pairs('a1 a2'));
    d.add('__proto__', { polluted: true });
    d.add('toString', 3);
    const rest = (wrap) => [
      ['__proto__', wrap({ polluted: true })],
      ['toString', wrap(3)],
    ];
    expect(Object.entries(d.toDict())).toEqual([['a', 1], ...rest((v) => v)]);
    expect(Object.entries(d.mixed())).toEqual([['a', [1, 2]], ...rest((v) => v)]);
    expect(Object.entries(d.toDict({ flat: false }))).toEqual([['a', [1, 2]], ...rest((v) => [v])]);
    expect(d.toDict().polluted).toBeUndefined();
    expect(() => d.toDict(false)).toThrow(/options must be an object/);
  });

  test('gives every pair to whatever iterates it', () => {
    const d = new Dict([
      ['set-cookie', 'a=1'],
      ['set-cookie', 'b=2'],
    ]);
    const calls = [];
    d.forEach(function (...args) {
      this.push(args);
    }, calls);
    expect(calls).toEqual([...d].map(([key, value]) => [value, key, d]));
    expect(new Headers(d).getSetCookie()).toEqual(['a=1', 'b=2']);
    expect(new URLSearchParams(d).getAll('set-cookie')).toEqual(['a=1', 'b=2']);
  });

  test('equals counts order against a multidict, but not against a Map or an object', () => {
    const d = new Dict(pairs('a1 b2'));
    expect(d.equals(new MultiDictProxy(new MultiDict(pairs('a1 b2'))))).toBe(true);
    expect(d.equals(new Dict(pairs('b2 a1')))).toBe(false);
    expect([d.equals({ b: 2, a: 1 }), d.equals(new Map(pairs('b2 a1')))]).toEqual([true, true]);
    for (const other of [{ a: 1 }, { a: 1, b: 3 }, pairs('a1 b2'), null, 'a']) {
      expect(d.equals(other)).toBe(false);
    }
    expect(new Dict({ a: [1, { b: NaN }] }).equals({ a: [1, { b: NaN }] })).toBe(true);
  });

  test("compares rightly under Jest's matchers, and shows no field of its own", () => {
    const d = new Dict(pairs('a1 b2 a3'));
    const churned = new Dict(pairs('z0 a1 b2 a3'));
    churned.delete('z');
    expect(d).toEqual(churned);
    expect(d).toStrictEqual(churned);
    for (const other of ['a1 b2', 'a1 b2 a4', 'a1 a3 b2', 'A1 b2 a3']) {
      expect(d).not.toEqual(new Dict(pairs(other)));
    }
    expect(Object.getOwnPropertyNames(d)).toEqual([expect.stringContaining('is not a plain')]);
  });

  test('prints like a Map', () => {
    const d = new Dict(pairs('a1 a2'));
    expect(inspect(d)).toBe(`${Dict.name}(2) { 'a' => 1, 'a' => 2 }`);
    expect(String(d)).toBe(`<${Dict.name}('a': 1, 'a': 2)>`);
    expect(inspect([d], { depth: 0 })).toBe(`[ [${Dict.name}] ]`);
    expect(inspect(d, { maxArrayLength: 1 })).toContain('... 1 more item');
    d.add('self', d);
    expect(inspect(d)).toContain("'self' => [Circular]");
    expect(String(d)).toContain('[Circular]');
  });

  test('reads stored JSON, and writes the same', () => {
    const stored = '[["A",1],["__proto__",{"x":[2]}],["a",null],["A","\\ud800"]]';
    const d = new Dict(JSON.parse(stored));
    expect([d.size, d.getone('__proto__')]).toEqual([4, { x: [2] }]);
    expect(JSON.stringify(d)).toBe(stored);
  });

  test('copies into the same subclass', () => {
    class Mine extends Dict {}
    const d = new Mine({ a: 1 });
    const copy = d.copy();
    copy.add('a', 2);
    expect([copy instanceof Mine, d.size, copy.size]).toEqual([true, 1, 2]);
  });

  describe.each([2, 3 * SCAN_LIMIT])('changed by its own input, at %i pairs', (size) => {
    const filled = () => {
      const d = new Dict(Array.from({ length: size }, (_, i) => [`k${i}`, i]));
      for (let i = 0; i <= SCANS_BEFORE_INDEX; i++) d.has('k0');
      return d;
    };

    test.each(['extend', 'update', 'merge'])('%s reads it whole first', (method) => {
      const d = filled();
      d[method]({
        k0: 'first',
        get k1() {
          d.clear();
          d.add('inner', 0);
          return 'second';
        },
      });
      expect(d.toDict({ flat: false })).toEqual({ inner: [0], k0: ['first'], k1: ['second'] });
      expect([d.size, d.get('k1'), d.has('k2')]).toEqual([3, 'second', false]);
    });

    test('an input that throws halfway adds nothing', () => {
      const d = filled();
      function* failing() {
        yield ['k0', 'new'];
        throw new Error('halfway');
      }
      expect(() => d.update(failing())).toThrow('halfway');
      expect(d).toEqual(filled());
    });

    test("a value's equals may empty the dictionary", () => {
      const [d, other] = [filled(), filled()];
      d.set('k0', { equals: () => (d.clear(), true) });
      expect([d.equals(other), d.size]).toEqual([true, 0]);
    });
  });

  test('tells apart keys that share a hash', () => {
    const [a, b] = collidingKeys(Dict === CIMultiDict ? UNICODE : EXACT);
    const d = new Dict(Array.from({ length: 200 }, (_, i) => [i % 2 ? b : a, i]));
    for (let i = 0; i < 50; i++) expect(d.popone(b)).toBe(2 * i + 1);
    expect([d.getall(a).length, d.delete(a), d.has(a), d.get(b)]).toEqual([100, true, false, 101]);
  });

  test('holds 50,000 values under one key, and drains from either end', () => {
    const values = Array.from({ length: 50_000 }, (_, i) => i);
    const d = new Dict(values.map((i) => ['k', i]));
    const copy = d.copy();
    expect(d.getall('k').join()).toBe(values.join());
    expect(values.map(() => d.popone('k')).join()).toBe(values.join());
    expect(values.map(() => copy.popitem()[1]).join()).toBe(values.toReversed().join());
    expect([d.size, copy.size]).toEqual([0, 0]);
  });
});

describe('case', () => {
  test('CIMultiDict ignores it and keeps the spelling last written', () => {
    const d = new CIMultiDict(pairs('a1 b2 A3'));
    expect([d.getall('A'), d.toDict()]).toEqual([[1, 3], { a: 1, b: 2 }]);
    expect([...d.set('B', 4)]).toEqual(pairs('a1 B4 A3'));
    expect(d).toBeInstanceOf(MultiDict);
    expect(d.equals(new MultiDict(pairs('A1 b4 a3')))).toBe(true);
  });

  test('MultiDict counts it, for an istr too, whose key comes back a primitive', () => {
    const d = new MultiDict([[istr('Key'), 1]]);
    expect([d.has('key'), d.has(istr('key')), d.has(istr('Key'))]).toEqual([false, false, true]);
    expect([...d.keys()].map((key) => typeof key)).toEqual(['string']);
  });

  test('a dictionary built from another takes its own mode', () => {
    expect(new MultiDict(new CIMultiDict({ A: 1 })).has('a')).toBe(false);
    expect(new CIMultiDict(new MultiDict({ A: 1 })).has('a')).toBe(true);
    expect(new MultiDict(new HeaderMap({ A: '1' })).toDict()).toEqual({ A: '1' });
  });
});

describe('the abstract base classes', () => {
  test.each([MultiMapping, MutableMultiMapping])('%p cannot be made', (Base) => {
    expect(() => new Base()).toThrow(/abstract/);
    expect(new CIMultiDict()).toBeInstanceOf(Base);
  });

  test('a subclass needs only entries()', () => {
    class Fixed extends MultiMapping {
      entries() {
        return pairs('a1 b2 a3').values();
      }
    }
    const d = new Fixed();
    expect([d.size, d.getall('a'), [...d.values()]]).toEqual([3, [1, 3], [1, 2, 3]]);
    expect(new MultiDict(d).equals(d)).toBe(true);
  });
});

test('equals compares bytes by their type and content', () => {
  const holding = (value) => new MultiDict({ a: value });
  const others = [Buffer.from('ab'), Buffer.from('ac'), Int8Array.of(97, 98), 'ab', null];
  expect(others.map((other) => holding(Buffer.from('ab')).equals(holding(other)))).toEqual([
    true,
    ...Array(4).fill(false),
  ]);
});

test.each([MultiDict, CIMultiDict])('retain of %p sees each key as spelt', (Dict) => {
  const d = new Dict([
    ['A', 1],
    ['b', 2],
    ['a', 3],
  ]);
  expect(() => d.retain((value) => value === 2 && d.delete('b'))).toThrow(
    'changed during iteration',
  );
  expect(() => d.retain('a')).toThrow('retain: expected a function');
  expect(d.retain((value, key) => key !== 'A')).toBe(d);
  expect([[...d], d.getAll('a')]).toEqual([[['a', 3]], [3]]);
});

test('a property that is undefined differs from one that is absent', () => {
  expect(new MultiDict({ k: { a: undefined } }).equals({ k: { b: undefined } })).toBe(false);
  expect(new MultiDict({ k: { a: undefined } }).equals({ k: { a: undefined } })).toBe(true);
});
