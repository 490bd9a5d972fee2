const { inspect } = require('node:util');
const fc = require('fast-check');
const {
  CIMultiDict,
  hdrs,
  HeaderMap,
  isIstr,
  istr,
  KeyError,
  OrigHeaderMap,
} = require('multidict-native');
const { SCAN_LIMIT } = require('../../../lib/core/table');
const { assertProperty } = require('../../support/random');

const PAIRS = [
  ['A', '1'],
  ['B', '2'],
  ['a', '3'],
];
const blockOf = (pairs) => `${pairs.map(([name, value]) => `${name}: ${value}\r\n`).join('')}\r\n`;
const padding = (count) => Array.from({ length: count }, (_, at) => [`Pad-${at}`, `${at}`]);
const SOURCES = Object.entries({
  constructor: (pairs) => new HeaderMap(pairs),
  parse: (pairs) => HeaderMap.parse(blockOf(pairs)),
  fromRaw: (pairs) => HeaderMap.fromRaw(pairs.flat()),
  fromIncoming: (pairs) => HeaderMap.fromIncoming({ rawHeaders: pairs.flat() }),
});

describe.each(SOURCES)('a map made by %s', (_, make) => {
  test.each([3, SCAN_LIMIT, SCAN_LIMIT + 1, 200])('answers with %i fields', (size) => {
    const pairs = [...padding(size - 3), ...PAIRS];
    const headers = make(pairs);
    // Often enough for a large table to build its index on the way.
    for (let round = 0; round < 3; round++) {
      expect([headers.get('a'), headers.get(istr('b')), headers.getone('A')]).toEqual([
        '1',
        '2',
        '1',
      ]);
      expect([headers.get('c'), headers.get('c', 0), headers.getone('c', undefined)]).toEqual([
        undefined,
        0,
        undefined,
      ]);
      expect([headers.has('b'), headers.containsKey('B'), headers.has('')]).toEqual([
        true,
        true,
        false,
      ]);
    }
    expect(() => headers.getone('c')).toThrow(KeyError);
    expect([headers.size, headers.len(), headers.keysLen(), headers.isEmpty()]).toEqual([
      size,
      size,
      size - 1,
      false,
    ]);
    expect([headers.getAll('A'), headers.getAll('c')]).toEqual([['1', '3'], []]);
    expect([...headers.keys()].slice(size - 3)).toEqual(['a', 'b']);
    expect([...headers.values()]).toEqual(pairs.map(([, value]) => value));
    expect([...headers]).toEqual(pairs);
    expect(headers.toBuffer().toString('latin1')).toBe(blockOf(pairs));
    expect(headers.toOutgoing().A).toEqual(['1', '3']);
  });

  test('follows a plain list of pairs through any sequence of calls', () => {
    const name = fc.constantFrom('a', 'A', 'b', 'X-^', 'x-~', '__proto__', 'toString', 'pad-1');
    const method = fc.constantFrom('append', 'append', 'set', 'insert', 'delete', 'remove', 'copy');
    const steps = fc.array(fc.tuple(method, name, fc.nat(9).map(String)), { maxLength: 25 });
    const size = fc.constantFrom(0, 2, SCAN_LIMIT - 1, SCAN_LIMIT + 1);
    const property = fc.property(size, steps, (count, calls) => {
      let model = padding(count);
      let headers = make(model);
      for (const [call, key, value] of calls) {
        const matches = ([stored]) => stored.toLowerCase() === key.toLowerCase();
        const first = model.findIndex(matches);
        expect(headers.get(key)).toBe(model[first]?.[1]);
        const result = /delete|remove/.test(call) ? headers[call](key) : headers[call](key, value);
        if (call === 'copy') headers = result;
        else if (call !== 'append') model = model.filter((pair) => !matches(pair));
        if (call === 'delete') expect(result).toBe(first >= 0);
        if (call === 'append') model.push([key, value]);
        if (call === 'set' || call === 'insert')
          model.splice(first < 0 ? Infinity : first, 0, [key, value]);
      }
      expect(headers.toString()).toBe(blockOf(model));
      const outgoing = new HeaderMap(headers.toOutgoing());
      expect(outgoing.size).toBe(model.length);
      for (const [key] of model) expect(outgoing.getAll(key)).toEqual(headers.getAll(key));
    });
    assertProperty(property, { seed: 5, numRuns: 40 });
  });

  test('folds ASCII letters only', () => {
    const headers = make([['k^', '1']]);
    expect(['K^', '\u212a^', 'k~'].map((name) => headers.has(name))).toEqual([true, false, false]);
  });

  test('is independent of its copy, and can be cleared', () => {
    const headers = make(PAIRS);
    const copy = headers.copy();
    headers.clear();
    copy.append('C', 4);
    expect([headers.isEmpty(), headers.get('a'), copy.size]).toEqual([true, undefined, 4]);
  });

  test('compares, prints and serialises by its fields, and has one property', () => {
    const headers = make(PAIRS);
    expect(Object.getOwnPropertyNames(headers)).toEqual([
      expect.stringContaining('is not a plain'),
    ]);
    expect(headers).toEqual(new HeaderMap(PAIRS));
    expect({ headers }).toStrictEqual({
      headers: new HeaderMap(JSON.parse(JSON.stringify(headers))),
    });
    for (const other of [
      PAIRS.slice(1),
      [...PAIRS].reverse(),
      [...PAIRS.slice(0, 2), ['a', '4']],
    ]) {
      expect(make(PAIRS)).not.toEqual(make(other));
      expect(headers.equals(make(other))).toBe(false);
    }
    const respelt = make(PAIRS.map(([name, value]) => [name.toLowerCase(), value]));
    expect(headers).not.toEqual(respelt);
    expect([headers.equals(respelt), headers.equals(PAIRS)]).toEqual([true, false]);
    expect(inspect(make(PAIRS))).toBe("HeaderMap(3) { 'A' => '1', 'B' => '2', 'a' => '3' }");
  });

  test('stops its iterators once it has changed', () => {
    const headers = make(PAIRS);
    const iterators = [headers.keys(), headers.values(), headers.entries()];
    headers.append('C', '4');
    for (const iterator of iterators) expect(() => iterator.next()).toThrow(/changed during/);
  });
});

