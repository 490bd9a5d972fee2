// editQuery and editCookies: an edit changes what it names, and every other byte stays.
const fc = require('fast-check');
const {
  editQuery,
  HeaderMap,
  istr,
  LimitError,
  MultiDict,
  parseQuery,
} = require('multidict-native');
const { editCookies, parseCookies } = require('multidict-native/fields');
const { SCAN_LIMIT } = require('../../lib/core/table');
const { holds, textFrom } = require('../support/random');

const SIGNED = '/v?raw&t=exp=9~acl=/v/*&ids=3,4&bin=%FF&page=1&s=a+b%20c%2f#top';

describe('editQuery', () => {
  test.each([
    [SIGNED, { page: 2 }, SIGNED.replace('page=1', 'page=2')],
    [SIGNED, { page: null }, SIGNED.replace('&page=1', '')],
    ['/p?uploads', { n: 'a b' }, '/p?uploads&n=a+b'],
    ['HTTP://H:80/a/../é', { a: true }, 'HTTP://H:80/a/../é?a=true'],
    ['/p#x?a=1', { a: 2 }, '/p?a=2#x?a=1'],
    ['/p??a=1&b?=2#c#d', { '?a': 3 }, '/p??a=3&b?=2#c#d'],
    ['/p?a=1#top', { a: [] }, '/p#top'],
    ['?a=1', { a: null }, ''],
    ['', { a: 1 }, '?a=1'],
    ['/a=1&b', { c: 2 }, '/a=1&b?c=2'],
    ['?%7ea=1&ids[]=1', { '~a': 2, 'ids[]': 2 }, '?%7ea=2&ids[]=2'],
    ['?a=1&b=2&a=3', { a: [7, 8, 9], c: 0 }, '?a=7&b=2&a=8&a=9&c=0'],
    ['?a=1&b=2&a=3', { a: 7, b: undefined }, '?a=7&b=2'],
    ['?t=a,b&t=c%20d', { t: ['c d', 'a,b'] }, '?t=c%20d&t=a,b'],
    ['?a=1', { a: 'x&admin=1#\r\n' }, '?a=x%26admin%3D1%23%0D%0A'],
    ['?a=1', { a: [new Date(0), new URL('a:b')] }, '?a=1970-01-01T00%3A00%3A00.000Z&a=a%3Ab'],
    ['?a=1&__proto__=2', JSON.parse('{"__proto__":null}'), '?a=1'],
    [
      '?a=1&b=2',
      new Map([
        [istr('a'), null],
        ['b', undefined],
      ]),
      '?b=2',
    ],
    [
      '?a=1&b=2',
      new MultiDict([
        ['a', 3],
        ['a', 4],
      ]),
      '?a=3&b=2&a=4',
    ],
    [new URL('http://h/?raw&a=1'), [['a', 2]], 'http://h/?raw&a=2'],
    ['?t=a&t=b,c&raw', (query) => query.delete('t', 'a'), '?t=b,c&raw'],
    ['?utm_a=1&x=%fF', (query) => query.retain((_, key) => !key.startsWith('utm_')), '?x=%fF'],
    ['?x=%FF&x=%FE&n[]=1', (query) => query.set('n[]', 2), '?x=%FF&x=%FE&n[]=2'],
  ])('of %s (%#)', (url, changes, result) => expect(editQuery(url, changes)).toBe(result));

  test.each([{}, { a: 1, b: '' }, { c: null }, () => {}, (query) => query.set('a', 1)])(
    'gives the input when nothing changes (%#)',
    (changes) => expect(editQuery('/p?&%61=%31&&b&#', changes)).toBe('/p?&%61=%31&&b&#'),
  );

  test('takes the options of reading and of writing', () => {
    expect(editQuery('?%D6%D0=1&x=%ff', { 中: '文' }, { encoding: 'gbk' })).toBe(
      '?%D6%D0=%CE%C4&x=%ff',
    );
    expect(editQuery('?a+b', { c: '~ /' }, { format: 'rfc3986', safe: '/' })).toBe('?a+b&c=~%20/');
  });

  test.each([
    ['a=1&b=2', {}, undefined, 'put ? before it'],
    ['to=/p?a=1', {}, undefined, 'put ? before it'],
    ['a&b', {}, undefined, 'put ? before it'],
    [{ url: '/p?a=1' }, {}, undefined, 'originalUrl'],
    [new Request('http://h/'), {}, undefined, 'originalUrl'],
    [undefined, {}, undefined, 'not undefined'],
    ['?a', undefined, undefined, 'the changes must be'],
    ['?a', 'a=1', undefined, 'the changes must be'],
    ['?a', { a: { b: 1 } }, undefined, 'the value of "a"'],
    ['?a', { a: [null] }, undefined, 'the value of "a"'],
    ['?a', { ...parseQuery('a') }, undefined, 'spreading a container'],
    ['?a', (query) => query.set('a', null), undefined, 'the value of "a"'],
    ['?a', async () => {}, undefined, 'promise'],
    ['?a', {}, { lenient: true }, 'there is no option "lenient"'],
    ['?a', {}, { format: 'RFC3986' }, 'format must be'],
    ['?a', {}, { safe: '&' }, 'safe cannot hold'],
  ])('refuses bad arguments (%#)', (url, changes, options, cause) => {
    const message = expect.stringMatching(/^editQuery: /);
    expect(() => editQuery(url, changes, options)).toThrow(
      expect.objectContaining({ name: 'TypeError', message }),
    );
    expect(() => editQuery(url, changes, options)).toThrow(cause);
  });
});

