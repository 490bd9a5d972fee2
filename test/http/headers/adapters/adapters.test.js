const { once } = require('node:events');
const http = require('node:http');
const http2 = require('node:http2');
const express = require('express');
const Fastify = require('fastify');
const undici = require('undici');
const { HeaderMap, OrigHeaderMap } = require('multidict-native');
const { listen } = require('../../../support/servers');
const {
  answerOf,
  exchange,
  exchange2,
  linesOf,
  own,
  recorder,
} = require('../../../support/loopback');

const DATED = 'id=7; Expires=Wed, 01 Jan 2031 00:00:00 GMT';
const EXACT = ['A: 1', 'B: 2', 'a: 3', `Set-Cookie: ${DATED}`, 'set-cookie: b=2'];
const GROUPED = ['A: 1', 'A: 3', 'B: 2', `Set-Cookie: ${DATED}`, 'Set-Cookie: b=2'];
const LOWER = GROUPED.map((line) => line.replace(/^[^:]+/, (name) => name.toLowerCase()));
const ODD_NAMES = ['__proto__: 1', 'constructor: 2', 'constructor: 3'];
const mapOf = (...lines) => HeaderMap.parse(lines.join('\n'), { lenient: true });

function thrownBy(call) {
  try {
    call();
  } catch (error) {
    return error;
  }
  throw new Error('nothing was thrown');
}

/** What a server receives from `send(url)`. */
async function requestOf(send) {
  const { url, heads } = await recorder();
  await send(url);
  return own(heads[0]).map((line) => line.replace(new URL(url).host, 'origin'));
}

const get = (options) => async (url) =>
  (await once(http.get(url, { agent: false, ...options }), 'response'))[0].resume();

describe('reading', () => {
  test('fromIncoming keeps what req.headers loses, and leaves rawHeaders alone', async () => {
    const sent = ['Host: h', ...EXACT, 'Authorization: x', 'authorization: y', ...ODD_NAMES];
    let req;
    const server = http.createServer((request, res) => ((req = request), res.end()));
    await exchange(await listen(server), sent);
    expect(req.headers.authorization).toBe('x');
    delete req.headers.b;
    const headers = HeaderMap.fromIncoming(req);
    expect(own(linesOf(headers.toRaw()))).toEqual(sent);
    headers.stripHopByHop().set('A', 'changed').delete('Host');
    expect(own(linesOf(req.rawHeaders))).toEqual(sent);
  });

  test('a response of node:http, undici and fetch', async () => {
    const { url } = await recorder(
      `HTTP/1.1 204 \r\n${EXACT.join('\r\n')}\r\nConnection: close\r\n\r\n`,
    );
    const read = (headers) => own(linesOf(headers.toRaw()));
    const res = await get({})(url);
    expect(read(HeaderMap.fromIncoming(res))).toEqual(EXACT);
    expect(read(new HeaderMap(res.headers))).toEqual(['a: 1, 3', ...LOWER.slice(2)]);
    const raw = await undici.request(url, { responseHeaders: 'raw' });
    expect(read(HeaderMap.fromRaw(raw.headers))).toEqual(EXACT);
    expect(read(new HeaderMap((await undici.request(url)).headers))).toEqual(LOWER);
    expect(read(new HeaderMap((await fetch(url)).headers))).toEqual(['a: 1, 3', ...LOWER.slice(2)]);
  });

  test('undici 6 decodes values as UTF-8, which encoding them again undoes', async () => {
    const sent = Buffer.from('中').toString('latin1');
    const { url } = await recorder(`HTTP/1.1 204 \r\nA: ${sent}\r\n\r\n`);
    const { headers } = await undici.request(url, { responseHeaders: 'raw' });
    expect(() => HeaderMap.fromRaw(headers)).toThrow(/above U\+00FF/);
    expect(HeaderMap.fromRaw(headers.map((text) => Buffer.from(text))).get('a')).toBe(sent);
  });

  test('an HTTP/2 request and response, with their pseudo-headers and symbol keys', async () => {
    let req;
    const server = http2.createServer((request, res) => ((req = request), res.end()));
    const answer = await exchange2(await listen(server), { ':path': '/p', cookie: ['a=1', 'b=2'] });
    const headers = HeaderMap.fromIncoming(req);
    expect(headers.get(':path')).toBe('/p');
    expect(headers.getAll('Cookie')).toEqual(['a=1', 'b=2']);
    expect(new HeaderMap(req.headers).getAll('Cookie')).toEqual(['a=1; b=2']);
    expect(await requestOf(get({ headers: headers.toOutgoing() }))).toEqual([
      'cookie: a=1; b=2',
      'Host: origin',
    ]);
    expect(HeaderMap.fromIncoming({ rawHeaders: answer.raw }).get(':status')).toBe('200');
    expect(new HeaderMap(answer.object).get(':status')).toBe('200');
  });

  test('res.getHeaders(), with its numbers and arrays', () =>
    answerOf(http, (res) => {
      res.setHeader('Age', 5).setHeader('X', ['a', 2]);
      expect(new HeaderMap(res.getHeaders()).toRaw()).toEqual(['age', '5', 'x', 'a', 'x', '2']);
    }));
});

