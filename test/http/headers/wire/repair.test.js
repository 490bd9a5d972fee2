const { Readable } = require('node:stream');
const { HeaderMap, parseHead, parseQuery } = require('multidict-native');
const { readHead } = require('multidict-native/forms');

const head = (start, lines) => Buffer.from(`${start}\r\n${lines}\r\n\r\nbody`, 'latin1');
const response = (lines) => head('HTTP/1.1 200 OK', lines);
const repair = true;

test.each([
  ['X-A: one;\r\n  two', ['X-A', 'one; two']],
  ['Content-Length : 123\r\nB\t : a : b', ['Content-Length', '123', 'B', 'a : b']],
  ['A:\n\tone  \r\n \r\n B : two\xa0\r\nC: 3', ['A', 'one B : two\xa0', 'C', '3']],
])('repairs %j in a response alone', async (lines, raw) => {
  const bytes = response(lines);
  const { headers, length } = parseHead(bytes, { repair, maxFields: raw.length / 2 });
  expect([headers.toRaw(), length]).toEqual([raw, bytes.length - 4]);
  const stream = Readable.from([...bytes].map((byte) => Buffer.of(byte)));
  expect((await readHead(stream, { repair })).headers.toRaw()).toEqual(raw);
  expect(() => parseHead(bytes)).toThrow(/folded|before the colon/);
  expect(() => parseHead(head('GET / HTTP/1.1', lines), { repair })).toThrow(
    /folded|before the colon/,
  );
});

test.each([
  [' A: 1', 'a folded or indented line, on line 2 at offset 17'],
  ['A : 1\r\n  2\0', 'a control character in a value, on line 3 at offset 27'],
  ['A B : 1', 'a name that is not a token, since it has a space'],
])('still refuses %j', (lines, cause) => {
  expect(() => parseHead(response(lines), { repair })).toThrow(cause);
});

test('a way of parsing that a call does not have is an error', async () => {
  const message = 'there is no option';
  expect(() => parseHead(response('A: 1'), { lenient: true })).toThrow(
    `parseHead: ${message} "lenient"`,
  );
  expect(() => HeaderMap.parse('A: 1', { repair })).toThrow(`HeaderMap.parse: ${message} "repair"`);
  expect(() => parseQuery('a', { repair })).toThrow(message);
  await expect(readHead(Readable.from([]), { lenient: true })).rejects.toThrow(
    `readHead: ${message}`,
  );
});
