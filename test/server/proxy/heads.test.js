const { forwardRequest, forwardResponse } = require('multidict-native/proxy');
const { linesOf } = require('../../support/loopback');

const rawOf = (lines) => lines.flatMap((line) => /^(:?[^:]+): ?([^]*)$/.exec(line).slice(1));

/** Heads that Node's own parser would not all let through. */
function request(start, lines, more) {
  const [method, url, httpVersion = '1.1'] = start.split(' ');
  return {
    method,
    url,
    httpVersion,
    rawHeaders: rawOf(lines),
    socket: { remoteAddress: '::ffff:192.0.2.1' },
    ...more,
  };
}

function forwarded(...[start, lines, options, more]) {
  const { method, path, headers } = forwardRequest(request(start, lines, more), options);
  return [`${method} ${path}`, ...linesOf(headers.toRaw())];
}

const H = 'Host: h';
const WITH_BODY = { stream: { endAfterHeaders: false } };

test.each([
  ['GET //a/../%2e/\\b?q=%zz&\xe9', [H], ['GET //a/../%2e/\\b?q=%zz&\xe9', H]],
  ['GET HTTP://a.test:81/x/../y?z', ['hOST: b.test'], ['GET /x/../y?z', 'hOST: a.test:81']],
  ['GET http://[::1]?z', [H], ['GET /?z', 'Host: [::1]']],
  ['OPTIONS http://a.test', [H], ['OPTIONS *', 'Host: a.test']],
  ['OPTIONS *', [H, 'max-forwards: 5'], ['OPTIONS *', H, 'max-forwards: 4']],
  ['GET /', [H, 'Max-Forwards: 0'], ['GET /', H, 'Max-Forwards: 0']],
  ['GET / 1.0', ['A: 1'], ['GET /', 'Host: ', 'A: 1']],
  ['POST /', [H, 'Expect: 100-Continue'], ['POST /', H, 'Content-Length: 0']],
  ['GET /', [H, 'content-length: 3, 3', 'Content-Length: 3'], ['GET /', H, 'content-length: 3']],
  [
    'GET /',
    ['Connection: Host, Content-Length, "X', H, 'Content-Length: 3'],
    ['GET /', H, 'Content-Length: 3'],
  ],
  [
    'GET /',
    [H, 'Transfer-Encoding: Chunked', 'Connection: Transfer-Encoding'],
    ['GET /', H, 'Transfer-Encoding: chunked'],
  ],
  [
    'GET /',
    [H, 'Connection: upgrade', 'Upgrade: websocket', 'Proxy-Authorization: p'],
    ['GET /', H],
  ],
  [
    'GET / 2.0',
    [':scheme: https', ':authority: a.test', 'host: A.test:443', 'cookie: a=1', 'cookie: b=2'],
    ['GET /', 'host: a.test', 'cookie: a=1; b=2'],
  ],
])('forwards %j with %j', (start, lines, expected) => {
  expect(forwarded(start, lines)).toEqual(expected);
});

test.each([
  [[], ['Transfer-Encoding: chunked']],
  [['content-length: 3'], ['content-length: 3']],
  [['content-length: 3', 'trailer: sum'], ['Transfer-Encoding: chunked']],
])('frames an HTTP/2 body with %j', (lines, framing) => {
  expect(forwarded('PUT / 2.0', [':authority: h', ...lines], {}, WITH_BODY)).toEqual([
    'PUT /',
    H,
    ...framing,
  ]);
});

