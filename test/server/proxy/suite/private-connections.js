// Targets that sign in a connection, as NTLM and Negotiate do.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const http = require('node:http');
const http2 = require('node:http2');
const { text } = require('node:stream/consumers');
const express = require('express');
const serverless = require('serverless-http');
const { WebSocket, WebSocketServer } = require('ws');
const { certificates } = require('../../../support/certificates');
const { curl } = require('./clients');
const { bodyOf, eachPair, listen, listenInFront, proxyTo, rig, test, until } = require('./parties');

/** Remembers the user on the socket, and answers with that name and the body. */
async function signingIn(req, res) {
  const [, user] = /^(?:NTLM|Negotiate) (.*)/i.exec(req.headers.authorization ?? '') ?? [];
  const { socket } = req;
  socket.user = user ?? socket.user;
  if (req.url === '/hang') return;
  if (req.url === '/close') res.setHeader('Connection', 'close');
  const body = await bodyOf(req);
  res.writeHead(socket.user ? 200 : 401).end(`${socket.user ?? 'nobody'}${body}`);
}

/** A client that sends all its requests on one connection. */
function connect(version, url) {
  if (version === '2') {
    const session = http2.connect(url);
    return {
      leave: () => session.destroy(),
      ask(headers, { path = '/', body } = {}) {
        const method = body ? 'POST' : 'GET';
        return text(session.request({ ':path': path, ':method': method, ...headers }).end(body));
      },
    };
  }
  const agent = new http.Agent({ keepAlive: true, maxSockets: 1 });
  return {
    agent,
    leave: () => agent.destroy(),
    async ask(headers, { path = '/', body } = {}) {
      const request = http.request(url + path, { agent, headers, method: body ? 'POST' : 'GET' });
      return text((await once(request.end(body), 'response'))[0]);
    },
  };
}

const as = (user, scheme = 'NTLM') => ({ authorization: `${scheme} ${user}` });

eachPair(
  'a signed-in connection',
  ({ start, version }) => {
    for (const scheme of ['NTLM', 'negotiate']) {
      test(`by ${scheme} serves no other client`, async () => {
        const { url, send } = await start(signingIn);
        await send();
        const [ann, other] = [connect(version, url), connect(version, url)];
        assert.equal(await ann.ask(as('ann', scheme)), 'ann');
        assert.equal(await other.ask(), 'nobody');
        assert.equal(await ann.ask({}, { body: 'x'.repeat(1e5) }), `ann${'x'.repeat(1e5)}`);
        ann.leave();
        assert.equal(await other.ask(), 'nobody');
      });
    }

    test('stays with its client while several sign in and ask at once', async () => {
      const { url, target } = await start(signingIn);
      const users = ['ann', 'bob', 'cy', 'di'];
      const answers = users.map((user) => {
        const { ask } = connect(version, url);
        return Promise.all([ask(as(user)), ask(), ask({}, { body: '!' }), ask()]);
      });
      const expected = users.map((user) => [user, user, `${user}!`, user]);
      assert.deepEqual(await Promise.all(answers), expected);
      assert.equal(target.sockets.size, users.length);
    });

    for (const path of ['/', '/hang']) {
      test(`closes with a client that has asked for ${path}`, async () => {
        const { url, target } = await start(signingIn);
        const client = connect(version, url);
        await client.ask(as('ann'));
        const asked = client.ask({}, { path }).catch(() => {});
        if (version === '2') client.ask({}, { path, body: 'waits' }).catch(() => {});
        await (path === '/' ? asked : once(target, 'request'));
        client.leave();
        await until(() => target.sockets.size === 0);
      });
    }

    test('that the target closes is replaced by one that is private too', async () => {
      const { url, send, target } = await start(signingIn);
      const { ask } = connect(version, url);
      assert.equal(await ask(as('ann'), { path: '/close' }), 'ann');
      assert.equal(await ask(), 'nobody');
      target.sockets.forEach((socket) => socket.destroy());
      assert.equal(await ask(as('ann')), 'ann');
      assert.deepEqual([await ask(), (await send()).status], ['ann', 401]);
    });
  },
  { versions: ['1.1', '2'], transports: /http1|https|undici/ },
);

test('with http2, a client that signs in goes by HTTP/1 from then on', async () => {
  const { url } = await rig('1.1', 'http2', http.createServer(signingIn));
  const { ask } = connect('1.1', url);
  assert.deepEqual([await ask(as('ann')), await ask()], ['ann', 'ann']);
});

eachPair(
  'an HTTP/2 client that has signed in',
  ({ start }) => {
    for (const type of ['text/event-stream', 'text/plain']) {
      test(`is served beside its endless ${type}, on connections that are as private`, async () => {
        const endless = (req, res) =>
          req.url === '/endless'
            ? res.writeHead(200, { 'Content-Type': type }).write(':\n')
            : signingIn(req, res);
        const { url, send, errors } = await start(endless, { timeout: 2000 });
        const session = http2.connect(url);
        const ask = (path, headers) => session.request({ ':path': path, ...headers });
        await once(
          ask('/endless', as('ann', 'Negotiate')).on('error', () => {}),
          'response',
        );
        const answers = [await text(ask('/', as('ann', 'Negotiate'))), await text(ask('/'))];
        assert.deepEqual([answers, (await send()).body, errors], [['ann', 'ann'], 'nobody', []]);
        session.destroy();
      });
    }
  },
  { versions: ['2'], transports: /http1|undici6/ },
);

