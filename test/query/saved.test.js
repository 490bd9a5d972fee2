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
