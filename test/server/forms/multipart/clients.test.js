// What real clients send, beside browsers.
const { Readable } = require('node:stream');
const zlib = require('node:zlib');
const busboy = require('busboy');
const fc = require('fast-check');
const FormDataStream = require('form-data');
const { readForm } = require('multidict-native/forms');
const { body, contents, MULTIPART, part, request, splits, URLENCODED } = require('../support');

const [A, B] = [part('name="a"', '1'), part('name="b"', '2')];
const BOTH = {
  fields: [
    ['a', '1'],
    ['b', '2'],
  ],
  files: [],
};
const lf = (text) => text.replaceAll('\r\n', '\n');
const typed = (header, content) => body(part(`name="a"\r\n${header}`, content));
const field = (value, name = 'a') => ({ fields: [[name, value]], files: [] });
const file = (name, type, content) => ({ fields: [], files: [['a', name, type, content]] });
const named = (parameter) => body(part(`name="a"; ${parameter}`, ''));
const OCTETS = 'application/octet-stream';

const outcome = (chunks, options, type = MULTIPART, headers = {}) =>
  contents(readForm(request(type, chunks, headers), options)).catch(
    ({ status, message }) => `${status} ${message}`,
  );

test.each([
  [`\xef\xbb\xbf${body(A, B)}`, BOTH],
  [lf(body(A, B)), BOTH],
  [`\xef\xbb\xbf${lf(`preamble\n${body(A, B)}`)}`, BOTH],
  [`preamble\n${body(A, B)}`, BOTH],
  [lf(typed('X: folded\r\n line', 'CRLF')).replace('CRLF', '1\r\n2\r'), field('1\r\n2\r')],
  [body(part('name="a"', 'x--XX\n--XXY\r--XXY')), field('x--XX\n--XXY\r--XXY')],
  [
    typed(`Content-Type: ${OCTETS}; charset=UTF-8`, '\x89P\xff\xfe'),
    file('', OCTETS, '\x89P\xff\xfe'),
  ],
  [typed(`Content-Type: ${OCTETS}; charset=UTF-8`, '\xc3\xa9'), field('é')],
  [typed('Content-Type: image/png; charset=binary', 'PNG'), file('', 'image/png', 'PNG')],
  [named('filename="=?utf-8?B?5L2/55SoLnBkZg==?="'), file('使用.pdf', 'text/plain', '')],
  [
    named('filename="=?ISO-8859-1?Q?a_=E9?= =?ISO-8859-1?q?.txt?="'),
    file('a é.txt', 'text/plain', ''),
  ],
  [named('filename="=?nothing?B?YQ==?="'), file('=?nothing?B?YQ==?=', 'text/plain', '')],
  [body(part('name="=?utf-8?B?w6k=?="', '1')), field('1', 'é')],
  [named('filename="15" screen.png"'), file('15" screen.png', 'text/plain', '')],
  [named('filename="say "hi""; size=0'), file('say "hi"', 'text/plain', '')],
  [typed('Content-Transfer-Encoding: BASE64', 'w6\r\nk=\r\nYQ'), field('éa')],
  [typed('Content-Transfer-Encoding: quoted-printable', '=C3=a9 = \r\nx\r\ny='), field('é x\r\ny')],
  [typed('Content-Type: text/plain; charset=UTF-16', '\xfe\xff\0x'), field('x')],
  [typed('Content-Type: text/plain; charset=UTF-16', '\xff\xfex\0'), field('x')],
  [body(A, B).replace('1\r\n', '1\n'), /^400 .*line ends/],
  [body(A, B).replace('1\r\n', '1\r'), /^400 .*line ends/],
  [body(A, B).replace('2\r\n', '2\n'), /^400 .*line ends/],
  [body(A, B.replace('XX\r', 'XX')), /^400 .*line ends/],
  [body(A.replace('XX\r', 'XX'), B), /^400 .*line ends/],
  [body(lf(A), B), /^400 .*line ends/],
  [body(A, B).replaceAll('\r\n', '\r'), /^400 .*line ends/],
  ...[' --XX', '-XX', 'x--XX', '--xx'].map((first) => [
    body(A, B).replace('--XX', first),
    /^400 .*first delimiter is damaged/,
  ]),
  [body(A, B).replaceAll('XX', 'YY'), /^400 .*boundary .* not found/],
  ['{"a":1}', /^400 .*boundary .* not found/],
  [named('filename="a" size="1"'), /^400 .*parameters of Content-Disposition/],
  ...['YQ!', 'YWJjZ', 'Y==='].map((text) => [
    typed('Content-Transfer-Encoding: base64', text),
    /^400 .*not valid base64/,
  ]),
  [
    typed('Content-Transfer-Encoding: quoted-printable', '=4G'),
    /^400 .*not valid quoted-printable/,
  ],
])('%j reads alike wherever it is cut', async (text, expected) => {
  const whole = await outcome([text]);
  expect(whole).toEqual(expected instanceof RegExp ? expect.stringMatching(expected) : expected);
  for (const chunks of splits(text)) expect(await outcome(chunks)).toEqual(whole);
});