describe.each([
  ['http', http, GROUPED],
  ['http2', http2, LOWER],
])('applyTo on node:%s', (_, protocol, expected) => {
  const lower = (lines) => own(lines).map((line) => line.toLowerCase());

  test('sends every value and no pseudo-header', async () => {
    const headers = mapOf(':status: 404', ...EXACT, 'E:', 'E:', ...ODD_NAMES);
    const lines = await answerOf(protocol, (res) => headers.applyTo(res));
    const empty = protocol === http ? 'E: ' : 'e: ';
    expect(own(lines)).toEqual([...expected, empty, empty, ...ODD_NAMES]);
    expect(lines).not.toContain(':status: 404');
  });

  test('adds to earlier cookies and Vary, and replaces other names', async () => {
    const earlier = Object.freeze(['early=1', 'early=2']);
    const lines = await answerOf(protocol, (res) => {
      res.setHeader('set-cookie', earlier);
      res.setHeader('Vary', 'Origin');
      res.setHeader('Content-Type', 'text/html');
      res.setHeader('Content-Length', 9);
      res.setHeader('Kept', 'yes');
      mapOf('content-type: a/b', 'Content-Length: 0', 'Set-Cookie: c=3', 'Vary: Accept').applyTo(
        res,
      );
    });
    expect(lower(lines)).toEqual([
      ...['early=1', 'early=2', 'c=3'].map((cookie) => `set-cookie: ${cookie}`),
      ...['vary: origin', 'vary: accept', 'content-type: a/b', 'kept: yes'],
    ]);
    expect(lines.filter((line) => /^content-length/i.test(line)).join()).toMatch(/^[^,]+: 0$/);
  });

  test('shares no array with the response', async () => {
    const headers = mapOf(...EXACT);
    await answerOf(protocol, (res) => {
      headers.applyTo(res);
      res.appendHeader('Set-Cookie', 'later=1');
    });
    expect(linesOf(headers.toRaw())).toEqual(EXACT);
  });

  test('sets nothing when a later field is bad', async () => {
    const headers = HeaderMap.fromIncoming({ rawHeaders: ['A', '1', 'B', 'x\r\nInjected: 1'] });
    const lines = await answerOf(protocol, (res) => {
      expect(() => headers.applyTo(res)).toThrow(/^applyTo: the value of "B"/);
    });
    expect(own(lines)).toEqual([]);
  });

  test('refuses a response whose head has gone', () =>
    answerOf(protocol, (res) => {
      res.writeHead(200);
      expect(thrownBy(() => mapOf('A: 1').applyTo(res)).code).toBe('ERR_HTTP_HEADERS_SENT');
    }));
});

