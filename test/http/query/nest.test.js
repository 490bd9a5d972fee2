const fc = require('fast-check');
const {
  CIMultiDict,
  flatten,
  LimitError,
  MultiDict,
  MultiDictProxy,
  nest,
  ParseError,
  parseQuery,
  stringifyQuery,
} = require('multidict-native');
const qs = require('qs');
const { holds, textFrom } = require('../../support/random');

const nested = (text, options) => nest(parseQuery(text), options);

test.each([
  ['a[b]=1', { a: { b: '1' } }],
  ['a=1&a=2', { a: ['1', '2'] }],
  ['a[]=1', { a: ['1'] }],
  ['a=1&a[]=2', { a: ['1', '2'] }],
  ['a[1]=y&a[0]=x', { a: ['x', 'y'] }],
  ['a[0]=x&a[0]=y', { a: [['x', 'y']] }],
  ['a[0][b]=1&a[1][b]=2&a[0][c]=3', { a: [{ b: '1', c: '3' }, { b: '2' }] }],
  ['a[0]=x&a[b]=y', { a: { 0: 'x', b: 'y' } }],
  ['a[b]=y&a[0]=x', { a: { 0: 'x', b: 'y' } }],
  ['foo[0][bar]=baz&foo[]=done', { foo: [{ bar: 'baz' }, 'done'] }],
  ['a[0][]=1&a[0][]=2&a[]=3', { a: [['1', '2'], '3'] }],
  ['a[]=x&a[0]=y', { a: ['x', 'y'] }],
  ['a.b=1&0=z', { 'a.b': '1', 0: 'z' }],
  ['a%5Bb%5D=1', { a: { b: '1' } }],
])('%s is nested as qs nests it', (text, expected) => {
  expect(nested(text)).toStrictEqual(expected);
  expect(qs.parse(text)).toEqual(expected);
});

test.each([
  ['a[7]=x&a[99999999]=y', [], { a: { 7: 'x', 99999999: 'y' } }],
  ['a[99999999]=y&a[7]=x&a[10]=z', ['a'], { a: ['x', 'z', 'y'] }],
  ['a[4294967294]=x&a[5]=y&a[b]=z', [], { a: { 4294967294: 'x', 5: 'y', b: 'z' } }],
  ['a[]=x&a[1][b]=y&a[]=z&a[1][c]=w', [], { a: ['x', { b: 'y', c: 'w' }, 'z'] }],
  ['a[1]=x&a[]=y', [], { a: ['x', 'y'] }],
  ['a[2]=x&a[]=y', [], { a: { 2: 'x', 3: 'y' } }],
  ['a[5]=x&a[]=y', ['a'], { a: ['x', 'y'] }],
  ['a[]=y&a[5]=x', ['a'], { a: ['y', 'x'] }],
  [
    'r[52][n]=a&r[99][n]=b&r[][n]=c',
    [],
    { r: { 52: { n: 'a' }, 99: { n: 'b' }, 100: { n: 'c' } } },
  ],
  ['a[]=w&a[0]=x&a[9]=y&a[]=z', [], { a: { 0: 'x', 9: 'y', 10: 'w', 11: 'z' } }],
  ['a[9007199254740992]=x&a[]=y', [], { a: { 9007199254740992: 'x', '9007199254740993': 'y' } }],
  ['a=1&a[0]=2', [], { a: ['1', '2'] }],
  ['a[0]=1&a[]=2&a=3', [], { a: ['1', '2', '3'] }],
  ['a[00]=x', [], { a: { '00': 'x' } }],
  ['a[][x]=1&a[][y]=2&a[][x]=3', [], { a: [{ x: '1', y: '2' }, { x: '3' }] }],
  [
    'a[][x][p]=1&a[][x][q]=2&a[][x][p]=3',
    [],
    { a: [{ x: { p: '1', q: '2' } }, { x: { p: '3' } }] },
  ],
  ['a[][x][]=1&a[][x][]=2', [], { a: [{ x: ['1', '2'] }] }],
  ['a[][x]=1&a[]=2&a[][y]=3', [], { a: [{ x: '1' }, '2', { y: '3' }] }],
  ['a[][x]=1&a[][x][y]=2', [], { a: [{ x: '1' }, { x: { y: '2' } }] }],
  ['tag=a&other=b', ['tag', 'absent'], { tag: ['a'], other: 'b' }],
  ['i[0][s]=S&i[1][s]=M&i[1][s]=L', ['i[][s]'], { i: [{ s: ['S'] }, { s: ['M', 'L'] }] }],
  [
    'i[][n]=1&i[][s]=S&i[][s]=M&i[][n]=2',
    ['i[][s]'],
    { i: [{ n: '1', s: ['S', 'M'] }, { n: '2' }] },
  ],
  ['i[n]=1&i[s]=S', ['i', 'i[][s]'], { i: [{ n: '1', s: ['S'] }] }],
  [
    'a[=1&b]=2&c[d]e=3&f[g[h]]=4&i]j[k]=5&l[m]]=6',
    [],
    { 'a[': '1', 'b]': '2', 'c[d]e': '3', 'f[g[h]]': '4', 'i]j[k]': '5', 'l[m]]': '6' },
  ],
  ['=1&toString=2&valueOf[]=3', [], { '': '1', toString: '2', valueOf: ['3'] }],
])('%s with the lists %j', (text, lists, expected) =>
  expect(nested(text, { lists })).toEqual(expected),
);

