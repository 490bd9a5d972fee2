const { once } = require('node:events');
const http = require('node:http');
const http2 = require('node:http2');
const net = require('node:net');
const { text } = require('node:stream/consumers');
const { inspect } = require('node:util');
const express = require('express');
const Fastify = require('fastify');
const { HeaderMap, OrigHeaderMap } = require('multidict-native');
const { answerOf, exchange, exchange2, own } = require('../../../support/loopback');
const { listen } = require('../../../support/servers');

const EXACT = ['A: 1', 'Set-Cookie: a=1', 'a: 3', 'set-cookie: b=2'];
const GROUPED = ['A: 1', 'A: 3', 'Set-Cookie: a=1', 'Set-Cookie: b=2'];
const mapOf = (...lines) => HeaderMap.parse(lines.join('\n'), { lenient: true });
const serve = (handler, protocol = http) => listen(protocol.createServer(handler));
const DISPOSITION = `Content-Disposition: attachment; filename="${Buffer.from('é€').toString('latin1')}"`;

describe('writeHead', () => {
  test('sends the status, and the exact order and case, and returns the response', async () => {
    const url = await serve((req, res) =>
      mapOf(':status: 500', ...EXACT)
        .writeHead(res, 201, 'Made')
        .end(),
    );
    const { startLine, lines } = await exchange(url);
    expect([startLine, ...own(lines)]).toEqual(['HTTP/1.1 201 Made', ...EXACT]);
  });

  test('answers over HTTP/2, which has no reason phrase', async () => {
    const headers = mapOf(...EXACT, 'Connection: close');
    const url = await serve((req, res) => {
      res.setHeader('Set-Cookie', 'early=1');
      headers.writeHead(res, 201, 'Made').end();
    }, http2);
    const { object } = await exchange2(url);
    expect(object).toMatchObject({
      ':status': 201,
      a: '1, 3',
      'set-cookie': ['early=1', 'a=1', 'b=2'],
    });
  });

  test.each([1, 2])(
    'keeps the repeats among %i times the fields, after one was set and removed',
    async (times) => {
      const headers = mapOf(...EXACT, ...Array(times - 1).fill('Z: 1'));
      const lines = await answerOf(http, (res) => {
        res.setHeader('Gone', '1').removeHeader('Gone');
        headers.writeHead(res, 200);
      });
      expect(own(lines).slice(0, 4)).toEqual(GROUPED);
    },
  );

  test('keeps the cookie that Express set', async () => {
    const app = express().disable('x-powered-by');
    app.get('/', (req, res) =>
      mapOf(...EXACT)
        .writeHead(res.cookie('early', '1'), 200)
        .end(),
    );
    const { lines } = await exchange(await serve(app));
    expect(own(lines)).toEqual([
      'Set-Cookie: early=1; Path=/',
      ...GROUPED.slice(2),
      ...GROUPED.slice(0, 2),
    ]);
  });

  test.each(['on-headers', 'on-headers-old'])('works under %s', async (name) => {
    const lines = await answerOf(http, (res) => {
      require(name)(res, () => res.appendHeader('Set-Cookie', 'late=1'));
      mapOf(...EXACT).writeHead(res, 200);
    });
    expect(own(lines)).toEqual([...GROUPED, 'Set-Cookie: late=1']);
  });

  test.each([[[200]], [[200, 'Fine']]])(
    "runs a monitoring agent's wrapper once, with %j",
    async (given) => {
      const { writeHead } = http.ServerResponse.prototype;
      const spy = jest.spyOn(http.ServerResponse.prototype, 'writeHead');
      spy.mockImplementation(function (...args) {
        this.setHeader('Trace', '1');
        const named = typeof args[1] === 'string';
        return writeHead.apply(this, args.slice(0, named ? 3 : 2));
      });
      try {
        const lines = await answerOf(http, (res) => mapOf(...EXACT).writeHead(res, ...given));
        expect([own(lines), spy.mock.calls]).toEqual([[...GROUPED, 'Trace: 1'], [given]]);
      } finally {
        spy.mockRestore();
      }
    },
  );

  test.each([
    ['bytes', Buffer.from('ok'), false],
    ['a string', 'ok', false],
    ['bytes, and a length set before', Buffer.from('ok'), true],
    ['a string, and a length set before', 'ok', true],
  ])('sends bytes above 0x7F as they are, with a body of %s', async (_, body, before) => {
    const url = await serve((req, res) => {
      if (before) res.setHeader('Content-Length', 2);
      mapOf('Content-Length: 2', DISPOSITION, 'A: \xe9').writeHead(res, 200).end(body);
    });
    const got = await exchange(url);
    expect([own(got.lines), got.body]).toEqual([[DISPOSITION, 'A: \xe9'], 'ok']);
    expect(got.lines).toContain('Content-Length: 2');
  });

  test.each([
    ['the constructor', (value) => new HeaderMap({ A: value })],
    ['fromRaw', (value) => HeaderMap.fromRaw(['A', value])],
    ['fromIncoming', (value) => HeaderMap.fromIncoming({ rawHeaders: ['A', value] })],
    ['append', (value, map) => map.append('A', value) ?? map],
    ['append, as bytes', (value, map) => map.append('A', Buffer.from(value, 'latin1')) ?? map],
    ['set', (value, map) => map.set('A', value)],
    ['set, as an array', (value, map) => map.set('A', [value])],
    ['extend', (value, map) => map.extend({ A: value }) ?? map],
    ['update', (value, map) => map.update(null, { A: value }) ?? map],
    ['merge', (value, map) => map.merge({ A: value }) ?? map],
    ['arrange', (value, map) => new OrigHeaderMap(['A']).arrange(map.set('A', value))],
  ])('notices a byte above 0x7F that came by %s, in a copy too', async (_, make) => {
    const headers = make('\xe9', new HeaderMap()).set('Content-Length', '2');
    const url = await serve((req, res) => headers.copy().writeHead(res, 200).end('ok'));
    expect(own((await exchange(url)).lines)).toEqual(['A: \xe9']);
  });

  test.each([
    [[99], 'status must be'],
    [['200'], 'status must be'],
    [[200, 'OK\r\nInjected: 1'], 'cannot hold U+000D'],
    [[200, { B: '1' }], 'statusMessage must be a string'],
  ])('refuses %j, and leaves the response as it was', async (args, message) => {
    for (const protocol of [http, http2]) {
      const lines = await answerOf(protocol, (res) => {
        res.setHeader('kept', '1');
        expect(() => mapOf('A: 1').writeHead(res, ...args)).toThrow(message);
      });
      expect(own(lines)).toEqual(['kept: 1']);
    }
  });

  test('refuses a second head', () =>
    answerOf(http, (res) => {
      mapOf().writeHead(res, 200);
      expect(() => mapOf().writeHead(res, 200)).toThrow('sent already');
      expect(() => mapOf().writeEarlyHints(res)).toThrow('sent already');
    }));

  test('validates a received map once, and each later change as it is made', async () => {
    const headers = HeaderMap.fromIncoming({ rawHeaders: ['A', '1'] });
    headers.toRaw();
    const pattern = jest.spyOn(RegExp.prototype, 'test');
    headers.copy().toRaw();
    const { length } = pattern.mock.calls;
    pattern.mockRestore();
    expect(length).toBe(0);
    expect(() => headers.append('B', '\n')).toThrow('cannot hold');
  });
});

