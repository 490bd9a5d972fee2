const { inspect } = require('node:util');
const fc = require('fast-check');
const {
  CIMultiDict,
  CIMultiDictProxy,
  getversion,
  HeaderMap,
  MultiDict,
  MultiDictProxy,
  QueryDict,
  stringifyQuery,
} = require('multidict-native');
const { SCAN_LIMIT, Table } = require('../../../lib/core/table');
const { holds } = require('../../support/random');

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

test('values that set has put together stay so through any later calls', () => {
  const name = fc.constantFrom('a', 'A', 'b', 'c', 'd');
  const values = fc.array(fc.nat(9).map(String), { maxLength: 3 });
  const step = fc.tuple(
    fc.constantFrom('set', 'set', 'setOne', 'append', 'delete', 'deleteValue', 'update', 'copy'),
    name,
    values,
  );
  holds([fields, fc.array(step, { size: 'medium' })], (pairs, steps) => {
    let [headers, model] = [new HeaderMap(pairs), pairs];
    for (const [call, key, given] of steps) {
      const isNamed = ([held]) => held.toLowerCase() === key.toLowerCase();
      if (call === 'copy') headers = headers.copy();
      else if (call === 'append') {
        headers.append(key, 'x');
        model = [...model, [key, 'x']];
      } else if (call === 'deleteValue') {
        const value = headers.get(key, '');
        headers.delete(key, value);
        model = model.filter((pair) => !isNamed(pair) || pair[1] !== value);
      } else if (call === 'update') {
        headers.update({ [key]: given });
        const left = given.map((value) => [key, value]);
        model = [...model.flatMap((pair) => (isNamed(pair) ? left.splice(0, 1) : [pair])), ...left];
      } else {
        const list = { set: given, setOne: ['y'], delete: [] }[call];
        if (call === 'delete') headers.delete(key);
        else headers.set(key, call === 'set' ? list : list[0]);
        const first = model.findIndex(isNamed);
        model = model.filter((pair) => !isNamed(pair));
        model.splice(first < 0 ? Infinity : first, 0, ...list.map((value) => [key, value]));
      }
      expect(headers.getAll(key)).toEqual(model.filter(isNamed).map(([, value]) => value));
    }
    expect(headers.toRaw()).toEqual(model.flat());
  });
});

test('lookups and updates between calls of set leave the ordering for later', () => {
  const names = Array.from({ length: 20 }, (_, at) => `N${at}`);
  const headers = new HeaderMap(names.map((name) => [name, '0']));
  const view = new CIMultiDictProxy(headers);
  const replace = jest.spyOn(Table.prototype, 'replace');
  for (const name of names) {
    headers.set(name, ['a', 'b']);
    expect([view.get(name), view.getone(name), view.has(name, 'b'), view.getall(name)]).toEqual([
      'a',
      'a',
      true,
      ['a', 'b'],
    ]);
    expect([view.size, view.keys().size, view.keys().has(name)]).toEqual([
      headers.size,
      headers.size,
      true,
    ]);
    headers.update({ [name]: ['c', 'd'] });
  }
  expect(headers.toRaw()).toEqual(names.flatMap((name) => [name, 'c', name, 'd']));
  expect(replace).toHaveBeenCalledTimes(1);
  replace.mockRestore();
});

test('update removes a name for null or an empty array, and leaves it for undefined', () => {
  const updated = (...args) => {
    const headers = HeaderMap.parse(BLOCK);
    headers.update(...args);
    return headers.toRaw();
  };
  for (const none of [null, []]) {
    expect(updated({ a: none, B: undefined, C: none })).toEqual(['B', '2']);
    expect(
      updated(
        new Map([
          ['a', none],
          ['B', undefined],
        ]),
      ),
    ).toEqual(['B', '2']);
    expect(updated({ A: '9' }, { a: none })).toEqual(['B', '2']);
    expect(updated({ A: none }, { a: '9' })).toEqual(['a', '9', 'B', '2']);
  }
  const headers = HeaderMap.parse(BLOCK);
  for (const bad of [{ A: null, C: '\n' }, { A: [null] }, { 'a b': null }]) {
    expect(() => headers.update(bad)).toThrow(/^update: /);
  }
  expect(headers.size).toBe(3);
});

test('containsKey, remove and a pattern take a value too', () => {
  const headers = HeaderMap.parse(`${BLOCK}C: 3\r\nD: 3`);
  expect([headers.containsKey('a', '3'), headers.containsKey('a', '2')]).toEqual([true, false]);
  headers.remove('A', '1');
  expect([headers.delete(/[a-c]/, '3'), headers.toRaw()]).toEqual([true, ['B', '2', 'D', '3']]);
});

