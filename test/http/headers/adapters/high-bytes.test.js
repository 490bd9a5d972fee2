// A byte above 0x7F reaches the wire as it is, however the head is sent.
const { once } = require('node:events');
const http = require('node:http');
const net = require('node:net');
const { buffer } = require('node:stream/consumers');
const express = require('express');
const Fastify = require('fastify');
const { HeaderMap } = require('multidict-native');
const { forwardResponse } = require('multidict-native/proxy');
const { answerOf, exchange, own, recorder } = require('../../../support/loopback');
const { listen } = require('../../../support/servers');

const LINES = ['Content-Disposition: attachment; filename="\xe9 \xc3\xa9"', 'A: \xe9'];
const wide = () => HeaderMap.parse(LINES.join('\n'));
const serve = (handler, options = {}) => listen(http.createServer(options, handler));

const ENDINGS = {
  'write(bytes)': (out) => (out.write(Buffer.from('ok')), out.end()),
  'write(text)': (out) => (out.write('ok'), out.end()),
  'end(bytes)': (out) => out.end(Buffer.from('ok')),
  'end(text)': (out) => out.end('ok'),
  'end(text, encoding)': (out) => out.end('6f6b', 'hex'),
  flushHeaders: (out) => (out.flushHeaders(), out.end('ok')),
};

describe.each(Object.entries(ENDINGS))('applyTo, then %s', (_, finish) => {
  test.each(['before', 'after', 'never'])('with a length set %s', async (when) => {
    const answer = (out) => {
      if (when === 'before') out.setHeader('Content-Length', 2);
      wide().applyTo(out);
      if (when === 'after') out.setHeader('Content-Length', 2);
      finish(out);
    };
    const { lines, body } = await exchange(await serve((req, res) => answer(res)));
    expect([own(lines), body]).toEqual([LINES, expect.stringMatching(/^(2\r\n)?ok/)]);

    const { url, heads } = await recorder();
    const request = http.request(url, { method: 'POST' });
    answer(request);
    await once(request, 'response');
    expect(own(heads[0]).slice(1)).toEqual(LINES);
  });
});

test("applyTo keeps them under Express's send and Fastify's reply", async () => {
  const app = express().use((req, res) => (wide().applyTo(res), res.send('ok')));
  const fastify = Fastify().get('/', (request, reply) => {
    wide().applyTo(reply.header('content-length', 2));
    return 'ok';
  });
  await fastify.ready();
  for (const url of [await serve(app), await listen(fastify.server)]) {
    const { lines, body } = await exchange(url);
    const lower = (list) => list.map((line) => line.replace(/^.*?:/, (name) => name.toLowerCase()));
    expect([lower(lines), body]).toEqual([expect.arrayContaining(lower(LINES)), 'ok']);
  }
});

test.each([
  ['an object', { 'Content-Length': 2, 'Content-Disposition': LINES[0].slice(21) }],
  ['a flat list', ['Content-Length', 2, 'Content-Disposition', LINES[0].slice(21)]],
])("applyTo keeps them when Node's writeHead is given %s", async (_, headers) => {
  const url = await serve((req, res) => {
    new HeaderMap({ A: '\xe9' }).applyTo(res);
    res.removeHeader('A');
    res.writeHead(200, headers).end('ok');
  });
  expect(own((await exchange(url)).lines)).toEqual([LINES[0]]);
});

test('no public method is wrapped, and nothing stays once the head is sent', async () => {
  const methodsOf = (res) => Object.keys(res).filter((key) => typeof res[key] === 'function');
  await answerOf(http, (res) => {
    const before = methodsOf(res);
    wide().applyTo(res);
    wide().applyTo(res);
    expect(methodsOf(res)).toEqual([...before, '_storeHeader', '_send']);
    res.end('ok');
    expect(methodsOf(res)).toEqual(before);
  });
});

test('a head that Node refuses keeps its bytes at the second attempt', async () => {
  const lines = await answerOf(http, (res) => {
    res.setHeader('Content-Length', 2).setHeader('Trailer', 'A');
    wide().applyTo(res);
    expect(() => res.writeHead(200)).toThrow('Trailers are invalid');
    res.removeHeader('Trailer');
    res.end('ok');
  });
  expect(own(lines)).toEqual(LINES);
});

test('a GET without a body gains no Content-Length', async () => {
  const { url, heads } = await recorder();
  const request = http.request(url);
  wide().applyTo(request);
  await once(request.end(), 'response');
  expect(heads[0]).toEqual(expect.arrayContaining(LINES));
  expect(heads[0].join()).not.toMatch(/content-length/i);
});

test('writeHead keeps one in a reason phrase', async () => {
  const url = await serve((req, res) => new HeaderMap().writeHead(res, 200, '\xe9').end('ok'));
  expect((await exchange(url)).startLine).toBe('HTTP/1.1 200 \xe9');
});

test.each([
  ['GET', 101],
  ['GET', 204],
  ['GET', 304],
  ['HEAD', 200],
])('writeHead keeps them where %s and %i allow no body, pipelined too', async (method, status) => {
  let earlier;
  const url = await serve(
    (req, res) => {
      if (req.url === '/slow') return void (earlier = res);
      wide().writeHead(res, status).flushHeaders();
      res.end();
      earlier?.end();
    },
    { rejectNonStandardBodyWrites: true },
  );
  for (const before of ['', 'GET /slow HTTP/1.1\r\nHost: h\r\n\r\n']) {
    const socket = net.connect(new URL(url).port, '127.0.0.1');
    socket.write(`${before}${method} / HTTP/1.1\r\nHost: h\r\nConnection: close\r\n\r\n`);
    expect((await buffer(socket)).toString('latin1')).toContain(LINES.join('\r\n'));
  }
});

test('a 1xx is not taken for the decoded text of a serverless host', async () => {
  const { url } = await recorder(
    'HTTP/1.1 103 Early Hints\r\nLink: </\xc3\xa9>\r\n\r\nHTTP/1.1 204 No Content\r\n\r\n',
  );
  const [interim] = await once(http.get(url, { agent: false }), 'information');
  expect(forwardResponse(interim).toRaw()).toEqual(['Link', '</\xc3\xa9>']);
});

test('toOutgoing keeps them when Content-Length came first, and leaves the map alone', async () => {
  const headers = HeaderMap.parse(`Content-Length: 2\n${LINES[0]}`);
  const url = await serve((req, res) =>
    res.writeHead(200, headers.toOutgoing()).end(Buffer.from('ok')),
  );
  expect((await exchange(url)).lines).toContain(LINES[0]);

  const target = await recorder();
  const request = http.request(target.url, { method: 'POST', headers: headers.toOutgoing() });
  ENDINGS['write(bytes)'](request);
  await once(request, 'response');
  expect([target.heads[0], headers.toRaw()[0]]).toEqual([
    expect.arrayContaining([LINES[0]]),
    'Content-Length',
  ]);
});