describe('node:http2', () => {
  const CONNECTION = ['Connection: X-Hop, TE', 'X-Hop: 1', 'Keep-Alive: 5', 'Proxy-Connection: a'];
  CONNECTION.push('Transfer-Encoding: chunked', 'Upgrade: h2c', 'HTTP2-Settings: a', 'TE: gzip');

  test('a request carries pseudo-headers, repeats and only the TE that is allowed', async () => {
    const headers = mapOf(...EXACT, ...CONNECTION, 'TE: deflate, Trailers', ':path: /p');
    let raw;
    const server = http2.createServer((req, res) => ((raw = req.rawHeaders), res.end()));
    await exchange2(await listen(server), headers.toHttp2());
    expect(linesOf(raw)).toContain(':path: /p');
    expect(linesOf(raw).filter((line) => line[0] !== ':')).toEqual([...LOWER, 'te: trailers']);
    expect(headers.size).toBe(15);
  });

  test('stream.respond takes toHttp2, and applyTo says so', async () => {
    const headers = mapOf(
      ...EXACT,
      ...CONNECTION,
      ...ODD_NAMES,
      ':status: 404',
      'ETag: a',
      'etag: a',
    );
    let error;
    const server = http2.createServer().on('stream', (stream) => {
      error = thrownBy(() => headers.applyTo(stream));
      stream.respond(headers.toHttp2(), { endStream: true });
    });
    const { lines } = await exchange2(await listen(server));
    expect(lines[0]).toBe(':status: 404');
    expect(own(lines)).toEqual([...LOWER, ...ODD_NAMES, 'etag: a']);
    expect(error.message).toContain('stream.respond(headers.toHttp2())');
  });

  test('applyTo sets nothing when single values differ, unless told which to keep', async () => {
    const headers = mapOf('A: 1', 'ETag: a', 'etag: b', ...CONNECTION);
    const lines = await answerOf(http2, (res) => {
      expect(() => headers.applyTo(res)).toThrow(/^applyTo: "ETag" has values that differ/);
      expect(res.getHeaderNames()).toEqual([]);
      headers.applyTo(res, { keep: 'last' });
    });
    expect(own(lines)).toEqual(['a: 1', 'etag: b']);
  });

  test('toHttp2 joins a list, and refuses any other repeat, exactly where Node takes one', async () => {
    const session = http2.connect(await listen(http2.createServer((req, res) => res.end())));
    await once(session, 'connect');
    const refuses = (call, code) => {
      try {
        call();
        return false;
      } catch (error) {
        return error.code === code;
      }
    };
    const names = Object.entries(http2.constants)
      .filter(([constant]) => constant.startsWith('HTTP2_HEADER_'))
      .map(([, name]) => name);
    const twice = (name) => ({ [name]: ['1', '2'] });
    const send = (name) => session.request(twice(name)).on('error', () => {});
    const byNode = names.filter((name) =>
      refuses(() => send(name), 'ERR_HTTP2_HEADER_SINGLE_VALUE'),
    );
    const byUs = names.filter((name) =>
      refuses(() => new HeaderMap(twice(name)).toHttp2(), 'ERR_MULTIDICT_HEADER_CONFLICT'),
    );
    session.destroy();
    expect(byNode).toContain('content-type');
    const lists = ['content-encoding', 'content-language', 'if-match', 'if-none-match'];
    expect(byUs).toEqual(byNode.filter((name) => !lists.includes(name)));
    for (const name of lists) {
      const headers = new HeaderMap({ [name]: ['gzip', 'gzip'] });
      expect(headers.toHttp2({ keep: 'first' })).toEqual({ [name]: 'gzip, gzip' });
    }
  });

  test('toHttp2 checks its option and the pseudo-headers', () => {
    const headers = mapOf('Age: 1', 'age: 2', 'AGE: 3');
    expect(headers.toHttp2({ keep: 'first' })).toEqual({ age: '1' });
    expect(headers.toHttp2({ keep: 'last' })).toEqual({ age: '3' });
    expect(() => headers.toHttp2({ keep: 'all' })).toThrow("keep must be 'first' or 'last'");
    expect(() => headers.toHttp2('first')).toThrow('toHttp2: options must be an object');
    expect(() => mapOf(':nope: 1').toHttp2()).toThrow(/":nope": HTTP\/2 has no such/);
  });
});

describe('node:http', () => {
  test('writeHead sends toRaw exactly', async () => {
    const lines = await answerOf(http, (res) => res.writeHead(200, mapOf(...EXACT).toRaw()));
    expect(own(lines)).toEqual(EXACT);
  });

  test('a request sends toRaw exactly, with no Host, arranged as an upstream wants', async () => {
    expect(await requestOf(get({ headers: mapOf(...EXACT).toRaw() }))).toEqual(EXACT);
    const arranged = new OrigHeaderMap(['HOST', 'b']).arrange(mapOf('A: 1', 'B: 2', 'host: h'));
    expect(await requestOf(get({ headers: arranged.toRaw() }))).toEqual([
      'HOST: h',
      'b: 2',
      'A: 1',
    ]);
  });

  test('a request with toOutgoing merges spellings, and gets its Host and auth', async () => {
    const headers = mapOf(':path: /', ...EXACT, ...ODD_NAMES).toOutgoing();
    expect(await requestOf(get({ headers, auth: 'u:p' }))).toEqual([
      ...GROUPED,
      ...ODD_NAMES,
      'Host: origin',
      'Authorization: Basic dTpw',
    ]);
  });

  test('toOutgoing gives one Host or throws', async () => {
    const headers = mapOf('Host: h', 'host: h').toOutgoing();
    expect(await requestOf(get({ headers }))).toEqual(['Host: h']);
    expect(() => mapOf('Host: h', 'host: i').toOutgoing()).toThrow(
      /^toOutgoing: "Host" has values/,
    );
  });

  test('applyTo also serves a ClientRequest', async () => {
    const lines = await requestOf((url) => {
      const req = http.request(url, { agent: false });
      req.setHeader('a', 'earlier');
      mapOf(...EXACT, 'Cookie: a=1', 'cookie: b=2').applyTo(req);
      return once(req.end(), 'response');
    });
    expect(lines).toEqual(['Host: origin', ...GROUPED, 'Cookie: a=1; b=2']);
  });

  test('a byte above 0x7F leaves as it is when the body is bytes', async () => {
    const server = http.createServer((req, res) => {
      mapOf('A: \xe9').applyTo(res);
      res.end(Buffer.from('body'));
    });
    expect(own((await exchange(await listen(server))).lines)).toEqual(['A: \xe9']);
  });
});