for (const isSecure of [false, true]) {
  test(`a target with only HTTP/2 gives each client that signs in a session: TLS ${isSecure}`, async () => {
    const { ca, key, cert } = certificates();
    const handler = async (req, res) => {
      const { session } = req.stream;
      session.user ??= req.headers.authorization?.split(' ')[1];
      if (req.url === '/endless') res.write(':\n');
      else res.end(`${session.user ?? 'nobody'}${await bodyOf(req)}`);
    };
    const target = isSecure
      ? http2.createSecureServer({ key, cert }, handler)
      : http2.createServer(handler);
    const proxy = proxyTo(await listen(target, isSecure), {
      http2: true,
      timeout: 2000,
      ...(isSecure && { tls: { ca } }),
    });
    const url = await listenInFront(http2.createServer(proxy));
    const [ann, bob, other] = [1, 2, 3].map(() => connect('2', url));
    const answers = [
      ann.ask(as('ann', 'Negotiate')),
      ann.ask({}, { body: '!' }),
      bob.ask(as('bob', 'Negotiate')),
      other.ask(),
    ];
    assert.deepEqual(await Promise.all(answers), ['ann', 'ann!', 'bob', 'nobody']);
    // While the signed-in session is busy, a further one is as private.
    ann.ask({}, { path: '/endless' }).catch(() => {});
    const beside = [await ann.ask(as('ann', 'Negotiate')), await ann.ask(), await other.ask()];
    assert.deepEqual([beside, proxy.errors], [['ann', 'ann', 'nobody'], []]);
    ann.leave();
    bob.leave();
    await until(() => target.sockets.size === 1);
  });
}

test('credentials that onRequest sets make a connection private too', async () => {
  const onRequest = async ({ path, headers }) =>
    path === '/in' && headers.set('Authorization', 'NTLM a');
  const { send } = await rig('1.1', 'http1', signingIn, { onRequest });
  assert.deepEqual([(await send({ path: '/in' })).status, (await send()).status], [200, 401]);
});

for (const keepAlive of [true, false]) {
  test(`an agent with keepAlive ${keepAlive} makes the connection, and never gets it back`, async () => {
    const agent = new http.Agent({ keepAlive, maxSockets: keepAlive ? 1 : Infinity });
    const { url, send } = await rig('1.1', 'http1', signingIn, { agent });
    const { ask } = connect('1.1', url);
    assert.equal(await ask(as('ann')), 'ann');
    assert.deepEqual([(await send()).status, await ask()], [401, 'ann']);
    agent.destroy();
  });
}

test('a WebSocket takes its client’s signed-in connection along', async () => {
  const { url, target } = await rig('1.1', 'http1', signingIn);
  new WebSocketServer({ server: target }).on('connection', (ws, req) => ws.send(req.socket.user));
  const { ask, agent } = connect('1.1', url);
  await ask(as('ann'));
  assert.equal(String((await once(new WebSocket(url, { agent }), 'message'))[0]), 'ann');
});

test('a request that has no connection of its own leaves no signed-in one behind', async () => {
  const target = http.createServer(signingIn);
  const handler = serverless(express().use(proxyTo(await listen(target))));
  const ask = (headers) => handler({ httpMethod: 'GET', path: '/', headers, requestContext: {} });
  assert.equal((await ask({ host: 'h', ...as('ann') })).body, 'ann');
  await until(() => target.sockets.size === 0);
  assert.equal((await ask({ host: 'h' })).statusCode, 401);
});

test('curl signs in by NTLM, and the next curl is nobody', async () => {
  // The messages are those of MS-NLMP, section 2.2.1. The password is not checked.
  const challenge = Buffer.alloc(48);
  challenge.write('NTLMSSP\0\x02');
  challenge.writeUInt32LE(0x8201, 20);
  const { url } = await rig('1.1', 'http1', ({ headers, socket }, res) => {
    const message = Buffer.from(headers.authorization?.slice('NTLM '.length) ?? '', 'base64');
    if (message[8] === 1) socket.isChallenged = true;
    if (message[8] === 3 && socket.isChallenged) {
      const [length, at] = [message.readUInt16LE(36), message.readUInt32LE(40)];
      socket.user = message.toString('utf16le', at, at + length);
    }
    if (socket.user) return res.end(socket.user);
    const offer = message[8] === 1 ? `NTLM ${challenge.toString('base64')}` : 'NTLM';
    res.writeHead(401, { 'WWW-Authenticate': offer }).end('nobody');
  });
  const users = ['ann', 'bob'].map((user) => curl('--ntlm', '-u', `${user}:password`, url, url));
  assert.deepEqual(await Promise.all(users), ['annann', 'bobbob']);
  assert.equal(await curl(url), 'nobody');
});
