const fc = require('fast-check');
const { LimitError, MultiDict, parseQuery, QueryDict } = require('multidict-native');
const { MAX_PLAIN_LENGTH } = require('../../../lib/http/query/parse');
const { holds } = require('../../support/random');
const { queries, referenceParse } = require('../../support/urlencoded');

const flat = (query, options) => [...parseQuery(query, options)].flat();

test.each([
  ['', []],
  ['?', []],
  ['??a=1', ['?a', '1']],
  ['&&a&=&=b&c=d=e&', ['a', '', '', '', '', 'b', 'c', 'd=e']],
  ['a=1&b=2&a=3', ['a', '1', 'b', '2', 'a', '3']],
  ['a[b]=1;c=2#d', ['a[b]', '1;c=2#d']],
  ['a+b=c+%2B%26%3d', ['a b', 'c +&=']],
  ['a=%C3', ['a', '\ufffd']],
  ['a=%%2a', ['a', '%*']],
  ['a=x%20y%', ['a', 'x y%']],
  ['a=中%41%', ['a', '中A%']],
  ['%EF%BB%BFa=%00', ['\ufeffa', '\0']],
  ['a=%F0%9F%98%80\ud800', ['a', '😀\ufffd']],
  ['__proto__=1&toString=2', ['__proto__', '1', 'toString', '2']],
])('%j, as text and as bytes', (query, expected) => {
  expect(flat(query)).toEqual(expected);
  expect(flat(Buffer.from(query))).toEqual(expected);
});

test('gives a case-sensitive MultiDict that can be changed', () => {
  const query = parseQuery('a=1&A=2');
  query.add('a', '3');
  expect([query.constructor, query.getall('a')]).toEqual([MultiDict, ['1', '3']]);
});

test('follows the standard on any text and any bytes', () => {
  holds([queries(40)], (query) => {
    expect([...parseQuery(`?${query}`)]).toEqual(referenceParse(Buffer.from(query)));
    const bytes = Buffer.from(`&${query}`, 'latin1');
    expect([...parseQuery(bytes)]).toEqual(referenceParse(bytes));
  });
});

test('follows it on short queries with nothing to decode', () => {
  const unit = fc.constantFrom(...'ab&=1');
  holds([fc.string({ unit, maxLength: 2 * MAX_PLAIN_LENGTH, size: 'max' })], (query) => {
    expect([...parseQuery(query)]).toEqual(referenceParse(Buffer.from(query)));
  });
});

test.each([MAX_PLAIN_LENGTH, 2730, 8192, 16_384])('loses nothing at lengths around %i', (edge) => {
  for (let length = edge - 8; length <= edge + 2; length++) {
    for (const last of ['z', '😀', '%41']) {
      const value = 'v'.repeat(length - 2);
      expect(parseQuery(`k=${value}${last}`).get('k')).toBe(value + decodeURIComponent(last));
    }
  }
});

test('takes any view of bytes, and only its own part', () => {
  const { buffer } = Uint8Array.from(Buffer.from('xxa=12yy'));
  for (const view of [new Uint8Array(buffer, 2, 4), new DataView(buffer, 2, 4)]) {
    expect(flat(view)).toEqual(['a', '12']);
  }
  expect(flat(buffer)).toEqual(['xxa', '12yy']);
});

test('a result is not disturbed by later calls or by changes to its bytes', () => {
  const bytes = Buffer.from('first=one+value+that+is+long');
  const query = parseQuery(bytes);
  bytes.fill(0x26);
  parseQuery('second=%41nother+value+that+is+longer');
  expect([...query]).toEqual([['first', 'one value that is long']]);
});

describe('limits', () => {
  const over = (option, limit) => expect.objectContaining({ option, limit, status: 413 });

  test('1,001 fields and 21 repeats are all kept', () => {
    expect(parseQuery('a=1&'.repeat(1001)).getall('a')).toHaveLength(1001);
  });

  test('10,000 fields pass, empty segments aside, and one more is refused', () => {
    const query = 'a&&'.repeat(10_000);
    expect(parseQuery(query).size).toBe(10_000);
    expect(() => parseQuery(`${query}b`)).toThrow(over('maxFields', 10_000));
    expect(parseQuery(query.repeat(3), { maxFields: Infinity }).size).toBe(30_000);
  });

  test.each(['a&b&c', 'a&b&%63', Buffer.from('a&b&c')])('maxFields is exact for %p', (query) => {
    expect(parseQuery(query, { maxFields: 3 }).size).toBe(3);
    expect(() => parseQuery(query, { maxFields: 2 })).toThrow(LimitError);
    expect(() => parseQuery(query, { maxFields: 0 })).toThrow(/raise maxFields/);
  });

  test('8 MiB pass, and one more byte is refused', () => {
    const query = 'a'.repeat(8 * 1024 * 1024);
    expect(parseQuery(query).has(query)).toBe(true);
    expect(() => parseQuery(`${query}a`)).toThrow(over('maxBytes', query.length));
  });

  test('text counts as its UTF-8', () => {
    expect(flat('a=中', { maxBytes: 5 })).toEqual(['a', '中']);
    expect(() => parseQuery('a=中', { maxBytes: 4 })).toThrow(over('maxBytes', 4));
  });
});

test.each([
  [[7], /expected a string, bytes, .* not number/],
  [['a', 'utf-8'], /options must be an object/],
  [['a', { maxFields: '5' }], /maxFields must be a number/],
  [['a', { maxBytes: NaN }], /maxBytes must be a whole number/],
  [['a', { maxFields: -1 }], /maxFields must be a whole number/],
])('refuses %p', (args, message) => {
  expect(() => parseQuery(...args)).toThrow(message);
});

test('a long query is cut right wherever its copies end', () => {
  const lengths = [0, 1, 13, 5000, 16_383, 16_384, 16_385, 40_000];
  const pairs = lengths.flatMap((keyLength) =>
    lengths.map((length, at) => ['k'.repeat(keyLength) + at, String(at).padEnd(length, 'vé')]),
  );
  const query = `${new URLSearchParams(pairs)}&bare&=`;
  expect([...parseQuery(query)]).toEqual([...pairs, ['bare', ''], ['', '']]);
});

test('a path or a whole URL is read as a query still, with one warning', () => {
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
  for (const text of ['/login', '?/a?b', 'h=http://h/?a', 'to=/a?b', '%2Fa?b', ''])
    parseQuery(text);
  parseQuery('/items?page=2', { lenient: true });
  parseQuery({ url: '/p?/a?b' });
  expect(warn).not.toHaveBeenCalled();
  expect([...parseQuery('/items?page=2')]).toEqual([['/items?page', '2']]);
  parseQuery('/other?page=2');
  new QueryDict('https://h/items?page=2');
  expect(warn.mock.calls.map(([message]) => message)).toEqual([
    expect.stringMatching(/^parseQuery: .*pass the request/),
    expect.stringMatching(/^QueryDict: .*pass the request/),
  ]);
  warn.mockRestore();
});
