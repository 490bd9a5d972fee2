// Connections to the target: kept, lost, secured and closed.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const http = require('node:http');
const http2 = require('node:http2');
const https = require('node:https');
const net = require('node:net');
const { setTimeout: sleep } = require('node:timers/promises');
const { Pool } = require('undici');
const { certificates } = require('../../support/certificates');
const { send } = require('./clients');
const { eachPair, listen, listenInFront, proxyTo, rig, test, until } = require('./parties');

const ONE_CLIENT = { versions: ['1.1'] };

eachPair(
  'connections',
  ({ start, transport }) => {
    test('requests in a row share them', async () => {
      const ports = new Set();
      const { send } = await start((req, res) => res.end(void ports.add(req.socket.remotePort)));
      for (let count = 0; count < 9; count++) await send({ body: count % 2 ? 'a' : undefined });
      assert.ok(ports.size <= 2);
    });

    test('a GET that meets a closing connection is sent once more, and only once', async () => {
      let [drops, seen] = [0, 0];
      const { send, target } = await start((req, res) => {
        seen++;
        if (drops-- > 0) target.sockets.forEach((socket) => socket.destroy());
        else res.end('ok');
      });
      for (const [dropping, status] of [
        [1, 200],
        [5, 502],
      ]) {
        await send();
        [drops, seen] = [dropping, 0];
        assert.deepEqual([(await send()).status, seen], [status, 2]);
      }
    });

    test('close waits for an exchange, cuts an event stream, and refuses the next', async () => {
      const { open, send, proxy } = await start((req, res) => {
        if (req.url === '/') setTimeout(() => res.end('late'), 80);
        else res.writeHead(200, { 'Content-Type': 'text/event-stream' }).write(':\n');
      });
      const [slow, events] = [send(), open({ path: '/events' })];
      events.request.end();
      await events.head;
      await proxy.close();
      assert.deepEqual([(await slow).body, (await send()).status], ['late', 503]);
      assert.ok((await events.all()).error);
    });

    if (transport === 'http2' || transport === 'https') return;

    for (const framing of ['Connection: close', 'Connection: close\r\nContent-Length: 3000000']) {
      test(`a target that closes behind a slow client loses nothing: ${framing.length}`, async () => {
        const answer = `HTTP/1.1 200 OK\r\n${framing}\r\n\r\n${'x'.repeat(3e6)}`;
        const { open } = await start(net.createServer((s) => s.once('data', () => s.end(answer))));
        const call = open();
        call.request.end();
        await sleep(100);
        const { body, error } = await call.all();
        assert.deepEqual([body.length, error], [3e6, undefined]);
      });
    }

    test('nor does a small answer whose connection ends while the client is behind', async () => {
      const answer = `HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n${'x'.repeat(65_000)}`;
      const { send } = await start(net.createServer((s) => s.once('data', () => s.end(answer))));
      for (let round = 0; round < 20; round++) {
        const { body, error } = await send();
        assert.deepEqual([body.length, error], [65_000, undefined]);
      }
    });
  },
  ONE_CLIENT,
);

test('after a GOAWAY, an exchange under way finishes and the next has a new session', async () => {
  const sessions = new Set();
  const { send } = await rig('1.1', 'http2', (req, res) => {
    sessions.add(req.stream.session);
    req.stream.session.close();
    setTimeout(() => res.end('ok'), 10);
  });
  for (let count = 0; count < 3; count++) assert.equal((await send({ body: 'a' })).body, 'ok');
  assert.equal(sessions.size, 3);
});

test('a stream that the target refuses is sent again, whatever its method', async () => {
  let seen = 0;
  const { send } = await rig('1.1', 'http2', (req, res) => {
    if (seen++ > 0) res.end('ok');
    else req.stream.close(http2.constants.NGHTTP2_REFUSED_STREAM);
  });
  assert.equal((await send({ body: '' })).body, 'ok');
});

test('an agent is used, and left open', async () => {
  const agent = new http.Agent({ keepAlive: true });
  const { send, proxy } = await rig('1.1', 'http1', (req, res) => res.end(), { agent });
  await send();
  await proxy.close();
  await until(() => Object.values(agent.freeSockets).flat().length === 1);
  agent.destroy();
});

const SECURE = {
  https: (tls) => ({ tls }),
  http2: (tls) => ({ tls, http2: true }),
  undici: (tls, origin) => ({ tls, dispatcher: new Pool(origin, { connect: tls }) }),
};

for (const [name, optionsFor] of Object.entries(SECURE)) {
  for (const host of ['127.0.0.1', 'localhost']) {
    test(`TLS by ${name} to ${host} checks the target's name, not the client's`, async () => {
      const { ca, key, cert } = certificates();
      const serve = name === 'http2' ? http2.createSecureServer : https.createServer;
      const target = serve({ key, cert }, (req, res) => res.end('ok'));
      const origin = (await listen(target, true)).replace('127.0.0.1', host);
      const through = async (tls) => {
        const proxy = proxyTo(origin, optionsFor({ family: 4, ...tls }, origin));
        const { status } = await send('1.1', await listenInFront(http.createServer(proxy)));
        return [status, proxy.errors[0]?.code];
      };
      assert.deepEqual(await through({ ca }), [200, undefined]);
      assert.deepEqual(await through({}), [502, 'UNABLE_TO_VERIFY_LEAF_SIGNATURE']);
      const misnamed = await through({ ca, servername: 'other.test' });
      assert.deepEqual(misnamed, [502, 'ERR_TLS_CERT_ALTNAME_INVALID']);
    });
  }
}

test('an HTTP/2 response of one frame stays one frame', async () => {
  const target = http2.createServer().on('stream', (stream) => {
    stream.respond({ 'grpc-status': '5' }, { endStream: true });
  });
  const session = http2.connect((await rig('2', 'http2', target)).url);
  const [headers, flags] = await once(session.request(), 'response');
  session.destroy();
  assert.deepEqual(
    [headers['grpc-status'], flags & http2.constants.NGHTTP2_FLAG_END_STREAM],
    ['5', 1],
  );
});
