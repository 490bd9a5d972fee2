const { execFile } = require('node:child_process');
const { once } = require('node:events');
const http = require('node:http');
const http2 = require('node:http2');
const net = require('node:net');
const { text } = require('node:stream/consumers');
const { promisify } = require('node:util');
const undici = require('undici');
const { WebSocket, WebSocketServer } = require('ws');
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
    'TE: trailers',
    'Via: 2 example-proxy',
  ]);
  expect([got.object.a, got.object['x-foo'], got.body]).toEqual(['1, 3', undefined, 'ok']);
  expect(got.object['set-cookie']).toEqual([FIELDS[3].slice(12), 'b=2']);
});

test.each([
  [400, ['Host: h', 'Authorization: secret', 'authorization: other']],
  [400, ['Host: h', 'Host: h']],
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
])('over %s', (_, useHttp2, statusFrom) => {
  test('a dead upstream is a 502', async () => {
    const server = net.createServer();
    const url = await proxyTo(await listen(server), { http2: useHttp2 });
    await once(server.close(), 'close');
    expect(await statusFrom(url)).toBe(502);
  });

  test.each([
    '',
    'nonsense\r\n\r\n',
    'HTTP/1.1 099 Low\r\nContent-Length: 0\r\n\r\n',
    'HTTP/1.1 101 Switching\r\nConnection: upgrade\r\nUpgrade: x\r\n\r\n',
  ])('the answer %j is a 502', async (bytes) => {
    expect(await statusFrom(await proxyTo((await recorder(bytes)).url, { http2: useHttp2 }))).toBe(
      502,
    );
  });

  test('a silent upstream is a 504', async () => {
    expect(
      await statusFrom(await proxyTo(await serve(() => {}), { http2: useHttp2, timeout: 20 })),
    ).toBe(504);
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

async function curl(...args) {
  const flags = ['--silent', '--noproxy', '*', '--max-time', '10'];
  // The sanitizers' runtime is meant for Node alone.
  const env = { ...process.env, LD_PRELOAD: '' };
  return (await promisify(execFile)('curl', [...flags, ...args], { env })).stdout;
}

test('an absolute target and Max-Forwards, from curl', async () => {
  const upstream = await serve((req, res) =>
    res.end(`${req.url} ${req.headers.host} ${req.headers['max-forwards']}`),
  );
  const target = ['--request-target', 'http://a.test/x/../%7e?q', '-X', 'OPTIONS'];
  const fields = ['-H', 'Host: b.test', '-H', 'Max-Forwards: 5'];
  expect(await curl(...target, ...fields, await proxyTo(upstream))).toBe('/x/../%7e?q a.test 4');
});

test('a Host that differs from :authority in case alone is accepted', async () => {
  const url = await proxyTo(await echo(), { http2: true });
  expect((await exchange2(url, { ':authority': 'a.test', host: 'A.test' })).body).toBe('GET / ');
});

describe('1xx responses and trailers', () => {
  const hinting = () =>
    serve(async (req, res) => {
      res.writeProcessing();
      res.writeEarlyHints({ link: '</a.css>; rel=preload' });
      res.write(await text(req));
      res.addTrailers([
        ['Sum', `${req.rawTrailers}` || 'none'],
        ['sum', '2'],
      ]);
      res.end();
    });

  test('reach undici, and come from node:http', async () => {
    const url = await proxyTo(await hinting());
    const interim = [];
    const onInfo = ({ statusCode, headers }) => interim.push([statusCode, headers.link]);
    const { body, trailers } = await undici.request(url, { method: 'PUT', body: 'sent', onInfo });
    expect([await body.text(), trailers]).toEqual(['sent', { sum: ['none', '2'] }]);
    expect(interim).toEqual([
      [102, undefined],
      [103, '</a.css>; rel=preload'],
    ]);

    const outgoing = http.request(url, { method: 'PUT', agent: false });
    outgoing.write('sent');
    outgoing.addTrailers({ Check: '1' });
    const [incoming] = await once(outgoing.end(), 'response');
    await text(incoming);
    expect(incoming.rawTrailers).toEqual(['Sum', 'Check,1', 'sum', '2']);
  });

  test('go both ways over HTTP/2', async () => {
    const session = http2.connect(await proxyTo(await hinting(), { http2: true }));
    const stream = session.request({ ':method': 'PUT' }, { waitForTrailers: true });
    const interim = [];
    stream.on('headers', (object) => interim.push(object[':status']));
    stream.on('wantTrailers', () => stream.sendTrailers({ check: '1' })).end('sent');
    const [[trailers], body] = await Promise.all([once(stream, 'trailers'), text(stream)]);
    session.destroy();
    expect([interim, body, trailers.sum]).toEqual([[102, 103], 'sent', 'check,1, 2']);
  });

  test('curl sends its body after 100 Continue', async () => {
    const url = await proxyTo(await echo());
    expect(await curl('-H', 'Expect: 100-continue', '-d', 'sent', url)).toBe('POST / sent');
  });
});

describe('WebSocket', () => {
  test('frames pass both ways, the first right behind the handshake', async () => {
    const server = http.createServer();
    new WebSocketServer({ server }).on('connection', (socket, req) => {
      socket.send(req.headers.via);
      socket.on('message', (data) => socket.send(`echo ${data}`));
    });
    const client = new WebSocket(await proxyTo(await listen(server)));
    expect(String(await once(client, 'message'))).toBe('1.1 example-proxy,false');
    client.send('late');
    expect(String(await once(client, 'message'))).toBe('echo late,false');
    client.close(4000);
    expect((await once(client, 'close'))[0]).toBe(4000);
  });

  test("an upstream's refusal reaches the client whole", async () => {
    const long = 'no'.repeat(500_000);
    const url = await proxyTo(await serve((req, res) => res.writeHead(401).end(long)));
    const [, res] = await once(new WebSocket(url), 'unexpected-response');
    expect([res.statusCode, (await text(res)) === long]).toEqual([401, true]);
  });

  test("curl's offer of h2c is declined", async () => {
    expect(await curl('--http2', await proxyTo(await echo()))).toBe('GET / ');
  });
});

test.each([
  [
    'HTTP/2 resets',
    true,
    (url) =>
      http2
        .connect(url)
        .on('error', () => {})
        .request({ ':method': 'POST' }),
  ],
  ['HTTP/1 hangs up', false, (url) => http.request(url, { method: 'POST', agent: false })],
])('a request body is not whole upstream when a client of %s', async (_, useHttp2, open) => {
  const upstream = http.createServer();
  const client = open(await proxyTo(await listen(upstream), { http2: useHttp2 }));
  client.on('error', () => {}).write('amount=10');
  const [req] = await once(upstream, 'request');
  const body = text(req);
  client.destroy();
  await expect(body).rejects.toThrow('aborted');
});

test('a body without a length is not whole once the upstream resets, even over HTTP/1.0', async () => {
  const upstream = net.createServer((socket) =>
    socket.once('data', () => socket.write(answer([], 'part'), () => socket.resetAndDestroy())),
  );
  const url = await proxyTo(await listen(upstream));
  await expect(curl(url)).rejects.toMatchObject({ code: 18 });
  await expect(curl('--http1.0', url)).rejects.toMatchObject({ code: 56 });
});

test('an early answer reaches a client that is still sending', async () => {
  const url = await proxyTo(await serve((req, res) => res.writeHead(413).end('too large')));
  const outgoing = http.request(url, { method: 'PUT', agent: false }).on('error', () => {});
  outgoing.write('start');
  const [incoming] = await once(outgoing, 'response');
  expect([incoming.statusCode, await text(incoming)]).toEqual([413, 'too large']);
  outgoing.destroy();
});
