const { HeaderMap, LimitError, ParseError } = require('multidict-native');
const { failure, lenient, utf16 } = require('../support');

describe('strict', () => {
  test.each(['A: 1\r\nb:\r\n\r\n', 'A:1\nb: \n\n', 'A:\t1 \r\nb:\n', 'A: 1\nb:'])(
    'reads %j',
    (text) => {
      for (const input of [text, Buffer.from(text), new Uint8Array(Buffer.from(text)).buffer]) {
        expect(HeaderMap.parse(input).toRaw()).toEqual(['A', '1', 'b', '']);
      }
    },
  );

  test.each(['', '\r\n'])('reads %j as no fields', (text) => {
    expect([HeaderMap.parse(text).size, lenient(text)]).toEqual([0, []]);
  });

  test('keeps nothing of the buffer', () => {
    const bytes = Buffer.from('A: 1');
    const headers = HeaderMap.parse(bytes);
    bytes.fill(0);
    HeaderMap.parse('Other: 2');
    expect(headers.get('a')).toBe('1');
  });

  test.each([
    ['A: secret\rB: 2', 'a CR without an LF', 1, 9, false],
    ['A: 1\nB : secret', 'white space before the colon', 2, 6, true],
    ['A: 1\nsecret', 'no colon after the name', 2, 11, false],
    ['A: secret\0', 'a control character in a value', 1, 9, false],
    ['A(: secret', 'a name that is not a token', 1, 1, false],
    ['A: 1\n\nB: secret', 'text after the blank line', 3, 6, false],
    ['A: 1\nB: secret€', 'a character above U+00FF', 2, 14, false],
    ['A: 1\n secret', 'a folded or indented line', 2, 5, true],
    ['HTTP/1.1 200 OK\nA: 1', 'a start line', 1, 4, true],
    ['GET / HTTP/1.1\nA: 1', 'a start line', 1, 3, true],
    [':path: /', 'a name that is not a token', 1, 0, true],
    ['\nA: 1', 'text after the blank line', 2, 1, true],
    ['\ufeffA: 1', 'a byte-order mark', 1, 0, true],
    [Buffer.from('\ufeffA: 1'), 'a byte-order mark', 1, 0, true],
    [utf16('\ufeffA: 1'), 'a byte-order mark', 1, 0, true],
  ])('refuses %j, and names lenient only if that helps', (input, cause, line, offset, helps) => {
    const error = failure(input);
    expect(error).toBeInstanceOf(ParseError);
    expect(error).toMatchObject({ line, offset, status: 400, code: 'ERR_MULTIDICT_PARSE' });
    expect(error.message).toContain(`HeaderMap.parse: ${cause}`);
    expect(error.message).not.toContain('secret');
    expect(error.message.includes('lenient')).toBe(helps);
    expect(failure(input, { lenient: true }) === undefined).toBe(helps);
  });

  test('refuses bad arguments', () => {
    expect(() => HeaderMap.parse(5)).toThrow('expected a string or bytes, not number');
    expect(() => HeaderMap.parse('', true)).toThrow('options must be an object, not boolean');
    expect(() => HeaderMap.parse('', { lenient: 'no' })).toThrow('lenient must be a boolean');
    expect(() => HeaderMap.parse('', { maxFields: 1.5 })).toThrow(RangeError);
  });
});

test.each([false, true])('the limits are exact, and can be lifted (lenient: %s)', (mode) => {
  const options = { lenient: mode };
  for (const [option, limit, atLimit, more] of [
    ['maxFields', 2000, 'a:\n'.repeat(2000), 'a:'],
    ['maxBytes', 256 * 1024, 'a:'.padEnd(256 * 1024, 'x'), 'x'],
  ]) {
    expect(failure(atLimit, options)).toBeUndefined();
    expect(failure(atLimit + more, options)).toBeInstanceOf(LimitError);
    expect(failure(atLimit + more, options)).toMatchObject({ option, limit, status: 431 });
    expect(failure(atLimit + more, { ...options, [option]: Infinity })).toBeUndefined();
  }
});
