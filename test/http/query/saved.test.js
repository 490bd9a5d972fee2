const { parseQuery, ParseError, QueryDict } = require('multidict-native');

const lenient = true;
const utf16 = (text) => Buffer.from(text, 'utf16le');
const QUERY = 'q=d%C3%A9j%C3%A0+vu&tag=à&tag=%0A+';

test.each([
  ['text', (text) => text],
  ['text with a mark', (text) => `\ufeff${text}`],
  ['UTF-8', (text) => Buffer.from(text)],
  ['UTF-8 with a mark', (text) => Buffer.from(`\ufeff${text}`)],
  ['UTF-16LE', (text) => utf16(`\ufeff${text}`)],
  ['UTF-16BE', (text) => utf16(`\ufeff${text}`).swap16()],
  ['UTF-16LE without a mark', utf16],
  ['UTF-16BE without a mark', (text) => utf16(text).swap16()],
])('a query saved as %s gives the clean result', (_, save) => {
  for (const text of [QUERY, `${QUERY}\n`, `?${QUERY}\r\n`, `\r\n ?${QUERY} \r\n\r\n\x1a`]) {
    expect([...parseQuery(save(text), { lenient })]).toEqual([...parseQuery(QUERY)]);
  }
  expect(new QueryDict(save('a=1\n'), { lenient }).get('a')).toBe('1');
  expect(parseQuery(save('\n'), { lenient }).size).toBe(0);
});

test('without the option a line end is text', () => {
  expect(parseQuery('a=1\n').get('a')).toBe('1\n');
});

test.each([
  ['a=1\nb=2', 'more than one line'],
  [Buffer.from('a=\xe9', 'latin1'), 'text that is not UTF-8'],
  [utf16('\ufeffa=1').toString(), 'UTF-16 that was read as other text'],
  [utf16('\ufeffa=1').subarray(0, -1), 'half a UTF-16 character'],
  [Buffer.from('fffe000061000000', 'hex'), 'text in UTF-32'],
])('%j is not guessed at', (input, cause) => {
  expect(() => parseQuery(input, { lenient })).toThrow(ParseError);
  expect(() => parseQuery(input, { lenient })).toThrow(`parseQuery: ${cause}`);
});

test('a code page can be named, and the limits hold', () => {
  expect(
    parseQuery(Buffer.from('a=\xe9%E9\r\n', 'latin1'), { lenient, encoding: 'latin1' }).get('a'),
  ).toBe('éé');
  expect(() => parseQuery('a=12\n', { lenient, maxBytes: 3 })).toThrow('raise maxBytes');
});

describe.each([
  ['text', (text) => text],
  ['bytes', (text) => Buffer.from(text)],
  ['UTF-16', (text) => utf16(`\ufeff${text}`)],
])('pasted as %s', (_, save) => {
  const pairs = (text) => [...parseQuery(save(text), { lenient })].flat();

  test.each([
    ...['https://h/p?Q#top', 'HTTP://u:p@h:80/p;s=1?Q', '/p?Q#a=b', '//h?Q', 'example.com?Q'],
    ...['www.example.com/p?Q', 'localhost:3000/?Q', 'GET /p?Q HTTP/1.1', '"Q"\r\n', " 'Q'", '`?Q`'],
    ...['"https://h/?Q"', '<https://h/?Q>', '?Q#top', '"?Q#b=2"'],
    ...['10.0.0.1?Q', 'db:80?&Q', 'example.com/?&Q', 'www.example.com?&Q', 'localhost?&Q'],
  ])('%j gives the query itself', (shape) => {
    const text = shape.replace('Q', 'a=1&to=https://i/?b');
    expect(pairs(text)).toEqual(['a', '1', 'to', 'https://i/?b']);
    expect(new QueryDict(save(text), { lenient }).get('a')).toBe('1');
  });

  test.each([
    'to=https://h/p?a=1#top',
    'https://h/ns=1&b=2',
    '"a"="b"',
    'q="a"',
    "'a=1",
    'why?=1',
    'a.b?=1',
    ...['user.ok?&a=1', 'user.ok?', 'a.b.c??&a=1', 'user.is_ok?x=1', 'v1.2?x=1'],
    '?c=#fff',
  ])('%j is a query already', (text) => expect(pairs(text)).toEqual([...parseQuery(text)].flat()));

  test('a URL without a query has none, and fields in its fragment are not dropped', () => {
    expect([pairs('https://h/p#top'), pairs('https://h/??a=1')]).toEqual([[], ['?a', '1']]);
    expect([pairs('#top'), pairs('/p#top'), pairs('?c=#fff#top')]).toEqual([[], [], ['c', '#fff']]);
    for (const text of ['https://h/#/route?a=1', '#token=t', '/back#token=t']) {
      expect(() => pairs(text)).toThrow('only in its fragment');
    }
  });
});