test('a bare name, [] and indexes give an array of every value, in any order of the fields', () => {
  const fields = fc.shuffledSubarray(['a=1', 'a=2', 'a[]=3', 'a[0]=4'], { minLength: 2 });
  holds([fields], (given) => {
    expect(nested(given.join('&')).a.toSorted()).toEqual(given.map((one) => one.at(-1)).sort());
  });
});

test('an id that [] would have to count on from has a limit', () => {
  expect(Object.keys(nested(`a[${'9'.repeat(64)}]=x&a[]=y`).a)[1]).toBe(`1${'0'.repeat(64)}`);
  expect(() => nested(`a[${'9'.repeat(65)}]=x&a[]=y`)).toThrow('has over 64 digits');
});

test('an inherited name is an ordinary one', () => {
  expect(JSON.stringify(nested('constructor[prototype][x]=1'))).toBe(
    '{"constructor":{"prototype":{"x":"1"}}}',
  );
  expect({}.x).toBe(undefined);
});

test('an array does not change its shape at any count', () => {
  const values = Array.from({ length: 5000 }, (_, at) => String(at));
  for (const key of [(at) => `a[${at}]`, () => 'a[]', () => 'a']) {
    expect(nest(values.map((value) => [key(value), value]))).toEqual({ a: values });
  }
});

test('a value of any type stays as it is', () => {
  const [list, object] = [Object.freeze([1]), Object.freeze({ x: 1 })];
  const pairs = [
    ['a', list],
    ['a', undefined],
    ['b[c]', object],
    ['d', null],
    ['e[]', object],
    ['e[][y]', 2],
  ];
  expect(nest(pairs)).toStrictEqual({
    a: [list, undefined],
    b: { c: object },
    d: null,
    e: [object, { y: 2 }],
  });
  expect(() =>
    nest([
      ['b', object],
      ['b[y]', 2],
    ]),
  ).toThrow(ParseError);
});

test.each([
  'a=1&a[b]=2',
  'a[b]=2&a=1',
  'a[]=1&a[b]=2',
  'a[0]=1&a[b]=2&a[]=3',
  'a[0]=1&a[]=2&a[b]=3',
  'a[]=1&a[0]=2&a[b]=3',
  '__proto__=1',
  '__proto__[x]=1',
  'a[][__proto__][x]=1',
])('%s is refused, and its key named', (text) => {
  const [field] = text.split('&').at(-1).split('=');
  const message = expect.stringContaining(`"${field}"`);
  expect(() => nested(text)).toThrow(
    expect.objectContaining({ name: 'ParseError', status: 400, field, message }),
  );
});

test('depth has a limit, and needs no stack without one', () => {
  const deep = (levels, options) => nest([[`a${'[0]'.repeat(levels)}`, 'x']], options);
  expect(deep(32).a.flat(31)).toEqual(['x']);
  expect(() => deep(33)).toThrow(LimitError);
  expect(deep(50_000, { maxDepth: Infinity }).a).toHaveLength(1);
  expect(() => deep(1, { depth: 1 })).toThrow('there is no option "depth"');
  expect(() => deep(1, { lists: 'a' })).toThrow('lists must be an array of names');
});

test.each(['%', 'a[%]', '%[]', 'a[0][%]'])('very long segments in %s have a limit', (shape) => {
  const pairs = (count, length) =>
    Array.from({ length: count }, (_, at) => [
      shape.replace('%', `${at}`.padStart(length, 'k')),
      'v',
    ]);
  const count = (given) => JSON.stringify(nest(given)).split('"v"').length - 1;
  expect(count(pairs(65, 16_383))).toBe(65);
  expect(count([...pairs(64, 16_384), ...pairs(64, 16_384)])).toBe(128);
  const message = expect.stringContaining('64 different segments of over 16383 characters');
  expect(() => nest(pairs(65, 16_384))).toThrow(expect.objectContaining({ status: 400, message }));
});