describe('writeEarlyHints', () => {
  const HINTS = ['Link: </a.css>; rel=preload, </b>; title="b c"', 'X: 1', 'link: </c.js>'];
  const hinting = (req, res) => res.end(String(mapOf(...HINTS).writeEarlyHints(res)));
  const HEAD = `HTTP/1.1 103 Early Hints\r\n${HINTS.join('\r\n')}\r\n\r\n`;
  const talk = (url, requests) => {
    const socket = net.connect(new URL(url).port, '127.0.0.1');
    socket.write(requests);
    return text(socket);
  };

  test('sends every field exactly, in its turn on a pipelined connection', async () => {
    let earlier;
    const url = await serve((req, res) => {
      if (req.url === '/slow') return void (earlier = res);
      // With a body of bytes, Node puts the final head in front of all that it has queued.
      res.end(Buffer.from(String(mapOf(...HINTS).writeEarlyHints(res))));
      earlier.end('first');
    });
    const got = await talk(
      url,
      'GET /slow HTTP/1.1\r\nHost: h\r\n\r\nGET / HTTP/1.1\r\nHost: h\r\nConnection: close\r\n\r\n',
    );
    expect(got).toContain(`first${HEAD}HTTP/1.1 200 OK`);
    expect(got).toMatch(/true$/);
  });

  test.each([
    [[102], '102 Processing'],
    [[103, 'Soon'], '103 Soon'],
    [[150], '150 '],
  ])('writeHead sends the 1xx %j, with its bytes', async (args, status) => {
    const url = await serve((req, res) =>
      mapOf('A: \xe9')
        .writeHead(res, ...args)
        .end(),
    );
    const { startLine, lines, body } = await exchange(url);
    expect([startLine, ...lines]).toEqual([`HTTP/1.1 ${status}`, 'A: \xe9']);
    expect(body).toMatch(/^HTTP\/1.1 200 OK/);
  });

  test('sends none to HTTP/1.0, and says so', async () => {
    expect(await talk(await serve(hinting), 'GET / HTTP/1.0\r\n\r\n')).toMatch(
      /^HTTP\/1.1 200[^]*false$/,
    );
  });

  test('sends them over HTTP/2', async () => {
    const session = http2.connect(await serve(hinting, http2));
    const [object] = await once(session.request().resume(), 'headers');
    session.destroy();
    expect(object).toMatchObject({ ':status': 103, x: '1', link: `${HINTS[0].slice(6)}, </c.js>` });
  });

  test('takes a Fastify reply, which writeHead does not', async () => {
    const app = Fastify().get('/', (request, reply) => {
      mapOf(...HINTS).writeEarlyHints(reply);
      mapOf().writeHead(reply, 200);
    });
    await app.ready();
    const { startLine, lines, body } = await exchange(await listen(app.server));
    expect([startLine, ...lines]).toEqual(['HTTP/1.1 103 Early Hints', ...HINTS]);
    expect(body).toContain('for a Fastify reply or a request, use applyTo');
  });
});