describe('editCookies', () => {
  test.each([
    ['gw=1; sid=s%3Aab%2Bc; ids=1,2', { gw: null }, 'sid=s%3Aab%2Bc; ids=1,2'],
    ['a=1;b=2 ;  c="x y";bare', { b: 'x;y' }, 'a=1;b=x%3By;  c="x y";bare'],
    ['a=1;b=2', { a: [3, 4] }, 'a=3;b=2; a=4'],
    ['a=1; b=2', (jar) => jar.add('a', jar.popone('a')), 'b=2; a=1'],
    [['a=%zz', '', 'gw=1;\r\n b=2'], { gw: null }, 'a=%zz; b=2'],
    [['a=1', 'b=2'], {}, 'a=1; b=2'],
    ['a=%31;; b=2;', { a: 1 }, 'a=%31;; b=2;'],
    ['a=1; a=2', { a: [] }, ''],
    [undefined, { a: 'é' }, 'a=%C3%A9'],
    [null, {}, ''],
  ])('of %j (%#)', (lines, changes, result) => expect(editCookies(lines, changes)).toBe(result));

  test('reads and writes as decode says', () => {
    const double = (jar) => jar.set('b', jar.get('a').repeat(2));
    expect(editCookies('a=%2C', double)).toBe('a=%2C; b=%2C%2C');
    expect(editCookies('a=%2c,', double, { decode: false })).toBe('a=%2c,; b=%2c,%2c,');
    expect(editCookies('a=eA==', double, { decode: atob })).toBe('a=eA==; b=xx');
  });

  test.each([
    [{ a: '1; admin=1' }, { decode: false }, 'must be encoded'],
    [{ b: '1\r\n' }, { decode: false }, 'must be encoded'],
    [{ 'b;c': 1 }, undefined, "a cookie's name cannot hold"],
    [{ a: new Date(0) }, undefined, 'not Date'],
    [{}, { encode: false }, 'there is no option "encode"'],
    [{}, { decode: 0 }, 'decode must be'],
  ])('refuses bad arguments (%#)', (changes, options, cause) => {
    expect(() => editCookies('a=1', changes, options)).toThrow(
      new RegExp(`^editCookies: .*${cause}`),
    );
  });
});

