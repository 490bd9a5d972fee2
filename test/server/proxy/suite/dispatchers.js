// Responses that were cut, and that undici or Node reports as complete; and dispatchers that wrap another.
const assert = require('node:assert/strict');
const channels = require('node:diagnostics_channel');
const { once } = require('node:events');
const http = require('node:http');
const http2 = require('node:http2');
const net = require('node:net');
const { addAbortSignal, PassThrough, pipeline } = require('node:stream');
const { describe } = require('node:test');
const { createProxy } = require('multidict-native/proxy');
const { certificates } = require('../../../support/certificates');
const clients = require('./clients');
const { eachPair, listen, listenInFront, outlast, proxyTo, test, UNDICIS } = require('./parties');

const { NGHTTP2_CANCEL, NGHTTP2_REFUSED_STREAM } = http2.constants;

/** Whether the running Node has the diagnostics channel for HTTP/2 streams, as 22.17 has and 22.13 has not. */
function seesStreams() {
  let isSeen = false;
  const see = () => (isSeen = true);
  channels.subscribe('http2.client.stream.created', see);
  const session = http2.connect('http://localhost', { createConnection: () => new PassThrough() });
  session.request().on('error', () => {});
  session.destroy();
  channels.unsubscribe('http2.client.stream.created', see);
  return isSeen;
}

const SEES_STREAMS = seesStreams();

eachPair(
  'a body without a length',
  ({ start, version }) => {
    for (const [how, isWhole] of [
      ['end', true],
      ['resetAndDestroy', false],
    ]) {
      test(`that the target ends by ${how} is whole: ${isWhole}`, async () => {
        const text = 'HTTP/1.1 200 OK\r\n\r\npart';
        const server = net.createServer((socket) => socket.once('data', () => socket.write(text)));
        const { open, target, errors } = await start(server);
        const call = open();
        call.request.end();
        await call.head;
        target.sockets.forEach((socket) => socket[how]());
        const { error } = await call.all();
        assert.deepEqual([error === undefined, errors.length], [isWhole, isWhole ? 0 : 1]);
      });
    }

    // Some releases of Node would have this suite's own client miss the proxy's reset in the same way.
    if (version === '1.0') return;
    test('with a reset right behind it is not whole', async () => {
      const text = 'HTTP/1.1 200 OK\r\n\r\npart';
      const cut = (socket) => socket.write(text, () => socket.resetAndDestroy());
      const { send, errors } = await start(net.createServer((s) => s.once('data', () => cut(s))));
      assert.deepEqual([(await send()).error instanceof Error, errors.length], [true, 1]);
    });
  },
  { transports: /http1|undici/ },
);

for (const name of UNDICIS) {
  describe(`HTTP/2 through ${name}`, () => {
    async function start(onStream, options) {
      const { ca, key, cert } = certificates();
      const target = http2.createSecureServer({ key, cert }).on('stream', (stream) => {
        onStream(stream.on('error', () => {}));
      });
      const origin = (await listen(target, true)).replace('127.0.0.1', 'localhost');
      const connect = { ca, family: 4 };
      const dispatcher = new (require(name).Pool)(origin, { allowH2: true, connect });
      const proxy = proxyTo(origin, { dispatcher, ...options });
      const url = await listenInFront(http.createServer(proxy));
      return { url, target, errors: proxy.errors };
    }

    const resets = {
      CANCEL: (stream) => addAbortSignal(AbortSignal.abort(), stream),
      NO_ERROR: (stream) => stream.destroy(),
    };
    for (const [code, reset] of Object.entries(resets)) {
      for (const length of SEES_STREAMS
        ? [{ 'content-length': 9 }, {}]
        : [{ 'content-length': 9 }]) {
        test(`a body of ${JSON.stringify(length)} that is reset with ${code} is broken off`, async () => {
          const { url, target, errors } = await start((stream) => {
            stream.respond(length);
            stream.write('part');
          });
          const call = clients.open('1.1', url);
          call.request.end();
          const [[stream]] = await Promise.all([once(target, 'stream'), call.head]);
          reset(stream);
          assert.deepEqual([(await call.all()).error instanceof Error, errors.length], [true, 1]);
          assert.equal(stream.rstCode, code === 'CANCEL' ? NGHTTP2_CANCEL : 0);
        });
      }
    }

    for (const waitForTrailers of [false, true]) {
      for (const [title, options] of [
        ['', {}],
        [' behind a hook', { onResponse: () => outlast(0) }],
      ]) {
        test(`whole bodies ${waitForTrailers ? 'with' : 'without'} trailers pass${title}`, async () => {
          let size;
          const { url, errors } = await start((stream) => {
            stream.respond({}, { waitForTrailers });
            stream
              .on('wantTrailers', () => stream.sendTrailers({ sum: '1' }))
              .end('x'.repeat(size));
          }, options);
          for (size of [0, 5, 50_000, 2e6]) {
            const { body, error } = await clients.send('1.1', url);
            // There undici 7 drops data that the proxy cannot save, so the response is failed.
            if (!SEES_STREAMS && name === 'undici7' && waitForTrailers && errors.pop()) continue;
            assert.deepEqual([body.length, error, errors], [size, undefined, []]);
          }
        });
      }
    }

    if (!SEES_STREAMS) return;
    test('a POST that is refused unread is sent again', async () => {
      let seen = 0;
      const { url } = await start((stream) => {
        if (seen++ === 0) return stream.close(NGHTTP2_REFUSED_STREAM);
        stream.respond();
        stream.pipe(stream);
      });
      assert.deepEqual(
        [(await clients.send('1.1', url, { body: 'sent' })).body, seen],
        ['sent', 2],
      );
    });
  });
}

