const { once } = require('node:events');
const http = require('node:http');
const net = require('node:net');
const { text } = require('node:stream/consumers');
const { createProxy } = require('../../examples/proxy');
const { listen } = require('../support/servers');
const { exchange, exchange2, own, recorder } = require('../support/loopback');

const FIELDS = [
  'A: 1',
  'B: 2',
  'a: 3',
  'Set-Cookie: a=1; Expires=Wed, 01 Jan 2031 00:00:00 GMT',
  'set-cookie: b=\xe9',
];
const HOPS = [
  'Connection: close, X-Foo',
  'X-Foo: 1',
  'Keep-Alive: timeout=9',
  'Proxy-Connection: x',
];
const VIA = 'Via: 1.1 example-proxy';
const answer = (lines, body = '') => ['HTTP/1.1 200 Fine', ...lines, '', body].join('\r\n');
const proxyTo = (url, options) => listen(createProxy(url, options));
const serve = (handler) => listen(http.createServer(handler));
const echo = () =>
  serve(async (req, res) => res.end(`${req.method} ${req.url} ${await text(req)}`));

test('HTTP/1 to HTTP/1 keeps order, case and bytes both ways, and strips the hop', async () => {
  const upstream = await recorder(answer([...FIELDS, ...HOPS, 'Content-Length: 2'], 'ok'));
  const got = await exchange(await proxyTo(upstream.url), [
    'hOST: h',
    'Via: 1.0 edge',
    ...HOPS,
    ...FIELDS,
  ]);
  expect(upstream.heads).toEqual([
    ['hOST: h', 'Via: 1.0 edge', ...FIELDS, VIA, 'Connection: keep-alive'],
  ]);
  expect([got.startLine, ...own(got.lines), got.body]).toEqual([
    'HTTP/1.1 200 Fine',
    ...FIELDS,
    VIA,
    'ok',
  ]);
});

test('HTTP/2 to HTTP/1 makes a Host, joins Cookie and keeps Set-Cookie apart', async () => {
  const upstream = await recorder(
    answer([...FIELDS.slice(0, 4), 'Set-Cookie: b=2', ...HOPS], 'ok'),
  );
  const sent = { ':authority': 'h', a: ['1', '3'], cookie: ['a=1', 'b=2'], te: 'trailers' };
  const got = await exchange2(await proxyTo(upstream.url, { http2: true }), sent);
  expect(own(upstream.heads[0])).toEqual([
    'Host: h',
    'a: 1',
    'a: 3',
    'cookie: a=1; b=2',
    'Via: 2 example-proxy',
  ]);
  expect([got.object.a, got.object['x-foo'], got.body]).toEqual(['1, 3', undefined, 'ok']);
  expect(got.object['set-cookie']).toEqual([FIELDS[3].slice(12), 'b=2']);
});

test.each([
  [400, ['Host: h', 'Authorization: secret', 'authorization: other']],
  [400, ['Host: h', 'Host: i']],
  [501, ['Host: h', 'Transfer-Encoding: gzip, chunked']],
])('answers %i to %j without asking the upstream', async (status, lines) => {
  const upstream = await recorder();
  const got = await exchange(await proxyTo(upstream.url), lines);
  expect(got.startLine).toContain(` ${status} `);
  expect(got.body).not.toContain('secret');
  expect(upstream.heads).toEqual([]);
});

test('forwards equal Authorization values, and more than 1,000 fields', async () => {
  const many = ['Authorization: a', 'Authorization: a', ...Array(1500).fill('a: 1')];
  const upstream = await recorder(answer([...many, 'Connection: close']));
  const got = await exchange(await proxyTo(upstream.url), ['Host: h', ...many]);
  expect(own(upstream.heads[0])).toEqual(['Host: h', ...many, VIA]);
  expect(own(got.lines)).toEqual([...many, VIA]);
});

test.each([
  [['Transfer-Encoding: chunked'], '4\r\nbody\r\n0\r\n\r\n'],
  [['Content-Length: 4', 'Connection: Content-Length, Host'], 'body'],
])('keeps the body of a GET framed, given %j', async (lines, body) => {
  const got = await exchange(await proxyTo(await echo()), ['Host: h', ...lines], { body });
  expect(got.body).toBe('GET / body');
});

test('frames an HTTP/2 body of unknown length', async () => {
  const url = await proxyTo(await echo(), { http2: true });
  expect((await exchange2(url, { ':method': 'DELETE', ':path': '/p?q' }, 'body')).body).toBe(
    'DELETE /p?q body',
  );
});

test('carries a non-ASCII Content-Disposition that follows the length', async () => {
  const disposition = `Content-Disposition: attachment; filename="${Buffer.from('é€').toString('latin1')}"`;
  const upstream = await recorder(answer(['Content-Length: 2', disposition], 'ok'));
  const got = await exchange(await proxyTo(upstream.url));
  expect([own(got.lines), got.body]).toEqual([[disposition, VIA], 'ok']);
});

describe.each([
  ['HTTP/1', false, async (url) => Number((await exchange(url)).startLine.split(' ')[1])],
  ['HTTP/2', true, async (url) => (await exchange2(url)).object[':status']],
])('over %s', (_, http2, statusFrom) => {
  test('a dead upstream is a 502', async () => {
    const server = net.createServer();
    const url = await proxyTo(await listen(server), { http2 });
    await once(server.close(), 'close');
    expect(await statusFrom(url)).toBe(502);
  });

  test.each([
    '',
    'nonsense\r\n\r\n',
    'HTTP/1.1 099 Low\r\nContent-Length: 0\r\n\r\n',
    'HTTP/1.1 101 Switching\r\nConnection: upgrade\r\nUpgrade: x\r\n\r\n',
  ])('the answer %j is a 502', async (bytes) => {
    expect(await statusFrom(await proxyTo((await recorder(bytes)).url, { http2 }))).toBe(502);
  });

  test('a silent upstream is a 504', async () => {
    expect(await statusFrom(await proxyTo(await serve(() => {}), { http2, timeout: 20 }))).toBe(
      504,
    );
  });
});

test('a body that the upstream cuts short does not arrive as whole', async () => {
  const upstream = await recorder(answer(['Transfer-Encoding: chunked'], '2\r\nok\r\n'));
  await expect(fetch(await proxyTo(upstream.url)).then((res) => res.text())).rejects.toThrow();
  await expect(exchange2(await proxyTo(upstream.url, { http2: true }))).rejects.toThrow();
});

test('a client that leaves ends the upstream request', async () => {
  const upstream = http.createServer();
  const client = http
    .get(await proxyTo(await listen(upstream)), { agent: false })
    .on('error', () => {});
  const [, res] = await once(upstream, 'request');
  client.destroy();
  await once(res, 'close');
  expect(res.writableEnded).toBe(false);
});

test('requests in a row share one upstream connection', async () => {
  const url = await proxyTo(await serve((req, res) => res.end(`${req.socket.remotePort}`)));
  const ports = new Set();
  for (let count = 0; count < 20; count++) ports.add((await exchange(url)).body);
  expect([...ports]).toEqual([expect.stringMatching(/^\d+$/)]);
});
