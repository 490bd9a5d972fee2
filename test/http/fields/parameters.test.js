const contentType = require('content-type');
const fc = require('fast-check');
const { CIMultiDict, ParseError } = require('multidict-native');
const { parseList, parseParameters, stringifyParameters } = require('multidict-native/fields');
const { holds, textFrom } = require('../../support/random');

function flat(line) {
  const { value, parameters } = parseParameters(line);
  expect(parameters).toBeInstanceOf(CIMultiDict);
  return [value, ...[...parameters].flat()];
}

test.each([
  // RFC 9110, section 8.3.1.
  ['text/html;charset=utf-8', ['text/html', 'charset', 'utf-8']],
  ['Text/HTML;Charset="utf-8"', ['Text/HTML', 'Charset', 'utf-8']],
  // RFC 6266, section 5.
  ['INLINE; FILENAME= "an example.html"', ['INLINE', 'FILENAME', 'an example.html']],
  ["attachment; filename*= UTF-8''%e2%82%ac%20rates", ['attachment', 'filename', '€ rates']],
  [
    `attachment; filename="EURO rates"; filename*=utf-8''%e2%82%ac%20rates`,
    ['attachment', 'filename', '€ rates'],
  ],
  // RFC 8187, section 3.2.3, and its forerunner's Latin-1.
  ["bar; title*=utf-8'en'%C2%A3%20rates", ['bar', 'title', '£ rates']],
  ["bar; Title*=iso-8859-1'en'%A3; title=pound", ['bar', 'Title', '£']],
  ['a; b="x;y,\\"\\\\\\z" ; b=2;; flag ;', ['a', 'b', 'x;y,"\\z', 'b', '2', 'flag', '']],
  ['multipart/mixed; boundary=--=_a/b', ['multipart/mixed', 'boundary', '--=_a/b']],
  ['"a;b"; q=1', ['"a;b"', 'q', '1']],
  ['a; *=1; n*x=2', ['a', '*', '1', 'n*x', '2']],
  ['a; x=1; N*1=c; y=2; n*0=b', ['a', 'x', '1', 'N', 'bc', 'y', '2']],
  // Copies that fetch or a gateway has joined, and commas that join nothing.
  ['text/html; charset=utf-8, text/html; charset=utf-8', ['text/html', 'charset', 'utf-8']],
  ['text/html,text/html, text/html', ['text/html']],
  ['inline; n="a, inline", inline; n="a, inline"', ['inline', 'n', 'a, inline']],
  ['attachment; n=Smith, John; size=3', ['attachment', 'n', 'Smith, John', 'size', '3']],
  ['video/mp4; codecs=avc1, mp4a', ['video/mp4', 'codecs', 'avc1, mp4a']],
  ['attachment; filename=notes, inline', ['attachment', 'filename', 'notes, inline']],
  ['inline; n=a,inline, attachment; size=3', ['inline', 'n', 'a,inline, attachment', 'size', '3']],
  [
    'multipart/related; type=text/html,text/plain',
    ['multipart/related', 'type', 'text/html,text/plain'],
  ],
  ['text/html; a=image/png, text/html; b=1', ['text/html', 'a', 'image/png, text/html', 'b', '1']],
  ['inline; n=a, inline; n=a', ['inline', 'n', 'a']],
  ['text/html; type=text/css,text/html; type=text/css', ['text/html', 'type', 'text/css']],
  ['inline; flag, inline; flag', ['inline', 'flag', '']],
  // A file name with no type before it, and other text that only looks like a parameter.
  ['filename="plan.pdf"', ['', 'filename', 'plan.pdf']],
  [' FileName = a b.pdf; size=3', ['', 'FileName', 'a b.pdf', 'size', '3']],
  [`filename*=UTF-8''%E2%82%AC; filename="a;b"`, ['', 'filename', '€']],
  ['filename*0=a; filename*1=b', ['', 'filename', 'ab']],
  ['filename="a", filename="a"', ['', 'filename', 'a']],
  ['max-age=1; preload', ['max-age=1', 'preload', '']],
  ['filenames=a', ['filenames=a']],
  ['filename; a=1', ['filename', 'a', '1']],
  [
    ['a; b=1', 'a; b=1'],
    ['a', 'b', '1'],
  ],
  [[], ['']],
  [undefined, ['']],
])('parseParameters reads %j', (line, expected) => expect(flat(line)).toEqual(expected));

