// One exchange at a time on each HTTP/2 session. The target is Node's server with its default options,
// whose budgets for a session one client could otherwise use up for all.
const assert = require('node:assert/strict');
const { fork } = require('node:child_process');
const { once } = require('node:events');
const http = require('node:http');
const http2 = require('node:http2');
const { text } = require('node:stream/consumers');
const { after, before, describe } = require('node:test');
const { certificates } = require('../../../support/certificates');
const clients = require('./clients');
const { bodyOf, listen, listenInFront, proxyTo, rig, test, until } = require('./parties');

const MIB = 2 ** 20;
const LARGE = Buffer.alloc(16 * MIB, 'x');
const TOO_MANY = Object.fromEntries(Array.from({ length: 2100 }, (_, at) => [`h${at}`, '1']));

const times = (count, make) => Promise.all(Array.from({ length: count }, make));

/** Reads a response to its end. Gives the status and the body's length, or what went wrong. */
async function sizeOf(call) {
  const { status, stream } = await call.head;
  if (stream === undefined) return 'no response';
  let size = 0;
  for await (const chunk of stream) size += chunk.length;
  return `${status} ${size}`;
}

for (const isSecure of [false, true]) {
  describe(`a proxy in a child process, to HTTP/2 ${isSecure ? 'over' : 'without'} TLS`, () => {
    let target, child, url, exited;
    let seen = 0;

    async function answer(req, res) {
      seen++;
      const [, what, size] = req.url.split('/');
      if (what === 'many') res.writeHead(200, TOO_MANY).end();
      else if (what === 'bytes') res.end(LARGE.subarray(0, size));
      else res.end(req.method === 'POST' ? await bodyOf(req) : 'ok');
    }

    before(async () => {
      const { ca, key, cert } = certificates();
      target = isSecure ? http2.createSecureServer({ key, cert }) : http2.createServer();
      await once(target.on('request', answer).listen(0, '127.0.0.1'), 'listening');
      const origin = `http${isSecure ? 's' : ''}://127.0.0.1:${target.address().port}`;
      child = fork(require.resolve('./child-proxy'), [origin, isSecure ? ca : '']);
      exited = once(child, 'exit').then((how) => `the proxy has exited: ${how}`);
      url = `http://127.0.0.1:${(await once(child, 'message'))[0]}`;
    });

    after(async () => {
      if (child.connected) child.disconnect();
      await exited;
      target.close();
    });

    /** The codes of the proxy's errors since the last call. */
    function takeErrors() {
      child.send('errors', () => {});
      return Promise.race([once(child, 'message').then(([codes]) => codes), exited]);
    }

    const send = (request) => clients.send('1.1', url, request);
    function download(size) {
      const call = clients.open('1.1', url, { path: `/bytes/${size}` });
      call.request.end();
      return call;
    }

    test('150 clients at once get a small body that has no length', async () => {
      const agent = new http.Agent({ keepAlive: true });
      const ask = async () => text((await once(http.get(url, { agent }), 'response'))[0]);
      const bodies = new Set();
      await times(150, async () => {
        for (let count = 0; count < 8; count++) bodies.add(await ask().catch(String));
      });
      agent.destroy();
      assert.deepEqual([[...bodies], await takeErrors()], [['ok'], []]);
    });

    test('40 downloads of 4 MiB at once are all whole', async () => {
      const sizes = await times(40, () => sizeOf(download(4 * MIB)));
      assert.deepEqual([sizes, await takeErrors()], [Array(40).fill(`200 ${4 * MIB}`), []]);
    });

    test("a client that leaves a download fails no other client's POST", async () => {
      const left = download(LARGE.length);
      const [[{ stream }]] = await Promise.all([once(target, 'request'), left.head]);
      left.leave();
      await until(() => stream.closed);
      assert.equal((await send({ body: 'sent' })).body, 'sent');
      assert.deepEqual(await takeErrors(), ['ERR_MULTIDICT_CLIENT_GONE']);
    });

    test('a slow reader, 5 uploads and 150 requests that arrive together all finish', async () => {
      seen = 0;
      const posts = Array.from({ length: 5 }, () => clients.open('1.1', url, { method: 'POST' }));
      for (const { request } of posts) request.write('be');
      await until(() => seen === 5);
      const slow = download(LARGE.length);
      await slow.head;
      const answers = await times(150, () => send());
      answers.push(
        ...(await Promise.all(posts.map((call) => (call.request.end('gun'), call.all())))),
      );
      assert.deepEqual(
        [answers.map(({ body }) => body), await sizeOf(slow), await takeErrors()],
        [[...Array(150).fill('ok'), ...Array(5).fill('begun')], `200 ${LARGE.length}`, []],
      );
    });

    test('an answer with 2,100 headers is a 502, and the process lives', async () => {
      const statuses = [];
      while (statuses.length < 30) statuses.push((await send({ path: '/many' })).status);
      assert.deepEqual(await takeErrors(), Array(30).fill('ERR_HTTP2_STREAM_ERROR'));
      assert.deepEqual(statuses, Array(30).fill(502));
    });

    test('a DELETE that gets such an answer on a kept session runs once', async () => {
      await send();
      seen = 0;
      const { status } = await send({ method: 'DELETE', path: '/many' });
      assert.deepEqual([status, seen, await takeErrors()], [502, 1, ['ERR_HTTP2_STREAM_ERROR']]);
    });
  });
}

test('a DELETE whose answer ends its session before any event is not sent again', async () => {
  let seen = 0;
  const { send } = await rig('1.1', 'http2', (req, res) => {
    if (req.method === 'GET') return res.end();
    seen++;
    res.writeHead(200, TOO_MANY).end();
    req.stream.session.close();
  });
  await send();
  assert.deepEqual([(await send({ method: 'DELETE' })).status, seen], [502, 1]);
});

test('requests in a row share one session, and one that was cancelled is its last', async () => {
  const sessions = [];
  const { open, send, target } = await rig('1.1', 'http2', async (req, res) => {
    sessions.push(req.stream.session);
    if (req.url === '/hang') res.write('a');
    else if (req.url === '/none') res.writeHead(204).end();
    else res.end(await bodyOf(req));
  });
  for (const request of [{}, { body: 'a' }, { method: 'HEAD' }, { path: '/none' }]) {
    await send(request);
  }
  const call = open({ path: '/hang' });
  call.request.end();
  await call.head;
  assert.equal(new Set(sessions).size, 1);
  call.leave();
  await until(() => target.sockets.size === 0);
});

test('of 300 sessions, 256 are kept idle, and only for a while', async () => {
  const waiting = [];
  const { send, target } = await rig('1.1', 'http2', (req, res) => {
    if (waiting.push(res) === 300) waiting.forEach((one) => one.end());
  });
  await times(300, () => send());
  assert.equal(new Set(waiting.map(({ stream }) => stream.id)).size, 1);
  await until(() => target.sockets.size === 256);
  await until(() => target.sockets.size === 0);
});

test('close, just after downloads over TLS are cancelled, leaves the target no socket', async () => {
  const { ca, key, cert } = certificates();
  const target = http2.createSecureServer({ key, cert }, (_, res) => clients.flood(res));
  const proxy = proxyTo(await listen(target, true), { http2: true, tls: { ca } });
  const url = await listenInFront(http.createServer(proxy));
  const calls = Array.from({ length: 10 }, () => clients.open('1.1', url));
  for (const { request } of calls) request.end();
  await Promise.all(calls.map(async ({ head }) => once((await head).stream, 'data')));
  for (const call of calls) call.leave();
  await proxy.close();
  await until(() => target.sockets.size === 0);
});