describe('delete with a pattern', () => {
  const STRIPPED =
    'X-Internal-A: 1\nx-internal-a: 2\nX-INTERNAL-B: 3\nA: x-internal-\nNot-X-Internal-: 5';

  test.each([/^x-internal-/, /^X-Internal-/g, /^x-internal-/iy])(
    '%s ignores case and state',
    (pattern) => {
      const headers = HeaderMap.parse(STRIPPED);
      pattern.lastIndex = 3;
      expect([headers.delete(pattern), headers.delete(pattern), pattern.lastIndex]).toEqual([
        true,
        false,
        3,
      ]);
      expect([...headers.keys()]).toEqual(['a', 'not-x-internal-']);
    },
  );

  test('matches anywhere in a name, and remove takes one too', () => {
    const headers = HeaderMap.parse(STRIPPED);
    headers.remove(/internal/y);
    expect([...headers.keys()]).toEqual(['a']);
  });
});

test('deleting while iterating advises retain', () => {
  const headers = HeaderMap.parse(BLOCK);
  expect(() => {
    for (const name of headers.keys()) headers.delete(name);
  }).toThrow(/a copy.*retain/);
});

test('a URL, a Date and a boolean are written as Node and fetch would', () => {
  const given = [new URL('http://h/é b'), new Date(784111777000), true, false];
  const texts = ['http://h/%C3%A9%20b', 'Sun, 06 Nov 1994 08:49:37 GMT', 'true', 'false'];
  const headers = new HeaderMap({ A: given }).set('B', given);
  for (const value of given) headers.append('C', value);
  expect([...headers.values()]).toEqual([...texts, ...texts, ...texts]);
  for (const date of [NaN, 8e15, -8e15, '+010000-01-01', '-000001-12-31'].map(
    (at) => new Date(at),
  )) {
    expect(() => headers.set('Expires', date)).toThrow('must be a valid date');
  }
});

test('a name marked in a map or in its copy is not marked in the other', () => {
  const headers = new HeaderMap().markSensitive('a');
  const copy = headers.copy().markSensitive('b');
  headers.markSensitive('c').redacted(['d']);
  const marked = (map) => [...'abcd'].filter((name) => map.isSensitive(name)).join('');
  expect([marked(headers), marked(copy)]).toEqual(['ac', 'ab']);
});

test.each(['extend', 'update', 'merge'])('%s takes over the marks of both arguments', (method) => {
  const marked = (name) => new HeaderMap({ [name]: 'secret' }).markSensitive(name);
  const headers = new HeaderMap();
  headers[method](marked('A'), marked('B'));
  expect([headers.isSensitive('a'), headers.isSensitive('b')]).toEqual([true, true]);
});

test('toObject with joined has the shape of req.headers, and drops no value', () => {
  const text =
    'A: 1\na: 2\nCookie: a=1\ncookie: b=2\nSet-Cookie: c=3\nHost: x\nHost: y\n__proto__: p';
  expect(Object.entries(HeaderMap.parse(text).toObject({ joined: true }))).toEqual([
    ['a', '1, 2'],
    ['cookie', 'a=1; b=2'],
    ['set-cookie', ['c=3']],
    ['host', 'x, y'],
    ['__proto__', 'p'],
  ]);
  expect(() => new HeaderMap().toObject({ joined: 1 })).toThrow('joined must be a boolean');
});

test('toOutgoing refuses two framings, which toRaw and toBuffer keep', () => {
  const headers = HeaderMap.parse('content-length: 1\r\nTRANSFER-ENCODING: chunked\r\n');
  const code = 'ERR_MULTIDICT_HEADER_CONFLICT';
  expect(() => headers.toOutgoing()).toThrow(expect.objectContaining({ code }));
  expect([headers.toRaw().length, HeaderMap.parse(headers.toBuffer()).size]).toEqual([4, 2]);
});

describe('beside the dictionaries', () => {
  test('a CIMultiDictProxy is a live, read-only view that hides the same secrets', () => {
    const headers = HeaderMap.fromIncoming({ rawHeaders: ['A', '1', 'B', 'secret'] });
    const view = new CIMultiDictProxy(new CIMultiDictProxy(headers));
    const version = getversion(view);
    headers.set('a', ['2', '3']).markSensitive('b');
    expect([view.getall('A'), [...view.keys()], view.add]).toEqual([
      ['2', '3'],
      ['a', 'a', 'B'],
      undefined,
    ]);
    expect(getversion(view)).toBeGreaterThan(version);
    expect(inspect(view)).toMatch(/^CIMultiDictProxy.*'3'.*\[redacted\]/s);
    expect(view.copy().set('É', '4').get('é')).toBe('4');
    expect(headers.size).toBe(3);
    expect(() => new MultiDictProxy(headers)).toThrow('expected a MultiDict');
  });

  test('equals compares the pairs', () => {
    const headers = HeaderMap.parse(BLOCK);
    const lower = [...headers].map(([name, value]) => [name.toLowerCase(), value]);
    const equal = [new CIMultiDict(lower), new MultiDict(lower), new CIMultiDictProxy(headers)];
    const unequal = [new CIMultiDict(lower.toReversed()), new CIMultiDict(lower.slice(1))];
    expect([...equal, ...unequal].map((one) => one.equals(headers))).toEqual([
      true,
      true,
      true,
      false,
      false,
    ]);
  });
});