test('any jumble has one result or error, under any limits, wherever it is cut', async () => {
  const piece = fc.constantFrom(
    ...['\r\n--XX', '\n--XX', '--XX', '\r\n', '\n', '\r', '--', '-', ' ', 'x', '\xe9'],
    ...[A, A, A, B, lf(A), part('name="\xc3\xa9"', ''), part('name="f"; filename="f"', 'file')],
    part('name="e"\r\nContent-Type: a/b; charset=utf-8', 'ok\xff'),
  );
  const limit = fc.option(fc.nat(60), { nil: undefined, freq: 2 });
  const limits = fc.record({
    maxFields: limit,
    maxBytes: limit,
    maxHeaderBytes: limit,
    maxFileBytes: limit,
  });
  const seen = new Set();
  const check = async (pieces, cuts, options) => {
    const text = body(...pieces);
    const ends = [0, ...cuts.map((cut) => cut % text.length).sort((a, b) => a - b)];
    const whole = await outcome([text], options);
    seen.add(typeof whole === 'string' ? whole.slice(0, 3) : whole.fields.length > 1);
    expect(
      await outcome(
        ends.map((from, at) => text.slice(from, ends[at + 1])),
        options,
      ),
    ).toEqual(whole);
    expect(await outcome([...text], options)).toEqual(whole);
  };
  const property = fc.asyncProperty(
    fc.array(piece, { maxLength: 7 }),
    fc.array(fc.nat()),
    fc.oneof(fc.constant({}), limits),
    check,
  );
  await fc.assert(property, { seed: 3, numRuns: 1500 });
  expect(seen).toEqual(new Set(['400', '413', true, false]));
});

test('agrees with busboy on what form-data writes', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'a- é中', '\r\n--', '\n') });
  const entries = fc.array(
    fc.tuple(fc.stringMatching(/^[a-z]+$/), fc.oneof(text, fc.uint8Array())),
    { minLength: 1 },
  );
  const check = async (given) => {
    const data = new FormDataStream();
    data.setBoundary('--------4711');
    for (const [name, value] of given) {
      if (typeof value === 'string') data.append(name, value);
      else data.append(name, Buffer.from(value), `${name}.bin`);
    }
    const expected = { fields: [], files: [] };
    const peer = busboy({ headers: data.getHeaders() });
    peer.on('field', (name, value) => expected.fields.push([name, value]));
    peer.on('file', (name, stream, { filename, mimeType }) => {
      const entry = [name, filename, mimeType, ''];
      expected.files.push(entry);
      stream.on('data', (chunk) => (entry[3] += chunk.toString('latin1')));
    });
    await new Promise((resolve) => peer.on('close', resolve).end(data.getBuffer()));
    expect(
      await contents(readForm({ headers: data.getHeaders(), body: data.getBuffer() })),
    ).toEqual(expected);
  };
  await fc.assert(fc.asyncProperty(entries, check), { seed: 4, numRuns: 60 });
});

test('a long body without its boundary says so, and a long preamble is over the limit', async () => {
  const long = 'x'.repeat(40_000);
  for (const text of [long, body(part('name="a"', long)).replaceAll('XX', 'YY')]) {
    expect(await outcome([text])).toMatch(/^400 .*boundary .* not found/);
  }
  expect(await outcome([`${long}\r\n${body(A)}`])).toMatch(/^413 .*maxHeaderBytes/);
});

test('binary content with a charset is held to the limits of what it turns out to be', async () => {
  const read = (content) =>
    outcome([typed('Content-Type: a/b; charset=utf-8', content)], { maxBytes: 21 });
  expect(await read('\xff'.repeat(50))).toEqual(file('', 'a/b', '\xff'.repeat(50)));
  expect(await read('\xc3\xa9'.repeat(25))).toMatch(/^413 .*maxBytes/);
});

test("a file's text has no byte-order mark", async () => {
  const text = body(
    ...['\xef\xbb\xbfx', '\xfe\xff\0x'].map((content) => part('name=f; filename=f', content)),
  );
  const [utf8, utf16] = (await readForm(request(MULTIPART, text))).files.values();
  expect([await utf8.text(), await utf16.text('utf-16'), utf8.size]).toEqual(['x', 'x', 4]);
});