describe('input', () => {
  test.each([
    ['nothing', undefined, []],
    ['null', null, []],
    ['an object with arrays', { A: ['1', 2], b: 3n, none: [] }, ['A', '1', 'A', '2', 'b', '3']],
    ['a Map', new Map([[hdrs.ETAG, istr('X')]]), ['ETag', 'X']],
    ['a dictionary', new CIMultiDict(PAIRS), PAIRS.flat()],
    ['a HeaderMap', new HeaderMap(PAIRS), PAIRS.flat()],
    ['bytes', { a: Buffer.from('é'), b: new Uint8Array([65]).buffer }, ['a', '\xc3\xa9', 'b', 'A']],
    [
      'padding',
      { a: ' \t1\t2 ', b: '\xa0x\xa0', c: ' ' },
      ['a', '1\t2', 'b', '\xa0x\xa0', 'c', ''],
    ],
    ['__proto__', JSON.parse('{"__proto__":"1"}'), ['__proto__', '1']],
  ])('may be %s', (_, init, raw) => {
    expect(new HeaderMap(init, 10).toRaw()).toEqual(raw);
  });

  test('fromRaw takes names as bytes too', () => {
    expect(HeaderMap.fromRaw([Buffer.from('A'), Buffer.from('1')]).toRaw()).toEqual(['A', '1']);
  });

  const BAD_NAMES = ['', ':', 'a b', 'a:', '::a', 'A: secret', 'a\r\nb', 'é', '\u212a', 5, null];
  const BAD_TEXT = ['\r', '\n', '\0', '\x1f', '\x7f', '\u0100'].map((bad) => `secret${bad}`);
  const BAD_VALUES = [
    ...BAD_TEXT,
    Buffer.from('secret\n'),
    undefined,
    null,
    NaN,
    new Date(NaN),
    {},
  ];
  test.each([
    ...BAD_NAMES.map((name) => [name, '1', 'ERR_MULTIDICT_HEADER_NAME']),
    ...BAD_VALUES.map((value) => ['A', value, 'ERR_MULTIDICT_HEADER_VALUE']),
  ])('%j: %j is refused everywhere, and changes nothing', (name, value, code) => {
    const headers = new HeaderMap(PAIRS);
    const calls = {
      HeaderMap: () => new HeaderMap([[name, value]]),
      'HeaderMap.fromRaw': () => HeaderMap.fromRaw([name, [value]]),
      append: () => headers.append(name, value),
      set: () => headers.set(name, value),
      insert: () => headers.insert(name, value),
    };
    for (const [method, call] of Object.entries(calls)) {
      const message = expect.stringMatching(new RegExp(`^${method}: (?!.*secret).*$`));
      expect(call).toThrow(TypeError);
      expect(call).toThrow(expect.objectContaining({ code, message }));
    }
    expect([...headers]).toEqual(PAIRS);
  });

  test.each([
    [() => new HeaderMap('A: 1'), 'HeaderMap: expected pairs, a Map or an object, not string'],
    [() => new HeaderMap(['A', '1']), 'HeaderMap: item 0 must be a [key, value] pair'],
    [() => new HeaderMap({}, -1), 'HeaderMap: capacity must be a whole number'],
    [() => HeaderMap.fromRaw(['A']), 'the last name in the flat list has no value'],
    [() => HeaderMap.fromIncoming({ rawHeaders: 'A: 1' }), 'message.rawHeaders must be an array'],
    [() => HeaderMap.fromIncoming(), 'expected a received request or response'],
    [() => new HeaderMap().get(1), 'get: a key must be a string or an istr, not number'],
    [() => new HeaderMap().remove(), 'remove: a key must be a string or an istr'],
    [() => new HeaderMap().forEach(), 'forEach: expected a function'],
  ])('of the wrong shape is refused (%#)', (call, message) => {
    expect(call).toThrow(TypeError);
    expect(call).toThrow(message);
  });
});

