const {
  CIMultiDict,
  CIMultiDictProxy,
  getversion,

  KeyError,
  MultiDict,
  MultiDictProxy,
  MultiMapping,
  MutableMultiMapping,
} = require('multidict-native');

describe.each([
  [MultiDictProxy, MultiDict],
  [CIMultiDictProxy, CIMultiDict],
])('%p', (ProxyClass, Dict) => {
  test('shows later changes, also through a proxy of a proxy and a view made earlier', () => {
    const d = new Dict({ a: 1 });
    const proxy = new ProxyClass(new ProxyClass(d));
    const keys = proxy.keys();
    d.clear();
    d.extend([
      ['b', 2],
      ['b', 3],
    ]);
    expect([proxy.size, proxy.has('a'), proxy.getone('b')]).toEqual([2, false, 2]);
    expect(proxy.getall('b')).toEqual([2, 3]);
    expect([...keys]).toEqual(['b', 'b']);
    expect(proxy.get('B')).toBe(Dict === CIMultiDict ? 2 : undefined);
    expect(() => proxy.getall('a')).toThrow(KeyError);
  });

  test('has no mutating method', () => {
    const proxy = new ProxyClass(new Dict());
    const names = 'add set delete clear extend update merge pop popone popall popitem setdefault';
    expect(names.split(' ').filter((name) => name in proxy)).toEqual([]);
    expect(names.split(' ').filter((name) => !(name in new Dict()))).toEqual([]);
    expect(proxy).toBeInstanceOf(MultiMapping);
    expect(proxy).toBeInstanceOf(MultiDictProxy);
    expect(proxy).not.toBeInstanceOf(MutableMultiMapping);
  });

  test('copies into an independent dictionary', () => {
    const d = new Dict({ a: 1 });
    const copy = new ProxyClass(d).copy();
    copy.add('b', 2);
    expect(copy.constructor).toBe(Dict);
    expect([d.size, copy.size]).toEqual([1, 2]);
  });

  test.each([undefined, null, {}, new Map()])('refuses %p', (source) => {
    expect(() => new ProxyClass(source)).toThrow(TypeError);
  });
});

test('a case-insensitive proxy refuses a case-sensitive dictionary and its proxy', () => {
  const d = new MultiDict();
  expect(() => new CIMultiDictProxy(d)).toThrow(/expected a CIMultiDict.*not MultiDict/);
  expect(() => new CIMultiDictProxy(new MultiDictProxy(d))).toThrow(TypeError);
});

describe('getversion', () => {
  test.each([
    ['add', 'c', 1],
    ['set', 'a', 9],
    ['delete', 'a'],
    ['clear'],
    ['extend', { a: 1 }],
    ['update', { a: 5 }],
    ['merge', { z: 1 }],
    ['popone', 'a'],
    ['popall', 'a'],
    ['popitem'],
    ['setdefault', 'z', 1],
  ])('rises with %s', (method, ...args) => {
    const d = new MultiDict({ a: 1, b: 2 });
    const before = getversion(d);
    d[method](...args);
    expect(getversion(d)).toBeGreaterThan(before);
    expect(getversion(new MultiDictProxy(d))).toBe(getversion(d));
  });

  test('stays while nothing changes', () => {
    const d = new MultiDict({ a: 1 });
    const before = getversion(d);
    d.delete('z');
    d.popone('z', 0);
    d.setdefault('a', 2);
    d.merge({ a: 2 });
    d.update([]);
    expect(() =>
      d.extend([
        ['b', 1],
        [2, 2],
      ]),
    ).toThrow(TypeError);
    expect(getversion(d)).toBe(before);
  });

  test('differs between dictionaries, copies included', () => {
    const d = new MultiDict();
    expect(new Set([d, d.copy(), new MultiDict(d), new CIMultiDict()].map(getversion)).size).toBe(
      4,
    );
  });

  test.each([undefined, {}, new Map()])('refuses %p', (value) => {
    expect(() => getversion(value)).toThrow(TypeError);
  });
});

test('clearing an empty dictionary, or retaining all of one, is no change', () => {
  const [empty, full] = [new MultiDict(), new MultiDict({ a: 1 })];
  const before = [empty, full].map(getversion);
  empty.clear();
  full.retain(() => true);
  expect([empty, full].map(getversion)).toEqual(before);
});
