const fc = require('fast-check');
const { LimitError, ParseError, parseHead } = require('multidict-native');
const { assertProperty } = require('../../../support/random');

const bytes = (text) => Buffer.from(text, 'latin1');
const HEAD = 'GET /a?b HTTP/1.1\r\nA: 1\r\nB: \xe9\r\na: 3\r\n\r\n';

/** What comes of feeding `input` up to each of `ends` in turn, and then whole. */
function outcome(input, ends, options) {
  try {
    for (const end of [...ends, input.length]) {
      const head = parseHead(input.subarray(0, end), options);
      if (head) return { ...head, headers: head.headers.toRaw() };
    }
    return 'incomplete';
  } catch (error) {
    return `${error.name}: ${error.message}`;
  }
}

test('gives the start line, the fields and where the body starts', () => {
  expect(outcome(bytes(`${HEAD}body\0\r\n\r\n`), [])).toEqual({
    startLine: 'GET /a?b HTTP/1.1',
    headers: ['A', '1', 'B', '\xe9', 'a', '3'],
    length: HEAD.length,
  });
});

test.each([
  'HTTP/1.1 200 OK',
  'HTTP/1.1 204',
  'HTTP/1.0 404 ',
  'HTTP/1.1 200 Tr\xe8s bien',
  'OPTIONS * HTTP/1.1',
  'CONNECT h:443 HTTP/1.1',
  'M-SEARCH * HTTP/1.1',
  'RTSP/1.0 200 OK',
])('takes the start line %j, with no field, LF ends and empty lines before', (startLine) => {
  const input = bytes(`\r\n\n${startLine}\n\n`);
  expect(outcome(input, [])).toEqual({ startLine, headers: [], length: input.length });
});

test('is undefined for every proper prefix', () => {
  for (let end = 0; end < HEAD.length; end++) {
    expect(parseHead(bytes(HEAD.slice(0, end)))).toBeUndefined();
  }
});

test.each([
  ['Host: h\r\n', 'no request line or status line', 1, 0],
  ['PHP Warning: x\r\n', 'no request line or status line', 1, 0],
  ['\r\nGET /a b HTTP/1.1\r\n', 'a space in the request target', 2, 8],
  ['GET /\rX HTTP/1.1\r\n', 'a CR without an LF after it', 1, 5],
  ['GET  / HTTP/1.1\r\n', 'no single space after the method', 1, 3],
  ['GET /\0 HTTP/1.1\r\n', 'a control character in the request target', 1, 5],
  ['GET /\r\n', 'no single space and version after the request target', 1, 5],
  ['GET / http/1.1\r\n', 'a malformed version', 1, 6],
  ['GET / HTTP/1.1 \r\n', 'text after the version', 1, 14],
  ['HTTP/1.x 200 OK\r\n', 'a malformed version', 1, 0],
  ['HTTP/1.1  200 OK\r\n', 'no single space after the version', 1, 8],
  ['HTTP/1.1 20 OK\r\n', 'a status code that is not three digits', 1, 9],
  ['HTTP/1.1 2000 OK\r\n', 'a status code that is not three digits', 1, 9],
  ['HTTP/1.1 200 O\rK\r\n', 'a CR without an LF after it', 1, 14],
  ['HTTP/1.1 200 O\0K\r\n', 'a control character in the reason phrase', 1, 14],
  [
    'HTTP/1.1 200 OK\r\nPHP Warning: x\r\n\r\n',
    'a name that is not a token, since it has a space',
    2,
    20,
  ],
  ['HTTP/1.1 200 OK\r\nPHP Warning\r\nA: 1\r\n\r\n', 'no colon after the name', 2, 20],
  ['\x16\x03\x01', 'no request line or status line', 1, 0],
  ['GET / HTTP/1.1\r\n A: 1\r\n\r\n', 'a folded or indented line', 2, 16],
  ['GET / HTTP/1.1\r\nA: 1\r\nB : 2\r\n\r\n', 'white space before the colon', 3, 23],
  ['GET / HTTP/1.1\r\nA: 1\rB: 2\r\n\r\n', 'a CR without an LF after it', 2, 20],
])('refuses %j', (text, cause, line, offset) => {
  const message = `parseHead: ${cause}, on line ${line} at offset ${offset}`;
  expect(() => parseHead(bytes(text))).toThrow(ParseError);
  expect(() => parseHead(bytes(text))).toThrow(expect.objectContaining({ message, line, offset }));
});

