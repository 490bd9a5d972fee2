// Hooks that return a promise, and all that may happen while one is awaited.
const assert = require('node:assert/strict');
const { randomBytes } = require('node:crypto');
const { once } = require('node:events');
const http = require('node:http');
const net = require('node:net');
const { setImmediate: nextTurn } = require('node:timers/promises');
const { WebSocket, WebSocketServer } = require('ws');
const { flood, HUGE, send } = require('./clients');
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

const HOOKS = ['onRequest', 'onResponse'];
const echo = async (req, res) => res.end(await bodyOf(req), 'latin1');

/** A hook that waits until `proceed` is called. `called` resolves once it has begun. */
function waitingHook() {
  let onCalled, proceed;
  const called = new Promise((resolve) => (onCalled = resolve));
  const proceeding = new Promise((resolve) => (proceed = resolve));
  return { called, proceed, hook: () => (onCalled(), proceeding) };
}

eachPair('asynchronous hooks', ({ start, version }) => {
  test('change the heads, and bodies of each size pass whole', async () => {
    const handler = (req, res) => {
      res.setHeader('Seen', req.url + req.headers.user);
      return echo(req, res);
    };
    const { send, errors } = await start(handler, {
      async onRequest(head) {
        await nextTurn();
        head.path = '/new/';
        head.headers.set('User', 'ann').set('Content-Length', 1);
      },
      async onResponse(headers) {
        await nextTurn().then(nextTurn);
        headers.set('was', headers.get('Seen')).set('Content-Length', 1);
      },
    });
    for (const size of [0, 5, 20_000, 1e6]) {
      const body = randomBytes(size).toString('latin1');
      const answer = await send({ body });
      assert.ok(answer.body === body && answer.lines.includes('was: /new/ann'), `${size} bytes`);
    }
    assert.deepEqual(errors, []);
  });

  test('leave a response without a body, and trailers, as they were', async () => {
    const { send, errors } = await start(
      (req, res) => {
        res.statusCode = Number(req.url.slice(1));
        res.addTrailers({ sum: '1' });
        res.write('ok');
        res.end();
      },
      { onResponse: () => nextTurn().then(nextTurn) },
    );
    for (const [method, status] of [
      ['GET', 204],
      ['GET', 304],
      ['HEAD', 200],
    ]) {
      const answer = await send({ method, path: `/${status}` });
      assert.deepEqual([answer.status, answer.body, answer.error], [status, '', undefined]);
    }
    const { body, trailers } = await send({ path: '/200' });
    assert.deepEqual([body, trailers, errors], ['ok', version === '1.0' ? [] : ['sum: 1'], []]);
  });

  for (const name of HOOKS) {
    test(`${name} that rejects is answered with its status`, async () => {
      const refuse = () => Promise.reject(Object.assign(new Error('secret'), { status: 403 }));
      const { send, errors } = await start(echo, { [name]: refuse });
      assert.deepEqual([(await send({ body: 'a' })).body, errors.length], ['Forbidden\n', 1]);
    });

    test(`a client that leaves during ${name} ends the exchange, and the hook changes nothing`, async () => {
      const { hook, called, proceed } = waitingHook();
      let requests = 0;
      const handler = (req, res) => res.write(String(++requests));
      const { open, errors, proxy } = await start(handler, { [name]: hook });
      const call = open();
      call.request.end();
      await called;
      call.leave();
      await until(() => errors.length > 0);
      proceed(Promise.reject(new Error('too late')));
      await proxy.close();
      assert.deepEqual(codesOf(errors), ['ERR_MULTIDICT_CLIENT_GONE']);
      assert.equal(requests, HOOKS.indexOf(name));
    });

    test(`close waits for ${name}`, async () => {
      const { hook, called, proceed } = waitingHook();
      const { send, proxy } = await start(echo, { [name]: hook });
      const answer = send({ body: 'sent' });
      await called;
      const closing = proxy.close();
      proceed();
      await closing;
      assert.equal((await answer).body, 'sent');
    });
  }

  test('a target that fails during onResponse is a 502', async () => {
    const { hook, called } = waitingHook();
    const handler = (req, res) => res.writeHead(200, { 'Content-Length': 9 }).write('part');
    const { send, target } = await start(handler, { onResponse: hook });
    const answer = send();
    await called;
    target.sockets.forEach((socket) => socket.destroy());
    assert.equal((await answer).status, 502);
  });
});