describe('applyTo', () => {
  test.each([
    ['image/png', undefined, 'image/png'],
    ['image/gif', { keep: 'last' }, 'image/gif'],
    ['image/gif', undefined, 'application/json; charset=utf-8'],
  ])(
    'gives Fastify one Content-Type of image/png and %s, given %j',
    async (second, options, sent) => {
      const app = Fastify().get('/', (request, reply) => {
        mapOf('Content-Type: image/png', `Content-Type: ${second}`).applyTo(reply, options);
        reply.send(Buffer.from('body'));
      });
      await app.ready();
      expect(own((await exchange(await listen(app.server))).lines)).toEqual([
        `content-type: ${sent}`,
      ]);
    },
  );
});

test('a Content-Length beside Transfer-Encoding goes with it', () => {
  const headers = mapOf('Content-Length: 3', 'A: 1', 'Transfer-Encoding: chunked');
  expect(headers.toHttp2()).toEqual({ a: '1' });
  expect(headers.stripHopByHop().toRaw()).toEqual(['A', '1']);
  expect(mapOf('Content-Length: 3').stripHopByHop().size).toBe(1);
});

describe('a sensitive field', () => {
  test.each([
    ['writeHead', (headers, res) => headers.writeHead(res, 200).end()],
    ['applyTo', (headers, res) => (headers.applyTo(res), res.end())],
    ['toHttp2', (headers, res) => res.stream.respond(headers.toHttp2(), { endStream: true })],
  ])('comes in from HTTP/2, and leaves through %s', async (_, answer) => {
    const url = await serve((req, res) => {
      answer(
        HeaderMap.fromIncoming(req)
          .copy()
          .retain((value, name) => name[0] === 'x'),
        res,
      );
    }, http2);
    const sent = { 'x-api-key': 'secret', 'x-open': '1', [http2.sensitiveHeaders]: ['x-api-key'] };
    const { object } = await exchange2(url, sent);
    expect(object[http2.sensitiveHeaders]).toEqual(['x-api-key']);
    // As the 'stream' and 'response' events give them.
    const given = { headers: object, rawHeaders: new HeaderMap(object).toRaw() };
    for (const headers of [new HeaderMap(object), HeaderMap.fromIncoming(given)]) {
      expect(['X-API-KEY', 'x-open'].map((name) => headers.isSensitive(name))).toEqual([
        true,
        false,
      ]);
    }
  });

  test('leaves no wrapper on the stream that has responded', () =>
    answerOf(http2, (res) => {
      mapOf('A: 1').markSensitive('a').applyTo(res);
      mapOf('B: 1').markSensitive('b').writeHead(res, 200);
      expect(res.stream.sentHeaders[http2.sensitiveHeaders]).toEqual(['b', 'a']);
      expect(Object.hasOwn(res.stream, 'respond')).toBe(false);
    }));

  test('keeps its mark wherever the field goes, and is hidden from inspect alone', () => {
    const headers = mapOf('X-Token: secret', 'A: 1');
    const before = headers.copy();
    expect(headers.markSensitive('x-TOKEN')).toBe(headers);
    const merged = new HeaderMap();
    merged.merge(headers);
    const arranged = new OrigHeaderMap(['X-Token']).arrange(headers);
    for (const map of [headers, headers.copy(), new HeaderMap(headers), merged, arranged]) {
      expect(inspect(map)).toBe("HeaderMap(2) { 'X-Token' => '[redacted]', 'A' => '1' }");
      expect(map.get('x-token')).toBe('secret');
    }
    expect([before.isSensitive('x-token'), Reflect.ownKeys(before.toHttp2()).length]).toEqual([
      false,
      2,
    ]);
    expect(() => headers.markSensitive('a b')).toThrow('markSensitive: a header name');
  });
});