test('no value is ever dropped', () => {
  const leaves = (value) =>
    typeof value === 'string' ? [value] : Object.values(value).flatMap(leaves);
  const key = textFrom(['[a]', '[b]', '[]', '[0]', '[1]', '[7]'], 3).map((rest) => `a${rest}`);
  let nestable = 0;
  holds(
    [fc.array(key, { maxLength: 4 }), fc.subarray(['a', 'a[]', 'a[a]', 'a[][b]'])],
    (keys, lists) => {
      const pairs = keys.map((one, at) => [one, String(at)]);
      try {
        expect(leaves(nest(pairs, { lists })).sort()).toEqual(pairs.map(([, value]) => value));
        nestable++;
      } catch (error) {
        if (!(error instanceof ParseError)) throw error;
      }
    },
    3000,
  );
  expect(nestable).toBeGreaterThan(1000);
});

describe('flatten', () => {
  const name = fc.constantFrom('a', 'b c', 'é', '7', 'a.b', 'x&y=');
  const { object } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.string(),
      fc.array(tie('value'), { minLength: 1, maxLength: 4 }),
      tie('object'),
    ),
    object: fc.dictionary(name, tie('value'), { minKeys: 1, maxKeys: 3, noNullPrototype: true }),
  }));

  test('gives the pairs that nest takes back, through a query too', () => {
    holds([object], (given) => void expect(nested(stringifyQuery(flatten(given)))).toEqual(given));
  });

  test('agrees with qs, both ways, where no key is a number', () => {
    holds([object.filter((given) => !JSON.stringify(given).includes('"7":'))], (given) => {
      expect(nested(qs.stringify(given))).toEqual(given);
      expect(qs.parse(stringifyQuery(flatten(given)), { depth: 32 })).toEqual(given);
    });
  });

  test("nest also reads jQuery's form, which has an index only for an element that is no text", () => {
    const param = (key, value) =>
      typeof value === 'string'
        ? [[key, value]]
        : Object.entries(value).flatMap(([name, inner]) =>
            param(
              `${key}[${Array.isArray(value) && typeof inner === 'string' ? '' : name}]`,
              inner,
            ),
          );
    holds([object], (given) => void expect(nest(param('a', given))).toEqual({ a: given }));
  });

  test('leaves out what is empty, without a gap', () => {
    const when = new Date(0);
    expect(flatten({ a: [[], 1, {}, when], b: undefined, 'c[': null })).toEqual([
      ['a[0]', 1],
      ['a[1]', when],
      ['c[', null],
    ]);
  });

  test('names the class of an object that is not plain', () => {
    class Filter {}
    expect(() => flatten(new Filter())).toThrow('expected a plain object, not Filter');
  });

  const circle = { a: {} };
  circle.a.b = circle;
  test.each([
    { 'a[b]': 1 },
    { 'a[': { b: 1 } },
    { a: { 'b]': 1 } },
    { a: { '': 1 } },
    { a: { 0: 1 } },
    JSON.parse('{"__proto__":1}'),
    circle,
  ])('refuses what no pairs would give back (%#)', (given) =>
    expect(() => flatten(given)).toThrow('flatten: no pairs give'),
  );
});

test('mixed makes arrays of the keys in lists, and getAll never throws', () => {
  const dict = new CIMultiDict([
    ['Tag', 'a'],
    ['b', '1'],
    ['c', '1'],
    ['c', '2'],
  ]);
  expect(dict.mixed({ lists: ['TAG', 'absent'] })).toEqual({ Tag: ['a'], b: '1', c: ['1', '2'] });
  expect(new MultiDict(dict).mixed({ lists: ['TAG'] }).Tag).toBe('a');
  expect([dict.getAll('C'), new MultiDictProxy(parseQuery('a=1')).getAll('b')]).toEqual([
    ['1', '2'],
    [],
  ]);
  expect([parseQuery(null).size, parseQuery(undefined, { lenient: true }).size]).toEqual([0, 0]);
});

test('one call leaves no mark on the next, however many names come between', () => {
  const pairs = [['a[b]', '1']];
  for (const count of [0, 1000]) {
    expect(nest(pairs, { lists: ['a'] })).toEqual({ a: [{ b: '1' }] });
    expect(nest(Array.from({ length: count }, (_, at) => [`n[${at}]`, '1'])).n?.length ?? 0).toBe(
      count,
    );
    expect(nest(pairs)).toEqual({ a: { b: '1' } });
  }
});