for (const name of UNDICIS) {
  const {
    Agent,
    BalancedPool,
    Client,
    EnvHttpProxyAgent,
    interceptors,
    Pool,
    ProxyAgent,
    RetryAgent,
  } = require(name);
  const fields = ['X-A', '1', 'X-B', 'b', 'x-a', '2', '0', 'digit', 'HOST', 'front.test'];

  /** A forward proxy that reaches `origin`, whatever it is asked for. */
  function forwardProxy(origin) {
    const server = net.createServer((socket) =>
      socket.once('data', (head) => {
        const onward = net.connect(new URL(origin).port, '127.0.0.1');
        if (head.includes('CONNECT ')) socket.write('HTTP/1.1 200 OK\r\n\r\n');
        else onward.write(head);
        pipeline(socket, onward, socket, () => {});
      }),
    );
    return listenInFront(server);
  }

  /** The header lines that reach the target, which answers with them after a 103. */
  async function linesThrough(create, statuses = ['103', '200']) {
    const target = http.createServer((req, res) => {
      if (statuses.length > 1) res.writeEarlyHints({ link: '</a>; rel=preload' });
      res.end(JSON.stringify(clients.linesOf(req.rawHeaders)));
    });
    const origin = await listen(target);
    const dispatcher = await create(origin);
    const proxy = proxyTo(origin.replace('127.0.0.1', 'localhost'), { dispatcher });
    const url = await listenInFront(http.createServer(proxy));
    const head = ['GET / HTTP/1.1', ...clients.linesOf(fields), 'Connection: close', '\r\n'];
    const answer = await clients.sendRaw(url, head.join('\r\n'));
    assert.deepEqual([answer.match(/(?<=^HTTP.1.1 )\d+/gm), proxy.errors], [statuses, []]);
    return JSON.parse(/\[.*\]/.exec(answer)[0]).filter((line) => !/^connection:/i.test(line));
  }

  const connect = { family: 4 };
  const lookup = (_, __, done) => done(null, [{ address: '127.0.0.1', family: 4, ttl: 1000 }]);
  const viaProxy = async (origin) => new ProxyAgent(await forwardProxy(origin));

  describe(`wrapped dispatchers of ${name}`, () => {
    for (const [title, create] of Object.entries({
      Agent: () => new Agent({ connect }),
      BalancedPool: (origin) => new BalancedPool([origin]),
      Client: (origin) => new Client(origin),
      Pool: (origin) => new Pool(origin),
    })) {
      test(`${title}, which wraps none, keeps the order and case`, async () => {
        const expected = ['host: front.test', 'X-A: 1', 'X-B: b', 'x-a: 2', '0: digit'];
        assert.deepEqual(await linesThrough(create), expected);
      });
    }

    for (const [title, create] of Object.entries({
      ProxyAgent: viaProxy,
      EnvHttpProxyAgent: async (origin) =>
        new EnvHttpProxyAgent({ httpProxy: await forwardProxy(origin), noProxy: '' }),
      'interceptors.dns': () => new Agent().compose(interceptors.dns({ lookup, dualStack: false })),
      'a wrapper of our own round a ProxyAgent': async (origin) => {
        const inner = await viaProxy(origin);
        return { dispatch: (...given) => inner.dispatch(...given), close: () => inner.close() };
      },
      ...(name === 'undici8' && {
        RetryAgent: async (origin) => new RetryAgent(await viaProxy(origin)),
      }),
    })) {
      test(`${title} keeps every value`, async () => {
        const statuses = name === 'undici7' && /dns/.test(title) ? ['200'] : undefined;
        const lines = (await linesThrough(create, statuses)).map((line) => line.toLowerCase());
        const byName = (a, b) => a.split(':')[0].localeCompare(b.split(':')[0]);
        assert.deepEqual(lines.sort(byName), [
          '0: digit',
          'host: front.test',
          'x-a: 1',
          'x-a: 2',
          'x-b: b',
        ]);
      });
    }

    if (name === 'undici8') return;
    for (const [title, interceptor] of [
      ['retry', () => interceptors.retry()],
      ...(name === 'undici7'
        ? [['dns', () => interceptors.dns({ lookup, dualStack: false })]]
        : []),
    ]) {
      test(`interceptors.${title}, which cannot take a 103, gives a 502 that says so`, async () => {
        const target = http.createServer((req, res) => {
          res.writeEarlyHints({ link: '</a>; rel=preload' }, () => res.end());
        });
        const origin = (await listen(target)).replace('127.0.0.1', 'localhost');
        const proxy = proxyTo(origin, {
          dispatcher: new Agent({ connect }).compose(interceptor()),
        });
        const { status } = await clients.send('1.1', await listenInFront(http.createServer(proxy)));
        assert.equal(status, 502);
        assert.match(proxy.errors[0].message, /the dispatcher/);
      });
    }

    test('RetryAgent, which would lose the response after a 103, is refused', () => {
      class Own extends RetryAgent {}
      for (const dispatcher of [new RetryAgent(new Agent()), new Own(new Agent())]) {
        assert.throws(
          () => createProxy('http://127.0.0.1:1', { dispatcher }),
          /TypeError: createProxy: this RetryAgent/,
        );
      }
    });
  });
}