test.each([
  ['a; b="secret', 'a quote that never closes', 5],
  ['a; b="secret\\"', 'a quote that never closes', 5],
  ['a; b="x"secret', 'text where a delimiter belongs', 8],
  ['a; b secret', 'text where a delimiter belongs', 5],
  ['a; b=secret"; c="', 'a quote inside an unquoted value', 11],
  ['a; =secret', 'a name that is not a token', 3],
  ['a; b*=secret', 'lacks its charset', 12],
  ["a; b*=utf-8''secret%", 'is not properly escaped', 20],
  ["a; b*=utf-8''secret%ff", 'is not valid in its charset', 22],
  ["a; b*=secret''x", 'has an unknown charset', 15],
  ['text/html; b=1, text/html; b=secret', 'values that differ', 0],
  ['text/html, text/secret', 'values that differ', 0],
  ['text/html; charset=secret, text/plain', 'values that differ', 0],
  ['attachment; filename="secret", inline', 'values that differ', 0],
  ['attachment; filename=secret, inline; FILENAME=b', 'values that differ', 0],
  ['text/html; type=text/css, text/html; type=text/secret', 'values that differ', 0],
  ['filename="secret', 'a quote that never closes', 9],
  [['a', 'secret'], 'lines that differ', 0],
])('parseParameters refuses %j', (line, cause, offset) => {
  const message = expect.stringMatching(`^parseParameters: (?!.*secret).*${cause}`);
  expect(() => parseParameters(line)).toThrow(ParseError);
  expect(() => parseParameters(line)).toThrow(
    expect.objectContaining({ message, offset, status: 400 }),
  );
});

test('both directions agree with content-type', () => {
  const parameters = fc.dictionary(
    fc.constantFrom('a', 'charset', 'q'),
    textFrom([...'a;,="\\ /'], 6),
  );
  holds([parameters], (given) => {
    const line = contentType.format({ type: 'text/plain', parameters: given });
    expect(stringifyParameters('text/plain', given)).toBe(line);
    expect(parseParameters(line).parameters.toDict()).toEqual({
      ...contentType.parse(line).parameters,
    });
  });
});

test('stringifyParameters writes other text twice', () => {
  expect(
    stringifyParameters('attachment', { filename: "café's 😀.txt", size: 2, x: undefined }),
  ).toBe(
    `attachment; filename="cafe's _.txt"; filename*=UTF-8''caf%C3%A9%27s%20%F0%9F%98%80.txt; size=2`,
  );
  expect(stringifyParameters('inline')).toBe('inline');
});

test('a file name that a browser would decode is written twice, and no other parameter', () => {
  expect(stringifyParameters('attachment', { filename: 'a%20b.pdf', id: '%20' })).toBe(
    "attachment; filename=a%20b.pdf; filename*=UTF-8''a%2520b.pdf; id=%20",
  );
  expect(stringifyParameters('inline', { filename: '5%.pdf' })).toBe('inline; filename=5%.pdf');
});

test('entity tags may end in a backslash', () => {
  expect(parseList(['"a\\", "b"', 'W/"\\" ,, "c,\\"'])).toEqual([
    '"a\\"',
    '"b"',
    'W/"\\"',
    '"c,\\"',
  ]);
  expect(parseList('"a\\", b"')).toEqual(['"a\\", b"']);
  expect(() => parseList('"a\\", b')).toThrow('never closes');
});

test('what is written is read back whole, and no text adds a parameter, a member or a line', () => {
  const text = textFrom([...';,="\\%\'* \t\r\n\0aé\u037e中😀\ufeff', '%41', "UTF-8''"], 8);
  holds([fc.array(fc.tuple(fc.constantFrom('a', 'A', 'name'), text))], (pairs) => {
    const line = stringifyParameters('x/y', pairs);
    expect(line).toMatch(/^[ -~]*$/);
    expect(parseList(line)).toEqual([line]);
    expect(flat(line)).toEqual(['x/y', ...pairs.flat()]);
  });
});

test.each([
  ...['a; b=1', 'a, b', '"', 'a\r\nb', 'é', ' a', 5].map((value) => [value, {}]),
  ...['a b', 'a=', '', 'a*'].map((name) => ['a', { [name]: '1' }]),
  ['a', { b: null }],
  ['a', { b: '\ud800' }],
])('stringifyParameters refuses %j with %j', (value, parameters) => {
  expect(() => stringifyParameters(value, parameters)).toThrow(/^stringifyParameters: /);
});