test.each([
  [400, 'GET /', []],
  [400, 'GET /', [H, H]],
  ...['u@h', 'h/x', 'a, b', 'h:x'].map((host) => [400, 'GET /', [`Host: ${host}`]]),
  [400, 'GET / 2.0', [':authority: a.test', 'host: b.test']],
  ...['*', 'x', 'ftp://a/', 'http://secret@a/', 'http:///x', '/\x7f'].map((url) => [
    400,
    `GET ${url}`,
    [H],
  ]),
  [400, 'GET /', [H, 'Authorization: secret', 'Authorization: other']],
  [400, 'GET /', [H, 'A: secret\r\nB: 1']],
  ...['', '-1', '1, 2', '0x1'].map((length) => [400, 'PUT /', [H, `Content-Length: ${length}`]]),
  [400, 'PUT /', [H, 'Content-Length: 3', 'Transfer-Encoding: chunked']],
  [400, 'PUT / 1.0', [H, 'Transfer-Encoding: chunked']],
  [400, 'TRACE /', [H, 'Max-Forwards: many']],
  [417, 'PUT /', [H, 'Expect: more']],
  [501, 'PUT /', [H, 'Transfer-Encoding: gzip, chunked']],
  [501, 'TRACE /', [H, 'Max-Forwards: 0']],
  [501, 'CONNECT h:443', [H]],
])('refuses with %i: %j with %j', (status, start, lines) => {
  const message = expect.stringMatching(/^forwardRequest: (?!.*secret).*$/);
  expect(() => forwarded(start, lines)).toThrow(expect.objectContaining({ status, message }));
});

describe('what the proxy adds', () => {
  const CLAIMS = [
    'Host: h:81',
    'Forwarded: for=a',
    'X-Forwarded-For: a',
    'x-forwarded-for: b',
    'X-Forwarded-Proto: https',
  ];
  const OURS = [
    'Forwarded: for=192.0.2.1;host="h:81";proto=http',
    'X-Forwarded-For: 192.0.2.1',
    'X-Forwarded-Host: h:81',
    'X-Forwarded-Proto: http',
  ];

  test('follows what earlier proxies claim', () => {
    expect(forwarded('GET /', CLAIMS, { forwarded: 'append', host: 'inner' })).toEqual([
      'GET /',
      'Host: inner',
      'Forwarded: for=a, for=192.0.2.1;host="h:81";proto=http',
      'X-Forwarded-For: a, b, 192.0.2.1',
      'X-Forwarded-Proto: https, http',
      'X-Forwarded-Host: h:81',
    ]);
  });

  test('replaces what a client claims', () => {
    expect(forwarded('GET /', CLAIMS, { forwarded: 'replace' }).slice(2).sort()).toEqual(OURS);
  });

  const OTHER_CLAIMS = [
    ...[
      'X-Real-IP',
      'x-forwarded-port',
      'X-Forwarded-Prefix',
      'X-Forwarded-Ssl',
      'X_Forwarded_For',
    ],
    ...['True-Client-IP', 'Client-IP', 'CF-Connecting-IP', 'X-Original-URL', 'Front-End-Https'],
  ].map((name) => `${name}: 1`);

  test('in place of every other claim about an earlier hop, unless it appends', () => {
    const lines = ['Host: h:81', 'X-Real: 1', ...OTHER_CLAIMS];
    expect(forwarded('GET /', lines, { forwarded: 'replace' }).slice(2)).toEqual([
      'X-Real: 1',
      ...OURS,
    ]);
    expect(forwarded('GET /', lines, { forwarded: 'append' }).slice(1)).toEqual([
      ...lines,
      ...OURS,
    ]);
  });

  test('leaves what middleware has set', () => {
    const headers = { host: 'h:81', 'x-real-ip': 'a', 'x-forwarded-prefix': '/own' };
    const lines = ['Host: h:81', 'x-real-ip: a', 'x-forwarded-prefix: /claimed'];
    expect(forwarded('GET /', lines, { forwarded: 'replace' }, { headers }).slice(2)).toEqual([
      'x-forwarded-prefix: /own',
      ...OURS,
    ]);
  });

  test('cannot be removed by Connection, nor swallowed by a quote', () => {
    const lines = [...CLAIMS, 'Connection: Via, Forwarded, X-Forwarded-For, X-Forwarded-Proto'];
    expect(forwarded('GET /', lines, { forwarded: 'append', via: 'p:1' }).slice(2)).toEqual([
      ...OURS,
      'Via: 1.1 p:1',
    ]);
    expect(() => forwarded('GET /', [H, 'Forwarded: for="'], { forwarded: 'append' })).toThrow(
      'malformed',
    );
  });

  test.each([
    [{ remoteAddress: 'fe80::1%eth0', encrypted: true }, 'for="[fe80::1]";host=h;proto=https'],
    [{}, 'for=unknown;host=h;proto=http'],
  ])('names the client %j', (socket, hop) => {
    expect(forwarded('GET /', [H], { forwarded: 'replace' }, { socket })).toContain(
      `Forwarded: ${hop}`,
    );
  });
});