const AWKWARD = [
  'a',
  'b',
  '%61',
  '=',
  '=',
  '+',
  ' ',
  '%20',
  '%',
  '%zz',
  '%FF',
  '%fe',
  ',',
  '?',
  '"',
  'é',
];
const queryOf = (url) => /^[^?#]*\??([^#]*)/.exec(url)[1];

const QUERY = {
  name: 'editQuery',
  edit: editQuery,
  inputs: textFrom([...AWKWARD, '&', '&', '&', '&a=', '&b', '中', '\ud83d'], 20).chain((query) =>
    fc.constantFrom(`/p?${query}`, `?${query}#x?a=1&b#`),
  ),
  read: (url, options) => parseQuery(`?${queryOf(url)}`, { encoding: options?.encoding }),
  fieldsOf: (url) => queryOf(url).split('&').filter(Boolean),
  textOf: (field) => `?${field}`,
  around: (url) => url.replace(/^([^?#]*)[^#]*/, '$1'),
  many: (count) => `?${'a=1&'.repeat(count)}`,
  maxFields: 10_000,
};

const COOKIES = {
  name: 'editCookies',
  edit: editCookies,
  inputs: textFrom([...AWKWARD, ';', '; ', ';\t', '; a=', ';b=', '#'], 20),
  read: parseCookies,
  fieldsOf: (line) =>
    line
      .split(';')
      .map((field) => field.trimStart())
      .filter(Boolean),
  textOf: (field) => field,
  // This throws for a line end.
  around: (line) => new HeaderMap({ Cookie: line }).size,
  many: (count) => 'a=1;'.repeat(count),
  maxFields: 2000,
};

describe.each([
  { ...QUERY, options: undefined },
  { ...QUERY, options: { encoding: 'gb18030', format: 'rfc3986', safe: '?/' } },
  { ...COOKIES, options: undefined },
  { ...COOKIES, options: { decode: false } },
])('$name with $options', ({ edit, inputs, read, fieldsOf, textOf, around, options, ...rest }) => {
  const isRaw = options?.decode === false;
  const name = fc.constantFrom('a', 'b', 'c', '', '?a', 'a b');
  const hostile = isRaw ? [] : ['; c=1', '\r\n', ' ', '中'];
  const value = textFrom(['a', '1', '=', '&c=1', '#', '?', '%', '%61', '+', '"', ...hostile], 3);
  const nameOf = (field) => [...read(textOf(field), options)][0][0];

  function check(input, output, model, named) {
    expect([...read(output, options)]).toEqual([...model]);
    const others = (text) => fieldsOf(text).filter((field) => !named.includes(nameOf(field)));
    expect([others(output), around(output)]).toEqual([others(input), around(input)]);
    if (model.equals(read(input, options))) expect(output).toBe(input);
  }

  test('an object changes what update would, and no other field', () => {
    const change = fc.oneof(
      value,
      fc.array(value, { maxLength: 3 }),
      fc.constantFrom(null, undefined),
    );
    holds([inputs, fc.dictionary(name, change, { maxKeys: 3 })], (input, changes) => {
      const model = read(input, options);
      const named = Object.keys(changes).filter((key) => changes[key] !== undefined);
      const pairs = named.flatMap((key) => [changes[key] ?? []].flat().map((one) => [key, one]));
      for (const key of named) if (!pairs.some(([held]) => held === key)) model.delete(key);
      model.update(pairs);
      check(input, edit(input, changes, options), model, named);
    });
  });

  test('a function changes what it does to the dictionary, and no other field', () => {
    const step = fc.tuple(fc.constantFrom('add', 'set', 'delete', 'popone', 'popall'), name, value);
    holds([inputs, fc.array(step, { maxLength: 3 })], (input, steps) => {
      const change = (fields) => steps.forEach(([method, ...args]) => fields[method](...args));
      const model = read(input, options);
      change(model);
      check(
        input,
        edit(input, change, options),
        model,
        steps.map(([, key]) => key),
      );
    });
  });

  test('a field that only moves keeps its bytes', () => {
    holds([inputs], (input) => {
      const reverse = (fields) => {
        const pairs = [...fields].reverse();
        fields.clear();
        fields.extend(pairs);
      };
      expect(fieldsOf(edit(input, reverse, options)).sort()).toEqual(fieldsOf(input).sort());
    });
  });

  test('a long list of fields is edited as a short one is', () => {
    const change = fc.array(fc.tuple(name, value), { maxLength: 4 });
    holds([inputs, change], (input, pairs) => {
      const update = (fields) => fields.update(pairs);
      const padded = edit(input, { z: Array(SCAN_LIMIT + 1).fill(1) }, options);
      const edited = fieldsOf(edit(padded, update, options));
      expect(edited.filter((field) => field !== 'z=1')).toEqual(
        fieldsOf(edit(input, update, options)),
      );
    });
  });

  test("has the parser's limits, which can be lifted", () => {
    const { many, maxFields } = rest;
    expect(fieldsOf(edit(many(maxFields), { a: 2 }, options))).toEqual(['a=2']);
    for (const changes of [{}, () => {}]) {
      expect(() => edit(many(maxFields + 1), changes, options)).toThrow(LimitError);
      expect(() => edit(many(2), changes, { ...options, maxBytes: 7 })).toThrow('raise maxBytes');
      const lifted = { ...options, maxFields: Infinity };
      expect(edit(many(maxFields + 1), changes, lifted)).toBe(many(maxFields + 1));
    }
    expect(edit(many(2), {}, { ...options, maxBytes: 8 })).toBe(many(2));
  });
});