test('forEach visits every field', () => {
  const [headers, visit] = [new HeaderMap(PAIRS), jest.fn()];
  headers.forEach(visit);
  expect(visit.mock.calls).toEqual(PAIRS.map(([name, value]) => [value, name, headers]));
});

test('only toRaw, toHttp2 and toJSON keep pseudo-headers', () => {
  const headers = new HeaderMap({ ':path': '/', A: '1' });
  expect(headers.toRaw()).toEqual([':path', '/', 'A', '1']);
  expect(headers.toJSON().flat()).toEqual([':path', '/', 'A', '1']);
  expect(headers.toHttp2()).toEqual({ ':path': '/', a: '1' });
  expect(headers.toOutgoing()).toEqual({ A: '1' });
  expect([...headers.toFetch()]).toEqual([['a', '1']]);
  expect(String(headers)).toBe('A: 1\r\n\r\n');
});

test.each(['toOutgoing', 'toHttp2'])(
  '%s is safe for __proto__, and keeps 50,000 repeats',
  (method) => {
    const values = Array.from({ length: 50_000 }, (_, at) => `${at}`);
    const object = new HeaderMap([['__proto__', values]])[method]();
    expect(Object.getPrototypeOf(object)).toBe(Object.prototype);
    expect(Object.getOwnPropertyDescriptor(object, '__proto__').value.join()).toBe(values.join());
  },
);

test('getJoined joins lists and cookies, and never Set-Cookie', () => {
  const headers = new HeaderMap({
    A: ['1', '2'],
    COOKIE: ['a=1', 'b=2'],
    'Set-Cookie': 'c=3',
    E: '',
  });
  const joined = ['a', hdrs.COOKIE, 'e', 'none'].map((name) => headers.getJoined(name));
  expect(joined).toEqual(['1, 2', 'a=1; b=2', '', undefined]);
  expect(() => headers.getJoined('set-COOKIE')).toThrow(/^getJoined: Set-Cookie .* use getAll/);
});

test('getUnique accepts equal repeats only', () => {
  const headers = new HeaderMap({
    Host: ['h', 'h'],
    Authorization: ['secret', 'secret', 'Secret'],
  });
  expect([headers.getUnique('host'), headers.getUnique('none')]).toEqual(['h', undefined]);
  expect(() => headers.getUnique(hdrs.AUTHORIZATION)).toThrow(
    expect.objectContaining({
      message: 'getUnique: "Authorization" has values that differ',
      code: 'ERR_MULTIDICT_HEADER_CONFLICT',
      status: 400,
    }),
  );
});

test.each([0, SCAN_LIMIT])('stripHopByHop beside %i other fields', (count) => {
  const kept = [[':path', '/'], ...PAIRS, ...padding(count)];
  const hops = `x-foo Keep-Alive proxy-connection TE Trailer Transfer-Encoding UPGRADE X-Bar X-FOO
    HTTP2-Settings Proxy-Authenticate Proxy-Authorization`.split(/\s+/);
  const headers = new HeaderMap([
    ['Connection', 'X-Foo'],
    ...hops.map((name) => [name, '1']),
    ...kept,
    ['connection', ', close,\tx-bar , :path'],
  ]);
  expect(headers.stripHopByHop()).toBe(headers);
  headers.append('TE', 'trailers');
  expect([...headers]).toEqual([...kept, ['TE', 'trailers']]);
});

