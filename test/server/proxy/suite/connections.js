// Connections to the target: kept, lost, secured and closed.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const http2 = require('node:http2');
const https = require('node:https');
const net = require('node:net');
const os = require('node:os');
const path = require('node:path');
const { Pool } = require('undici');
const { WebSocket, WebSocketServer } = require('ws');
const { certificates } = require('../../../support/certificates');
const { flood, send } = require('./clients');
const {
  bodyOf,
  codesOf,
  eachPair,
  listen,
  listenInFront,
  outlast,
  proxyTo,
  rig,
  test,
  until,
} = require('./parties');

const ONE_CLIENT = { versions: ['1.1'] };

/** Closes the connection of a request. Over HTTP/2, `req.socket` would close only its stream. */
function drop({ sockets }, req) {
  const { remotePort } = req.socket;
  for (const socket of sockets) if (socket.remotePort === remotePort) socket.destroy();
}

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
      let waiting;
      const { open, send, proxy } = await start((req, res) => {
        if (req.url === '/') waiting = res;
        else res.writeHead(200, { 'Content-Type': 'text/event-stream' }).write(':\n');
      });
      const [slow, events] = [send(), open({ path: '/events' })];
      events.request.end();
      await Promise.all([events.head, until(() => waiting)]);
      const closing = proxy.close();
      assert.ok((await events.all()).error);
      waiting.end('late');
      await closing;
      assert.deepEqual([(await slow).body, (await send()).status], ['late', 503]);
    });

    test('close waits no longer than timeout for a client that has stalled', async () => {
      let flooding;
      const handler = (req, res) => (req.method === 'GET' ? (flooding = flood(res)) : bodyOf(req));
      const { open, proxy, errors } = await start(handler, { timeout: 400 });
      const [reader, writer] = [open(), open({ method: 'PUT', fields: ['Content-Length', '2'] })];
      reader.request.end();
      writer.request.write('a');
      await reader.head;
      await flooding;
      await proxy.close();
      assert.deepEqual(codesOf(errors), Array(2).fill('ERR_MULTIDICT_CLOSED'));
      assert.equal((await writer.head).status, 503);
    });

    test('when one of 50 kept connections is lost, few of the others are closed', async () => {
      const waiting = [];
      let resets = 1;
      const { send, target } = await start((req, res) => {
        if (req.url === '/warm') waiting.push(res) === 50 && waiting.forEach((one) => one.end());
        else if (resets-- > 0) drop(target, req);
        else res.end();
      });
      await Promise.all(Array.from({ length: 50 }, () => send({ path: '/warm' })));
      assert.equal((await send()).status, 200);
      assert.ok(target.sockets.size >= 45, `${target.sockets.size} are left`);
    });

    test('when six kept connections have gone stale, a retry takes a new one', async () => {
      const waiting = [];
      const stale = new Set();
      let met = 0;
      const { send, errors, target } = await start((req, res) => {
        if (stale.has(req.socket.remotePort)) return void (met++, drop(target, req));
        if (req.url === '/') return void res.end();
        stale.add(req.socket.remotePort);
        if (waiting.push(res) === 6) waiting.forEach((one) => one.end());
      });
      await Promise.all(Array.from({ length: 6 }, () => send({ path: '/warm' })));
      for (let count = 0; count < 5; count++) {
        met = 0;
        assert.deepEqual([(await send()).status, met <= 1, errors], [200, true, []]);
      }
    });

    if (transport !== 'http2') {
      test('a DELETE whose answer is cut inside its head is not sent again', async () => {
        let seen = 0;
        const { send } = await start((req, res) => {
          if (req.method === 'GET') return res.end();
          seen++;
          req.socket.end('HTTP/1.1 200 OK\r\nX-');
        });
        // A dispatcher may open a second connection before it frees the first.
        await send().then(() => send());
        assert.deepEqual([(await send({ method: 'DELETE' })).status, seen], [502, 1]);
      });
    }

    if (transport === 'http2' || transport === 'https') return;

    for (const framing of ['Connection: close', 'Connection: close\r\nContent-Length: 3000000']) {
      test(`a target that closes behind a slow client loses nothing: ${framing.length}`, async () => {
        const answer = `HTTP/1.1 200 OK\r\n${framing}\r\n\r\n${'x'.repeat(3e6)}`;
        const { open } = await start(net.createServer((s) => s.once('data', () => s.end(answer))));
        const call = open();
        call.request.end();
        await call.head;
        await outlast(50);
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

for (const [keepAlive, kept] of [
  ['timeout=1', false],
  ['timeout=2', true],
  ['max=100', true],
]) {
  test(`with Keep-Alive: ${keepAlive}, an idle connection is closed first by the proxy`, async () => {
    const text = `HTTP/1.1 200 OK\r\nKeep-Alive: ${keepAlive}\r\nContent-Length: 0\r\n\r\n`;
    let connections = 0;
    const server = net.createServer((s) => (connections++, s.on('data', () => s.write(text))));
    const { send, target } = await rig('1.1', 'http1', server);
    await send().then(() => send());
    assert.equal(connections, kept ? 1 : 2);
    await until(() => target.sockets.size === 0);
    assert.equal((await send({ body: 'sent' })).status, 200);
  });
}

class OwnPooling extends http.Agent {
  addRequest(...given) {
    return super.addRequest(...given);
  }
}

for (const Agent of [http.Agent, OwnPooling]) {
  test(`a retry leaves most of the 50 idle connections of a user's ${Agent.name}`, async () => {
    const agent = new Agent({ keepAlive: true });
    const waiting = [];
    let resets = 1;
    const handler = (req, res) => {
      if (req.url === '/warm') waiting.push(res) === 50 && waiting.forEach((one) => one.end());
      else if (resets-- > 0) req.socket.resetAndDestroy();
      else res.end();
    };
    const { send } = await rig('1.1', 'http1', handler, { agent });
    await Promise.all(Array.from({ length: 50 }, () => send({ path: '/warm' })));
    const { status } = await send();
    const idle = Object.values(agent.freeSockets)
      .flat()
      .filter((socket) => !socket.destroyed);
    agent.destroy();
    assert.deepEqual([status, idle.length], [200, Agent === OwnPooling ? 45 : 48]);
  });
}

test('an agent is used, and left open with its sockets as they were', async () => {
  const agent = new http.Agent({ keepAlive: true });
  const { send, proxy } = await rig('1.1', 'http1', (req, res) => res.end(), { agent });
  await send({ body: 'sent' });
  await proxy.close();
  await until(() => Object.values(agent.freeSockets).flat().length === 1);
  const [[socket]] = Object.values(agent.freeSockets);
  const patches = ['_write', '_writev'].filter((name) => Object.hasOwn(socket, name));
  assert.deepEqual([patches, socket.listenerCount('drain')], [[], 0]);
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

for (const hasDispatcher of [false, true]) {
  test(`a Unix socket is reached ${hasDispatcher ? 'by a dispatcher and' : 'by'} an agent`, async () => {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'proxy-'));
    const socketPath = path.join(process.platform === 'win32' ? '\\\\?\\pipe' : '', folder, 's');
    const server = http.createServer(async (req, res) => res.end(await bodyOf(req)));
    new WebSocketServer({ server }).on('connection', (ws) => ws.close(4000));
    await once(server.listen(socketPath), 'listening');
    const agent = new http.Agent({ socketPath, keepAlive: true });
    // The URL names a server of this test, to show that nothing goes there.
    const origin = await listen(http.createServer((req, res) => res.end('by TCP')));
    const dispatcher = hasDispatcher ? new Pool(origin, { socketPath }) : undefined;
    const proxy = proxyTo(origin, { agent, dispatcher });
    const url = await listenInFront(http.createServer(proxy).on('upgrade', proxy.upgrade));
    try {
      for (const fields of [[], ['Authorization', 'NTLM a']]) {
        for (const body of ['sent', 'x'.repeat(1e5)]) {
          assert.ok((await send('1.1', url, { fields, body })).body === body);
        }
      }
      assert.equal((await once(new WebSocket(url), 'close'))[0], 4000);
    } finally {
      agent.destroy();
      server.close().closeAllConnections();
      fs.rmSync(folder, { recursive: true });
    }
  });
}