describe('a compressed body', () => {
  const read = (coding, chunks, options, type) =>
    outcome(chunks, options, type, { 'content-encoding': coding });
  const gzipped = zlib.gzipSync(body(A, B));

  test.each([
    ['GZIP', gzipped],
    ['deflate', zlib.deflateSync(body(A, B))],
    ['br', zlib.brotliCompressSync(body(A, B))],
    ['gzip, identity, br', zlib.brotliCompressSync(gzipped)],
  ])('is read as %s', async (coding, bytes) => {
    for (const chunks of [[bytes], splits(bytes).at(-1)])
      expect(await read(coding, chunks)).toEqual(BOTH);
  });

  test.each([
    ['gzip', gzipped.subarray(0, -4), /^400 .*truncated/],
    ['gzip', Buffer.from(body(A, B)), /^400 .*not valid gzip/],
    [
      'deflate',
      Buffer.concat([zlib.deflateSync(body(A)), Buffer.from('more')]),
      /^400 .*goes on after/,
    ],
    ['gzip, gzip, gzip', gzipped, /^415 .*more than 2/],
  ])('is refused as %s (%#)', async (coding, bytes, error) => {
    for (const chunks of [[bytes], splits(bytes).at(-1)])
      expect(await read(coding, chunks)).toMatch(error);
  });

  test('stops at the limit, however small it is', async () => {
    const member = zlib.gzipSync(Buffer.alloc(1 << 22, 'a'));
    const bomb = zlib.gzipSync(Buffer.concat(Array(5000).fill(member)));
    expect(await read('gzip, gzip', [bomb], {}, URLENCODED)).toMatch(/^413 .*maxBytes/);
  });

  test('counts its decoded bytes, not its Content-Length', async () => {
    const bytes = zlib.gzipSync('a=1');
    const headers = { 'content-encoding': 'gzip', 'content-length': `${bytes.length}` };
    expect(await outcome([bytes], { maxBytes: 3 }, URLENCODED, headers)).toEqual(field('1'));
  });
});

describe('a source that reuses its buffer', () => {
  const content = Array.from({ length: 600_000 }, (_, at) => String.fromCharCode(at % 251)).join(
    '',
  );
  const bytes = Buffer.from(body(A, part('name=f; filename=f', content), B), 'latin1');
  const headers = { 'content-type': MULTIPART };
  function* refilled() {
    const buffer = Buffer.alloc(30_000);
    for (let at = 0; at < bytes.length; at += buffer.length)
      yield buffer.subarray(0, bytes.copy(buffer, 0, at));
    buffer.fill(0);
  }
  const asStream = (chunks) =>
    new Readable({
      highWaterMark: 0,
      read() {
        setImmediate(() => this.push(chunks.next().value ?? null));
      },
    });

  test.each([
    ['an iterable', Infinity, (chunks) => chunks],
    ['an iterable', 0, (chunks) => chunks],
    ['a stream', Infinity, asStream],
    ['a stream', 0, asStream],
  ])('is read rightly as %s, with bufferBytes %d', async (_, bufferBytes, wrap) => {
    const { fields, files } = await contents(
      readForm({ headers, body: wrap(refilled()) }, { bufferBytes }),
    );
    expect([fields, files[0][3] === content]).toEqual([BOTH.fields, true]);
  });

  test('is read rightly if it starts to do so late', async () => {
    function* late() {
      let at = 0;
      for (const chunk of refilled()) yield at++ < 12 ? Buffer.from(chunk) : chunk;
    }
    const reading = readForm({ headers, body: asStream(late()) }, { bufferBytes: Infinity });
    expect((await contents(reading)).files[0][3] === content).toBe(true);
  });

  test('may give one unchanged Buffer again and again', async () => {
    const same = Buffer.alloc(65_536, 'x');
    const head = part('name=f; filename=f', '').slice(0, -2);
    const chunks = [head, ...Array.from({ length: 9 }, () => Buffer.from(same)), same, same];
    const source = Readable.from([...chunks, '\r\n--XX--']);
    const { files } = await contents(readForm({ headers, body: source }));
    expect(files[0][3] === 'x'.repeat(11 * 65_536)).toBe(true);
  });
});

test('a string whose length says so is one character per byte', async () => {
  const text = body(part('name=a; filename=f', '\x89\xff'));
  const read = (given, length) =>
    contents(
      readForm({ headers: { 'content-type': MULTIPART, 'content-length': length }, body: given }),
    );
  expect(await read(text, text.length)).toEqual(file('f', 'text/plain', '\x89\xff'));
  expect(await read(text, text.length + 2)).toEqual(file('f', 'text/plain', '\xc2\x89\xc3\xbf'));
  await expect(read(text.replace('\x89\xff', '\ufffd\ufffd'), text.length)).rejects.toThrow(
    'lost bytes',
  );
});

test('no timer is needed', async () => {
  jest.useFakeTimers({ doNotFake: ['nextTick', 'queueMicrotask'] });
  try {
    expect(await outcome([body(A, B)])).toEqual(BOTH);
  } finally {
    jest.useRealTimers();
  }
});
