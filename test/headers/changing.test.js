const fc = require('fast-check');
const { CIMultiDict, HeaderMap, QueryDict, stringifyQuery } = require('multidict-native');
const { SCAN_LIMIT } = require('../../lib/core/table');
const { holds } = require('../support/random');

const BLOCK = 'A: 1\r\nB: 2\r\na: 3\r\n';
const fields = fc.array(fc.tuple(fc.constantFrom('a', 'A', 'b', 'c'), fc.nat(9).map(String)), {
  maxLength: SCAN_LIMIT * 2,
  size: 'max',
});

test.each(['extend', 'update', 'merge'])('%s does what a CIMultiDict does', (method) => {
  holds(
    [fields, fields],
    (first, second) => {
      const [headers, model] = [new HeaderMap(first), new CIMultiDict(first)];
      for (const target of [headers, model]) {
        target[method](second, { B: 'extra' });
        target[method](target);
      }
      expect([...headers]).toEqual([...model]);
    },
    60,
  );
});

test('set with an array puts the values in the place of the first', () => {
  holds([fields, fc.array(fc.nat(9).map(String))], (pairs, values) => {
    const headers = new HeaderMap(pairs);
    headers.delete('c');
    const model = [...headers];
    const first = model.findIndex(([name]) => /a/i.test(name));
    const others = model.filter(([name]) => !/a/i.test(name));
    others.splice(first < 0 ? Infinity : first, 0, ...values.map((value) => ['A', value]));
    expect([...headers.set('A', values)]).toEqual(others);
    expect([headers.size, headers.getAll('a')]).toEqual([others.length, values]);
  });
});

test('retain keeps what the predicate accepts', () => {
  const headers = HeaderMap.parse(BLOCK);
  expect(headers.retain((value, name) => name === 'a' || value === '2')).toBe(headers);
  expect([headers.toRaw(), headers.get('A')]).toEqual([['B', '2', 'a', '3'], '3']);
});

test.each([
  ['extend', (headers) => headers.extend({ C: '1', D: '\n' })],
  ['update', (headers) => headers.update({ A: '9', 'bad name': '1' })],
  [
    'merge',
    (headers) =>
      headers.merge([
        ['C', '1'],
        ['D', undefined],
      ]),
  ],
  ['set', (headers) => headers.set('A', ['9', null])],
  ['retain', (headers) => headers.retain('A')],
  ['mine', (headers) => headers.retain((value) => value === '3' && fail('mine'))],
])('a call that throws changes nothing: %s', (method, call) => {
  const headers = HeaderMap.parse(BLOCK);
  expect(() => call(headers)).toThrow(new RegExp(`^${method}`));
  expect(`${headers}`).toBe(`${BLOCK}\r\n`);
});

function fail(message) {
  throw new Error(message);
}

test('retain refuses a predicate that changes the map', () => {
  const headers = HeaderMap.parse(BLOCK);
  expect(() => headers.retain(() => headers.delete('B'))).toThrow('changed during iteration');
});

test('toObject has lower-case names, and arrays for repeats and Set-Cookie', () => {
  const object = HeaderMap.parse(`${BLOCK}Set-Cookie: c=1\r\n__proto__: p`).toObject();
  expect(Object.entries(object)).toEqual([
    ['a', ['1', '3']],
    ['b', '2'],
    ['set-cookie', ['c=1']],
    ['__proto__', 'p'],
  ]);
});

test('undefined in an object is absent, and an error anywhere else', () => {
  const object = { a: undefined, b: '1' };
  const headers = new HeaderMap(object);
  headers.update({ b: undefined });
  const query = new QueryDict(object, { mutable: true });
  query.update(object);
  expect([headers.toRaw(), stringifyQuery(object), query.urlencode()]).toEqual([
    ['b', '1'],
    'b=1',
    'b=1&b=1',
  ]);
  for (const input of [[['a', undefined]], new Map([['a', undefined]]), { a: [undefined] }]) {
    for (const use of [
      (init) => new HeaderMap(init),
      stringifyQuery,
      (init) => new QueryDict(init),
    ]) {
      expect(() => use(input)).toThrow('not undefined');
    }
  }
});