test('gives the same result or error wherever the input is split, resuming or not', () => {
  const piece = fc.constantFrom('A: 1\r\n', 'b:2\n', 'A: 1\r\n', '\r\n', '\n', '\r', ' ', '\0');
  const start = fc.constantFrom('GET / HTTP/1.1\r\n', '\r\nHTTP/1.1 200 OK\n', '');
  const limits = fc.record({ maxFields: fc.nat(8), maxBytes: fc.nat(90) }, { requiredKeys: [] });
  assertProperty(
    fc.property(start, fc.array(piece), limits, (first, rest, options) => {
      const input = bytes(first + rest.join(''));
      const whole = outcome(input, [], options);
      const ends = [...input.keys()];
      expect(outcome(input, ends, options)).toEqual(whole);
      expect(outcome(input, ends, { ...options, resume: {} })).toEqual(whole);
      for (const end of ends) {
        expect(outcome(input, [end], { ...options, resume: {} })).toEqual(whole);
      }
    }),
    { seed: 3, numRuns: 150 },
  );
});

describe('resume', () => {
  test('does not search the earlier bytes again', () => {
    const input = bytes('GET / HTTP/1.1\r\nA: 1234');
    const resume = Object.freeze({});
    expect(parseHead(input, { resume })).toBeUndefined();
    input.write('\r\n\r\n', input.length - 4);
    expect(parseHead(input, { resume })).toBeUndefined();
    expect(parseHead(input).length).toBe(input.length);
  });

  test('serves one head after another, also after an error', () => {
    const options = { resume: {} };
    expect(outcome(bytes(HEAD), [30], options).length).toBe(HEAD.length);
    expect(outcome(bytes('GET / HTTP/1.1\nbad\n\n'), [18], options)).toMatch(/no colon/);
    expect(outcome(bytes('HTTP/1.1 204\n\n'), [3], options).startLine).toBe('HTTP/1.1 204');
  });

  test('refuses fewer bytes than before', () => {
    const resume = {};
    parseHead(bytes(HEAD.slice(0, 30)), { resume });
    expect(() => parseHead(bytes(HEAD.slice(30)), { resume })).toThrow(/every byte so far/);
  });
});

describe('limits', () => {
  test('count the head to the byte, and not the body', () => {
    const input = Buffer.concat([bytes(HEAD), Buffer.alloc(1 << 20, '\n')]);
    expect(parseHead(input, { maxBytes: HEAD.length, maxFields: 3 }).headers.size).toBe(3);
    expect(() => parseHead(input, { maxBytes: HEAD.length - 1 })).toThrow(LimitError);
    expect(() => parseHead(input, { maxFields: 2 })).toThrow(LimitError);
  });

  test.each([
    ['maxBytes', `GET / HTTP/1.1\r\nA: ${'x'.repeat(256 * 1024)}`],
    ['maxBytes', 'G'.repeat(256 * 1024 + 1)],
    ['maxBytes', '\r\n'.repeat(128 * 1024 + 1)],
    ['maxFields', `GET / HTTP/1.1\r\n${'A: 1\r\n'.repeat(2001)}`],
  ])('%s stops a head that has not ended (%#)', (option, text) => {
    expect(() => parseHead(bytes(text))).toThrow(expect.objectContaining({ option, status: 431 }));
    expect(parseHead(bytes(text), { [option]: Infinity })).toBeUndefined();
  });
});

test('takes any view of bytes, and keeps nothing of it', () => {
  const padded = new Uint8Array(bytes(`..${HEAD}`));
  const head = parseHead(new DataView(padded.buffer, 2));
  padded.fill(0);
  expect([head.startLine, head.headers.get('b')]).toEqual(['GET /a?b HTTP/1.1', '\xe9']);
});

test('refuses bad arguments', () => {
  expect(() => parseHead(HEAD)).toThrow('parseHead: expected bytes, not string');
  expect(() => parseHead(bytes(HEAD), 5)).toThrow('parseHead: options must be an object');
  expect(() => parseHead(bytes(HEAD), { resume: 5 })).toThrow('resume must be an object');
  expect(() => parseHead(bytes(HEAD), { maxBytes: -1 })).toThrow(RangeError);
});