describe('undici and fetch', () => {
  const FORBIDDEN = [
    'Transfer-Encoding: chunked',
    'Keep-Alive: 5',
    'Upgrade: h2c',
    'Expect: 100-continue',
  ];

  test('undici sends toRaw exactly and toOutgoing grouped', async () => {
    const send = (headers) => requestOf((url) => undici.request(url, { headers }));
    expect(await send(mapOf(...EXACT).toRaw())).toEqual(['host: origin', ...EXACT]);
    expect(await send(mapOf(...EXACT).toOutgoing())).toEqual(['host: origin', ...GROUPED]);
  });

  test('fetch sends every value of toFetch, once the fields that it forbids are gone', async () => {
    const headers = mapOf(':path: /', 'A: 1', 'a: 3', 'Cookie: a=1', 'cookie: b=2', ...FORBIDDEN);
    const send = () => requestOf((url) => fetch(url, { headers: headers.toFetch() }));
    await expect(send()).rejects.toThrow('fetch failed');
    headers.stripHopByHop().delete('Expect');
    expect(await send()).toEqual(expect.arrayContaining(['A: 1, 3', 'Cookie: a=1; b=2']));
  });

  test('a Response keeps the cookies apart', () => {
    const { headers } = new Response(null, { headers: mapOf(...EXACT).toFetch() });
    expect(headers.getSetCookie()).toEqual([DATED, 'b=2']);
  });
});

test('Express keeps its cookie, and its X-Powered-By and type give way', async () => {
  const app = express().get('/', (req, res) => {
    res.cookie('early', '1').type('html');
    const headers = HeaderMap.fromIncoming(req).stripHopByHop();
    headers.delete('Host');
    headers.applyTo(res);
    res.end();
  });
  const sent = ['Host: h', ...EXACT, 'X-Powered-By: us', 'Content-Type: a/b'];
  const { lines } = await exchange(await listen(http.createServer(app)), sent);
  expect(own(lines)).toEqual([
    'X-Powered-By: us',
    'Set-Cookie: early=1; Path=/',
    ...GROUPED.slice(3),
    'Content-Type: a/b',
    ...GROUPED.slice(0, 3),
  ]);
});

describe.each([
  ['HTTP/1', false, exchange],
  ['HTTP/2', true, exchange2],
])('Fastify over %s', (_, useHttp2, send) => {
  test.each([
    [[], []],
    [['own=1'], []],
    [[], ['raw=1']],
    [['own=1', 'own=2'], ['raw=1']],
  ])('keeps the cookies %j of the reply and %j of reply.raw', async (onReply, onRaw) => {
    const app = Fastify({ http2: useHttp2 }).get('/', (request, reply) => {
      for (const cookie of onReply) reply.header('Set-Cookie', cookie);
      if (onRaw.length > 0) reply.raw.setHeader('Set-Cookie', onRaw);
      reply.type('text/html');
      mapOf(...EXACT, ...ODD_NAMES, 'Content-Type: a/b').applyTo(reply);
      reply.send(Buffer.from('body'));
    });
    await app.ready();
    const lines = own((await send(await listen(app.server))).lines);
    const isCookie = (line) => line.startsWith('set-cookie');
    expect(lines.filter(isCookie).map((line) => line.slice(12))).toEqual([
      ...onRaw,
      ...onReply,
      DATED,
      'b=2',
    ]);
    expect(lines.filter((line) => !isCookie(line)).sort()).toEqual(
      [...LOWER.slice(0, 3), ...ODD_NAMES, 'content-type: a/b'].sort(),
    );
  });
});

describe.each(['toRaw', 'toOutgoing', 'toHttp2', 'toFetch', 'toString', 'toBuffer'])(
  '%s',
  (method) => {
    test.each([
      ['A', 'secret\r\nInjected: 1'],
      ['A', 'secret\nInjected: 1'],
      ['A', 'secret\0'],
      ['A', 'secret\u010a'],
      ['A\r\nInjected', '1'],
      ['A: 1\r\nB', '1'],
    ])('refuses %j: %j, taken on trust', (name, value) => {
      const headers = HeaderMap.fromIncoming({ rawHeaders: [name, value] }).copy();
      const error = thrownBy(() => headers[method]());
      expect(error).toBeInstanceOf(TypeError);
      expect(error.message).toMatch(new RegExp(`^${method}: [^\r\n]*"A"`));
      expect(error.message).not.toContain('secret');
    });
  },
);

test.each([undefined, null, {}, 'res', new Map()])('applyTo refuses %p', (target) => {
  expect(() => new HeaderMap().applyTo(target)).toThrow(/^applyTo: expected a response/);
});