eachPair(
  'while a hook is awaited',
  ({ start }) => {
    test('the request’s body is not buffered', async () => {
      const { hook, proceed } = waitingHook();
      const { open } = await start(assert.fail, { onRequest: hook });
      const call = open({ method: 'PUT', fields: ['Content-Length', String(HUGE)] });
      assert.ok((await flood(call.request)) < HUGE / 8);
      proceed(Promise.reject(new Error('enough')));
      assert.equal((await call.head).status, 500);
      call.leave();
    });

    test('the response’s body is not buffered', async () => {
      const { hook, called } = waitingHook();
      let flooding;
      const { open } = await start((req, res) => (flooding = flood(res)), { onResponse: hook });
      const call = open();
      call.request.end();
      await called;
      assert.ok((await flooding) < HUGE / 8);
      call.leave();
    });
  },
  { versions: ['1.1', '2'], transports: /http[12]|undici7/ },
);

eachPair(
  'a target that closes during onResponse',
  ({ start }) => {
    for (const length of ['', 'Content-Length: 60000\r\n']) {
      test(`loses nothing of a whole response: ${length.trim()}`, async () => {
        const { hook, called, proceed } = waitingHook();
        const text = `HTTP/1.1 200 OK\r\nConnection: close\r\n${length}\r\n${'x'.repeat(60_000)}`;
        const target = net.createServer((socket) => socket.once('data', () => socket.end(text)));
        const answer = (await start(target, { onResponse: hook })).send();
        await called;
        await outlast(0);
        proceed();
        const { body, error } = await answer;
        assert.deepEqual([body.length, error], [60_000, undefined]);
      });
    }
  },
  { versions: ['1.1'], transports: /http1|undici/ },
);

for (const name of HOOKS) {
  test(`timeout does not count ${name}, until close is called`, async () => {
    const { hook, called } = waitingHook();
    const { send, proxy, errors } = await rig('1.1', 'http1', echo, { [name]: hook, timeout: 300 });
    const answer = send();
    await called;
    await outlast(300);
    assert.deepEqual(errors, []);
    await proxy.close();
    assert.equal((await answer).status, 503);
  });
}

test('middleware that listens to the body does not drain it during onRequest', async () => {
  const onRequest = () => nextTurn().then(nextTurn);
  const proxy = proxyTo(await listen(http.createServer(echo)), { onRequest });
  let counted = 0;
  const count = (req) => req.on('data', ({ length }) => (counted += length));
  const url = await listenInFront(http.createServer((req, res) => proxy(count(req), res)));
  assert.deepEqual([(await send('1.1', url, { body: 'sent' })).body, counted], ['sent', 4]);
});

test('a WebSocket waits for both hooks, and loses no early message', async () => {
  const { url, target } = await rig('1.1', 'http1', () => {}, {
    onRequest: async (head) => (head.path = await nextTurn('/new')),
    onResponse: () => nextTurn().then(nextTurn),
  });
  new WebSocketServer({ server: target }).on('connection', (ws, req) => ws.send(req.url));
  assert.equal(String((await once(new WebSocket(url), 'message'))[0]), '/new');
});

for (const who of ['client', 'target']) {
  test(`a WebSocket whose ${who} leaves during onResponse closes on both sides`, async () => {
    const { hook, called } = waitingHook();
    const { url, target, front, errors } = await rig('1.1', 'http1', () => {}, {
      onResponse: hook,
    });
    new WebSocketServer({ server: target });
    new WebSocket(url).on('error', () => {});
    await called;
    (who === 'client' ? front : target).sockets.forEach((socket) => socket.resetAndDestroy());
    await until(() => front.sockets.size + target.sockets.size === 0);
    assert.equal(errors[0].status, who === 'client' ? 400 : 502);
  });
}

test('a hook that returns no promise costs no tick', async () => {
  let isDispatched = false;
  const dispatch = () => assert.fail(String((isDispatched = true)));
  const dispatcher = { dispatch, close() {} };
  const proxy = proxyTo(await listen(http.createServer()), { dispatcher, onRequest: () => 1 });
  let wasAtOnce;
  const front = http.createServer((req, res) => (proxy(req, res), (wasAtOnce = isDispatched)));
  await send('1.1', await listenInFront(front));
  assert.equal(wasAtOnce, true);
});

test('an onError that rejects is a warning', async () => {
  const onError = () => Promise.reject(new Error('no log'));
  const { send } = await rig('1.1', 'http1', (req) => req.socket.destroy(), { onError });
  const [[warning], { status }] = await Promise.all([once(process, 'warning'), send()]);
  assert.deepEqual([status, /onError has thrown.*no log/.test(warning.message)], [502, true]);
});
