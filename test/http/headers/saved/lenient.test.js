const fc = require('fast-check');
const { HeaderMap, ParseError } = require('multidict-native');
const { failure, lenient, utf16 } = require('../support');
const { assertProperty } = require('../../../support/random');

describe('lenient', () => {
  const FIELDS = [
    ['Content-Type', 'text/html; charset=utf-8'],
    ['Set-Cookie', 'id=7; Expires=Wed, 01 Jan 2031 00:00:00 GMT'],
    ['Location', 'https://shop.example/'],
    ['X-Empty', ''],
    ['set-cookie', 'name=Zoë€à'],
  ];
  const laidOut = (line) => FIELDS.map(([name, value]) => line(name, value)).join('');
  const CLEAN = laidOut((name, value) => `${name}: ${value}\n`);
  const EXPECTED = HeaderMap.parse(Buffer.from(CLEAN)).toRaw();
  const RESPONSE = `HTTP/1.1 200 OK\n${CLEAN}\n`;
  const prefixed = (prefix, text) => text.replace(/.*\n/g, (line) => prefix + line);
  const listed = FIELDS.map(([name, value]) => ({ name, value }));

  const LAYOUTS = Object.entries({
    'a clean block': CLEAN,
    'curl -D': RESPONSE,
    'curl -I over HTTP/2': `HTTP/2 200 \n${CLEAN}\n`,
    'curl -i': `${RESPONSE}{"a": 1}\n\nb: 2\n`,
    'the response of curl -v': `* Connected\n${prefixed('< ', RESPONSE)}{ [5 bytes data]\nbody\n* Closing\n`,
    'curl -v through grep': prefixed('< ', CLEAN),
    'wget -S': prefixed('  ', RESPONSE),
    "Firefox's raw request": `GET /a?b=c HTTP/3\n${CLEAN}`,
    "Firefox's selected rows": laidOut(
      (name, value) => `${name}\n${value && `\t${value}\n`}`,
    ).replace(/^X-Empty$/m, '$&\n'),
    "Firefox's Copy All": JSON.stringify(
      { 'Response Headers (1 kB)': { headers: listed } },
      null,
      '\t',
    ),
    "Chrome's rows with colons": laidOut((name, value) => `${name}:\n${value}\n`),
    "Chrome's rows": `Response Headers\n${laidOut((name, value) => `${name}\n${value}\n`)}`,
    'aligned colons': laidOut((name, value) => `${name.padEnd(13)}: ${value}\n`),
    'curl -i in a terminal': `HTTP/2 200 \n${laidOut((name, value) => `\x1b[1m${name}\x1b[0m: \x1b]8;;link\x1b\\${value}\x1b]8;;\x1b\\\n`)}\x1b[0m\n`,
    'HTTPie in a terminal': laidOut(
      (name, value) => `\x1b[36m${name}\x1b[39;49;00m:\x1b[37m \x1b[39;49;00m${value}\n`,
    ),
    'blank lines around': `\n \t\n${RESPONSE} \n\n`,
    'indentation under a start line': `HTTP/1.1 200 OK\n${prefixed('\t', CLEAN)}`,
    'indentation from a web page': prefixed('\xa0 ', CLEAN),
    'trailing spaces': RESPONSE.replaceAll('\n', ' \n'),
    folding: CLEAN.replace('; c', ';\n\tc')
      .replace('2031 ', '2031\n  ')
      .replace(' https', '\n https'),
  });
  const ENCODINGS = [
    (text) => Buffer.from(text),
    (text) => Buffer.from(text).toString('latin1'),
    (text) => Buffer.from(`\ufeff${text}`),
    (text) => `\ufeff${Buffer.from(text).toString('latin1')}`,
    (text) => utf16(`\ufeff${text}`),
    (text) => utf16(`\ufeff${text}`).swap16(),
    (text) => utf16(text),
    (text) => utf16(text).swap16(),
  ];

  test.each(LAYOUTS)('reads %s as the clean block, however it is saved', (_, text) => {
    for (const encode of ENCODINGS) {
      for (const end of ['\n', '\r\n', '\r\r\n']) {
        expect(lenient(encode(text.replaceAll('\n', end)))).toEqual(EXPECTED);
      }
    }
  });

  test.each([':path: /\n:method: GET', ':path:\n/\n:method:\nGET', ':path\n/\n:method\nGET'])(
    'keeps the pseudo-headers of %j',
    (text) => expect(lenient(text)).toEqual([':path', '/', ':method', 'GET']),
  );

  test.each([
    [`HTTP/1.1 301 Moved\nLocation: /\n\n${RESPONSE}`, 'several messages', 4],
    [`HTTP/1.1 100 Continue\n\n${RESPONSE}`, 'several messages', 3],
    [`A: 1\n${RESPONSE}`, 'several messages', 2],
    [`${RESPONSE}<p>one</p>${RESPONSE}`, 'several messages', 8],
    ['Response Headers\nA: 1\nRequest Headers\nB: 2', 'several messages', 3],
    [
      '* Trying\n> GET / HTTP/1.1\n> Host: h\n>\n< HTTP/1.1 200 OK',
      'both a request and a response',
      5,
    ],
    ['< A: 1\nwrapped\n< B: 2', 'a line of curl -v output without < or >', 2],
    [`${RESPONSE}Checksum: 1`, 'more fields after a blank line', 8],
    ['A: 1\n\nnotes', 'text after the blank line', 3],
    ['HTTP/1.1 200 OK\nContent-Length: 0\n\nnotes', 'text after the blank line', 4],
    ['A: 1\n  B: 2', 'an indented line that may be a field', 2],
    ['referer:\nhttps://shop.example/', 'a line that may be a field or the value', 2],
    ['Accept\nHost\nCookie\nDate', 'no colon after the name', 1],
    ['A: 1\nPHP Warning: x', 'a name that is not a token, since it has a space', 2],
    ['just\nfour\nplain\nwords', 'no colon after the name', 1],
    ['Request URL: https://shop.example/', 'a name that is not a token', 1],
    ['Key   : Content-Type\nValue : text/html', 'white space before the colon', 1],
    ['A: 1\rB: 2\r', 'a CR without an LF', 1],
    ['  % Total    % Received % Xferd\nA: 1', "curl's progress meter", 1],
    ['A: 1\n x\0', 'a control character in a value', 2],
    ['{"a": "1"}', 'JSON that is not one list of headers', 1],
    ['{"H":{"headers":[{"name":"A","value":"1\\nB: 2"}]}}', 'a control character', 1],
    ['{"H":{"headers":[{"name":"A","value":"\\u010a"}]}}', 'an escaped character', 1],
    [utf16('\ufeffA: 1\nB: \ud800'), 'half a UTF-16 character', 2],
    [utf16('\ufeffA: 1\nB: 2').subarray(0, -1), 'half a UTF-16 character', 2],
    [Buffer.from('fffe000041000000', 'hex'), 'text in UTF-32', 1],
  ])('does not guess at %j', (input, cause, line) => {
    const error = failure(Buffer.from(input), { lenient: true });
    expect(error).toBeInstanceOf(ParseError);
    expect(error.message).toMatch(new RegExp(`^HeaderMap.parse: ${cause}.* on line ${line} `));
    expect(error.line).toBe(line);
  });

  test('counts offsets in the input as given', () => {
    const text = '\ufeffA: 1\r\nB: \0';
    const offsets = [text, Buffer.from(text), utf16(text)].map(
      (input) => failure(input, { lenient: true }).offset,
    );
    expect(offsets).toEqual([10, 12, 20]);
  });

  test('agrees with strict parsing, and gives valid fields or a ParseError', () => {
    const pieces = [
      'A: 1\n',
      'b:\n',
      'Host',
      ':',
      ' ',
      '\n',
      '\r',
      '\0',
      '\xe9',
      '< ',
      'HTTP/2 200\n',
    ];
    const property = fc.property(fc.array(fc.constantFrom(...pieces)), (parts) => {
      const text = parts.join('');
      const error = failure(text, { lenient: true });
      if (failure(text) === undefined) expect(lenient(text)).toEqual(HeaderMap.parse(text).toRaw());
      else if (error) expect(error).toBeInstanceOf(ParseError);
      else expect(HeaderMap.fromRaw(lenient(text)).toRaw()).toEqual(lenient(text));
    });
    assertProperty(property, { seed: 7, numRuns: 1500 });
  });
});
