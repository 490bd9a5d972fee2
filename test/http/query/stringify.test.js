const aws4 = require('aws4');
const fc = require('fast-check');
const { istr, MultiDict, parseQuery, QueryDict, stringifyQuery } = require('multidict-native');
const { holds } = require('../../support/random');
const { queries } = require('../../support/urlencoded');

const text = fc.oneof(fc.string({ unit: 'binary' }), fc.string(), queries(6));
const pairLists = fc.array(fc.tuple(text, text));

test.each([
  [[], ''],
  [[['', '']], '='],
  [{ 'a b': "*-._~!'()", c: '&=+%#\r\n' }, 'a+b=*-._%7E%21%27%28%29&c=%26%3D%2B%25%23%0D%0A'],
  [{ a: 'é中😀\ud800' }, 'a=%C3%A9%E4%B8%AD%F0%9F%98%80%EF%BF%BD'],
  [{ a: [1, 2n], none: [], b: true, c: istr('X') }, 'a=1&a=2&b=true&c=X'],
  [new MultiDict({ a: 1, b: 2 }, { a: 3 }), 'a=1&b=2&a=3'],
  [new URLSearchParams('a=1&a=2'), 'a=1&a=2'],
])('%p', (pairs, expected) => {
  expect(stringifyQuery(pairs)).toBe(expected);
});

test('writes what URLSearchParams writes', () => {
  holds([pairLists], (pairs) => {
    expect(stringifyQuery(pairs)).toBe(new URLSearchParams(pairs).toString());
  });
});

test('text stays text, whatever the options', () => {
  const options = fc.record({
    space: fc.constantFrom('+', '%20'),
    safe: fc.constantFrom('', '/:', '?;[]~'),
  });
  holds([pairLists, options], (pairs, chosen) => {
    const wellFormed = pairs.map((pair) => pair.map((part) => part.toWellFormed()));
    expect([...parseQuery(stringifyQuery(pairs, chosen))]).toEqual(wellFormed);
  });
});

test.each([7280, 7281, 7282, 30_000])('writes %i characters at their longest whole', (count) => {
  const value = '中'.repeat(count);
  expect(stringifyQuery({ a: value })).toBe(`a=${encodeURIComponent(value)}`);
});

test('a getter may write another query meanwhile', () => {
  const outer = {
    a: 'first',
    get next() {
      return stringifyQuery({ b: 'second' });
    },
  };
  expect(stringifyQuery(outer)).toBe('a=first&next=b%3Dsecond');
});

test('space and safe change only what they name', () => {
  expect(stringifyQuery({ to: '/a b:c' }, { space: '%20', safe: '/' })).toBe('to=/a%20b%3Ac');
  expect(stringifyQuery({ '?a': '?' }, { safe: '?' })).toBe('%3Fa=?');
});

test.each([...'&=+%# \né'])('safe cannot hold %j', (safe) => {
  expect(() => stringifyQuery({}, { safe })).toThrow(/safe cannot hold/);
});

test.each([
  [[[['a', undefined]]], /value of "a" .* not undefined/],
  [[{ a: null }], /not null/],
  [[{ a: { b: 1 } }], /not Object/],
  [[{ a: [['x']] }], /not Array/],
  [[[[1, 'a']]], /key must be a string/],
  [['a=1'], /expected pairs/],
  [[{}, { space: ' ' }], /space must be/],
])('refuses %j', (args, message) => {
  expect(() => stringifyQuery(...args)).toThrow(message);
});

test('a character that the encoding lacks names its field, and has a code', () => {
  const refusal = { code: 'ERR_MULTIDICT_ENCODING', message: expect.stringContaining('"price"') };
  expect(() => stringifyQuery({ a: 'b', price: '€' }, { encoding: 'shift_jis' })).toThrow(
    expect.objectContaining(refusal),
  );
});

describe("the format 'rfc3986'", () => {
  const format = 'rfc3986';

  test('gives the canonical query that aws4 signs', () => {
    const text = fc.string({
      unit: fc.oneof(
        fc.constantFrom(..." !'()*+~-._%&=/"),
        fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
      ),
    });
    holds([text, text], (name, value) => {
      const pairs = [
        [`a${name}`, value],
        ['b', name],
      ];
      const path = `/?${stringifyQuery(pairs)}`;
      const signer = new aws4.RequestSigner(
        { service: 'sqs', path },
        { accessKeyId: 'a', secretAccessKey: 'b' },
      );
      expect(stringifyQuery(pairs, { format })).toBe(signer.canonicalString().split('\n')[2]);
    });
  });

  test('differs from the default in three characters, and yields to space and safe', () => {
    const written = [{ format: 'form' }, { format }, { format, space: '+', safe: '*' }].map(
      (options) => stringifyQuery({ a: '* ~' }, options),
    );
    expect(written).toEqual(['a=*+%7E', 'a=%2A%20~', 'a=*+~']);
  });

  test("another format throws, but for qs's names, which only warn", () => {
    const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
    const message = "format must be 'form' or 'rfc3986'";
    expect(() => stringifyQuery({}, { format: 'rfc' })).toThrow(message);
    expect(stringifyQuery({ a: ' ' }, { format: 'RFC1738' })).toBe('a=+');
    expect(warn.mock.calls).toEqual([[expect.stringContaining(message), expect.anything()]]);
    warn.mockRestore();
  });
});

test('a Date is written as its ISO text, and a URL as its href', () => {
  const fields = { a: [new Date(0), new URL('http://h/?b=é')] };
  const texts = ['1970-01-01T00:00:00.000Z', 'http://h/?b=%C3%A9'];
  expect(parseQuery(stringifyQuery(fields)).getAll('a')).toEqual(texts);
  expect(new QueryDict(fields).getlist('a')).toEqual(texts);
  expect(() => stringifyQuery({ a: new Date(NaN) })).toThrow('"a" must be a valid date');
});