describe('OrigHeaderMap', () => {
  const BREADS = ['x-Bread', 'X-BREAD', 'x-bread'];

  test('keeps every spelling in order, and insert says whether the name was there', () => {
    const names = new OrigHeaderMap(null, 4);
    expect([...BREADS, hdrs.HOST].map((name) => names.insert(name))).toEqual([
      false,
      true,
      true,
      false,
    ]);
    expect([...names]).toEqual([...BREADS.map((name) => ['x-bread', name]), ['host', 'Host']]);
    expect(names.size).toBe(4);
  });

  test('extends by a list or by itself, wholly or not at all', () => {
    const names = new OrigHeaderMap(['A']);
    names.extend(['b']);
    names.extend(names);
    expect(() => names.extend(['c', 'bad name'])).toThrow(/^extend: a header name/);
    expect(() => names.extend('abc')).toThrow('expected a list of header names, not string');
    expect(names.toJSON()).toEqual(['A', 'b', 'A', 'b']);
  });

  test('compares, prints and serialises by its spellings', () => {
    const names = new OrigHeaderMap(BREADS);
    const [same, other] = [JSON.parse(JSON.stringify(names)), [...BREADS].reverse()];
    expect(names).toEqual(new OrigHeaderMap(same));
    expect(names).not.toEqual(new OrigHeaderMap(other));
    expect([same, other].map((list) => names.equals(new OrigHeaderMap(list)))).toEqual([
      true,
      false,
    ]);
    expect(inspect(new OrigHeaderMap(['A']))).toBe("OrigHeaderMap(1) { 'a' => 'A' }");
  });

  test.each([0, SCAN_LIMIT])('arranges a map with %i unlisted fields, losing none', (count) => {
    const pairs = [...padding(count), ...PAIRS, ['a', '4'], [':path', '/'], ['C', '5']];
    const headers = new HeaderMap(pairs);
    const arranged = new OrigHeaderMap(['a', 'Absent', 'b', 'A', 'B']).arrange(headers);
    expect(arranged.toRaw()).toEqual([
      ':path',
      '/',
      ...'a1b2A3A4',
      ...padding(count).flat(),
      'C',
      '5',
    ]);
    expect([...headers]).toEqual(pairs);
    expect(() => new OrigHeaderMap().arrange({})).toThrow('arrange: expected a HeaderMap');
  });
});

test('each of hdrs is an istr, named after its text, that a map takes', () => {
  expect(Object.isFrozen(hdrs)).toBe(true);
  expect(String(hdrs.WWW_AUTHENTICATE)).toBe('WWW-Authenticate');
  const headers = new HeaderMap(Object.entries(hdrs).map(([key, name]) => [name.identity, key]));
  for (const [constant, name] of Object.entries(hdrs)) {
    expect(isIstr(name)).toBe(true);
    expect(name.toUpperCase().replaceAll('-', '_')).toBe(constant);
    expect(headers.get(name)).toBe(constant);
  }
});

test('fromIncoming does not have an HTTP/1 message build its headers', () => {
  for (const httpVersionMajor of [1, null]) {
    const message = { rawHeaders: ['A', '1'], httpVersionMajor, complete: true };
    const get = jest.fn();
    expect(
      HeaderMap.fromIncoming(Object.defineProperty(message, 'headers', { get })).get('a'),
    ).toBe('1');
    expect(get).not.toHaveBeenCalled();
  }
});

test.each([0, 13, 14, 15, 16, 300])(
  'parse reads names, and blanks around values, of %d more',
  (more) => {
    const [name, blanks] = ['N'.repeat(241 + more), ' '.repeat(more)];
    for (const [first, value] of [
      [name, 'v'],
      ['A', `${blanks}v`],
      ['A', `v${blanks}`],
      ['A', blanks],
    ]) {
      const map = HeaderMap.parse(`${first}:${value}\r\nB:${value}\r\n\r\n`);
      expect([map.get(first), map.get('b'), ...map.values()]).toEqual(Array(4).fill(value.trim()));
    }
  },
);