test.each([
  ['GET /', 'keep-alive, Upgrade', 'websocket', ['Connection: Upgrade', 'Upgrade: websocket']],
  ['GET /', 'close', 'websocket', []],
  ['GET /', 'Upgrade', 'h2c', []],
  ['GET / 1.0', 'Upgrade', 'websocket', []],
])('with upgrade, %j, Connection: %s and Upgrade: %s', (start, connection, protocol, kept) => {
  const lines = [H, `Connection: ${connection}`, `Upgrade: ${protocol}`];
  expect(forwarded(start, lines, { upgrade: true }).slice(2)).toEqual(kept);
});

test.each([
  { via: 'a, 1.1 b' },
  { via: 1 },
  { forwarded: true },
  { host: 'a b' },
  { upgrade: 1 },
  { xfwd: true },
])('refuses the options %j', (options) =>
  expect(() => forwarded('GET /', [H], options)).toThrow(TypeError),
);

describe('forwardResponse', () => {
  const answer = (statusCode, lines, options) =>
    linesOf(
      forwardResponse(
        { statusCode, httpVersion: '1.1', rawHeaders: rawOf(lines) },
        options,
      ).toRaw(),
    );
  const SWITCH = ['Connection: Upgrade', 'Upgrade: websocket'];

  test.each([
    [
      200,
      ['A: 1', 'Connection: X, Content-Length', 'X: 1', 'Content-Length: 2'],
      ['A: 1', 'Content-Length: 2'],
    ],
    [200, ['Transfer-Encoding: chunked', ...SWITCH], []],
    [204, ['Content-Length: 0'], []],
    [304, ['Content-Length: 9'], ['Content-Length: 9']],
    [101, SWITCH, SWITCH],
  ])('forwards a %i with %j', (status, lines, expected) => {
    expect(answer(status, lines, { upgrade: true })).toEqual(expected);
  });

  test.each([
    [101, SWITCH],
    [600, []],
    [200, ['Content-Length: 1', 'Content-Length: 2']],
    [200, ['Transfer-Encoding: gzip']],
    [200, ['A: \0']],
  ])('refuses a %i with %j', (status, lines) => {
    expect(() => answer(status, lines)).toThrow(expect.objectContaining({ status: 502 }));
  });

  test('takes the fields of undici and of node:http2', () => {
    const lines = (message) => linesOf(forwardResponse(message, { via: 'p' }).toRaw());
    expect(lines({ statusCode: 200, headers: ['A', '1'] })).toEqual(['A: 1', 'Via: 1.1 p']);
    expect(lines({ headers: { ':status': 200, a: ['1', '2'] } })).toEqual([
      'a: 1',
      'a: 2',
      'Via: 2 p',
    ]);
    expect(() => lines({})).toThrow('expected rawHeaders or headers');
  });

  test('finds pseudo-headers at any position', () => {
    const headers = forwardResponse({ headers: { ':status': 200, 1: 'x' } }, { via: 'p' });
    expect([...headers].flat()).toEqual(['1', 'x', 'Via', '2 p']);
    const { headers: sent } = forwardRequest({
      method: 'GET',
      url: '/',
      rawHeaders: ['a', '1', ':authority', 'h', 'b', '2', ':scheme', 'http'],
    });
    expect([...sent].flat()).toEqual(['Host', 'h', 'a', '1', 'b', '2']);
  });
});

test("a fetch Request is refused, since middleware's edits to it cannot be found", () => {
  const given = new Request('http://a.test/b', { headers: { host: 'a.test' } });
  expect(() => forwardRequest(given)).toThrow("forwardRequest: expected Node's own request");
  expect(forwardRequest(given, { edits: false }).path).toBe('/b');
});
