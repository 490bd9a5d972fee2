// Nothing that looks like a part is passed over, and what is refused is refused for its true cause.
const { once } = require('node:events');
const http = require('node:http');
const { text: textOf } = require('node:stream/consumers');
const { gzipSync } = require('node:zlib');
const { readForm, readParts } = require('multidict-native/forms');
const { body, contents, MULTIPART, part, request, splits } = require('../support');

const CD = 'Content-Disposition: form-data; name=a';
const crlf = (text) => text.replaceAll('|', '\r\n').replaceAll('CD', CD);
const ONE = crlf('--XX|CD||1|--XX--');

async function namesIn(source) {
  const names = [];
  for await (const { name } of readParts(source)) names.push(name);
  return names;
}

describe.each([
  ['readForm', async (source) => Array.from((await readForm(source)).fields.keys())],
  ['readParts', namesIn],
])('%s', (_, read) => {
  test.each([
    ['--XX--|--XX|CD||1|--XX--', /a part follows the closing delimiter/],
    [`${ONE}|--XX||no head`, /a part follows/],
    [`${ONE}|CD||2`, /a part follows/],
    [`${ONE}more|of the value|--XX--`, /a part follows/],
    [`${ONE}\n--XX\nCD\n\n2\n--XX--`, /a part follows/],
    ['--XX|CD||x|--XX\rQ|--XX--', /bare CR/],
    ['--XX|CD||x|--XX Q|--XX--', /goes on with other text/],
    ['--XX|--XX|CD||x|--XX--', /no part between/],
  ])('refuses %j', async (text, words) => {
    for (const chunks of splits(crlf(text))) {
      await expect(read(request(MULTIPART, chunks))).rejects.toMatchObject({
        status: 400,
        message: expect.stringMatching(words),
      });
    }
  });

  test('a large part after the closing delimiter is named as that', async () => {
    const text = crlf(`${ONE}|--XX|CD||${'x'.repeat(1e5)}|--XX--`);
    await expect(read(request(MULTIPART, text))).rejects.toThrow('a part follows');
  });

  test.each(['|--XX--|', '|--XX|', '|Sent with --XX as its boundary.|'])(
    'passes over %j',
    async (rest) => {
      expect(await read(request(MULTIPART, ONE + crlf(rest)))).toEqual(['a']);
    },
  );

  test.each(['attachment', 'inline', 'File'])('reads the disposition %s', async (type) => {
    expect(await read(request(MULTIPART, ONE.replace('form-data', type)))).toEqual(['a']);
  });

  test('an empty body that ended whole is an empty form', async () => {
    const headers = { 'content-type': MULTIPART };
    const stream = new ReadableStream({ start: (controller) => controller.close() });
    for (const source of [
      { headers, body: Buffer.alloc(0) },
      { headers: { ...headers, 'content-encoding': 'gzip' }, body: gzipSync('') },
      new Request('http://h/', { method: 'POST', headers, body: stream, duplex: 'half' }),
    ]) {
      expect(await read(source)).toEqual([]);
    }
    const server = http.createServer(async (req, res) =>
      res.end(JSON.stringify(await read(req).catch(String))),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const sent = http.request({
      port: server.address().port,
      host: '127.0.0.1',
      method: 'POST',
      headers,
      agent: false,
    });
    sent.flushHeaders();
    const answer = await textOf((await once(sent.end(), 'response'))[0]);
    server.close();
    expect([sent.chunkedEncoding, answer]).toEqual([true, '[]']);
  });

  const twice = (first, second, text, length = text.length) => {
    const lengths = Array(2).fill(['Content-Length', String(length)]);
    const headers = [['Content-Type', first], ['Content-Type', second], ...lengths];
    return new Request('http://h/', { method: 'POST', headers, body: text });
  };

  test('fields that fetch has joined are read where their copies agree', async () => {
    expect(await read(twice(MULTIPART, MULTIPART, ONE))).toEqual(['a']);
    await expect(read(twice(MULTIPART, 'text/plain', ONE))).rejects.toThrow('two different values');
    await expect(read(twice(MULTIPART, MULTIPART, ONE, 999))).rejects.toThrow('Content-Length');
  });
});

test('a file keeps its own Content-Encoding, which a field cannot have', async () => {
  const packed = gzipSync('text').toString('latin1');
  const form = (rest) =>
    readForm(request(MULTIPART, body(part(`${rest}\r\nContent-Encoding: gzip`, packed))));
  expect((await contents(form('name=a; filename=b'))).files).toEqual([
    ['a', 'b', 'text/plain', packed],
  ]);
  await expect(form('name=a')).rejects.toMatchObject({ status: 415, field: 'a' });
});
