// curl, ws and gRPC.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const http = require('node:http');
const http2 = require('node:http2');
const { describe } = require('node:test');
const { promisify } = require('node:util');
const grpc = require('@grpc/grpc-js');
const { WebSocket, WebSocketServer } = require('ws');
const { curl } = require('./clients');
const { bodyOf, eachPair, listenInFront, outlast, proxyTo, test, until } = require('./parties');

const echo = async (req, res) => res.end(`${req.method} ${await bodyOf(req)}`);

eachPair('curl', ({ start, version }) => {
  const flag = version === '2' ? '--http2-prior-knowledge' : `--http${version}`;

  test('posts, and gets no success for a body that is cut', async () => {
    let relayed;
    const { url, target } = await start(
      (req, res) => (req.url === '/' ? echo(req, res) : res.write('part')),
      { onResponse: (_, __, req) => (relayed = req.url) },
    );
    assert.equal(await curl(flag, '-d', 'a=1', url), 'POST a=1');
    const cut = curl(flag, `${url}/cut`);
    await until(() => relayed === '/cut');
    target.sockets.forEach((socket) => socket.destroy());
    await assert.rejects(cut, ({ code }) => [18, 56, 92].includes(code));
  });

  if (version !== '1.1') return;
  test('has its offer of h2c ignored', async () => {
    const { url } = await start(echo);
    assert.equal(await curl('--http2', '-d', 'a=1', url, url), 'POST a=1POST a=1');
    assert.equal(await curl('--http2', url), 'GET ');
  });
});

eachPair(
  'ws',
  ({ start, transport }) => {
    async function connect(onConnection, { verifyClient, ...options } = {}) {
      // An upgrade goes by HTTP/1, whatever the transport.
      const rig = await start(transport === 'http2' ? http.createServer() : () => {}, options);
      new WebSocketServer({ server: rig.target, verifyClient }).on('connection', onConnection);
      return { ...rig, client: new WebSocket(`${rig.url}/chat?a=1`, ['v1']) };
    }

    test('talks both ways, outlives the timeout, and closes with its code', async () => {
      const greet = (socket, req) =>
        socket.on('message', (data) => socket.send(data)).send(req.url);
      const { client, errors } = await connect(greet, { timeout: 300, prefix: '/v1' });
      assert.equal(String((await once(client, 'message'))[0]), '/v1/chat?a=1');
      await outlast(300);
      const large = Buffer.alloc(3e6, 'abc');
      client.send(large);
      assert.ok(large.equals((await once(client, 'message'))[0]));
      client.close(4000);
      assert.deepEqual(
        [(await once(client, 'close'))[0], client.protocol, errors],
        [4000, 'v1', []],
      );
    });

    for (const who of ['client', 'target', 'proxy']) {
      test(`both ends close when the ${who} cuts`, async () => {
        let server;
        const { client, proxy } = await connect((socket) => (server = socket));
        await once(client, 'open');
        if (who === 'proxy') await proxy.close();
        else (who === 'client' ? client : server).terminate();
        await until(() => [client, server].every((one) => one.readyState === WebSocket.CLOSED));
      });
    }

    test('hears of a refusal, and of a target that is silent', async () => {
      for (const [verifyClient, status] of [
        [() => false, 401],
        [({ req }, done) => req.socket.resume().on('end', () => done(false)), 504],
      ]) {
        const { client } = await connect(assert.fail, {
          verifyClient,
          timeout: status === 504 ? 150 : 0,
        });
        assert.match((await once(client, 'error'))[0].message, new RegExp(`response: ${status}`));
      }
    });
  },
  { versions: ['1.1'] },
);

describe('gRPC', () => {
  const method = (name, requestStream, responseStream) => ({
    ...{ path: `/test.Echo/${name}`, requestStream, responseStream },
    ...{ requestSerialize: Buffer.from, responseSerialize: Buffer.from },
    ...{ requestDeserialize: String, responseDeserialize: String },
  });
  const SERVICE = { one: method('one', false, false), many: method('many', true, true) };

  function withService(title, handlers, use) {
    test(title, async () => {
      const server = new grpc.Server();
      server.addService(SERVICE, handlers);
      const open = grpc.ServerCredentials.createInsecure();
      const port = await promisify(server.bindAsync).call(server, '127.0.0.1:0', open);
      const proxy = proxyTo(`http://127.0.0.1:${port}`, { http2: true });
      const { host } = new URL(await listenInFront(http2.createServer(proxy)));
      const Client = grpc.makeGenericClientConstructor(SERVICE);
      const client = new Client(host, grpc.credentials.createInsecure(), {
        'grpc.enable_http_proxy': 0,
      });
      try {
        await use(client);
      } finally {
        client.close();
        server.forceShutdown();
      }
    });
  }

  const one = ({ request, metadata }, reply) =>
    request === 'missing'
      ? reply({ code: grpc.status.NOT_FOUND, details: 'no such thing' })
      : reply(null, request + metadata.get('key-bin').join());
  withService('a unary call succeeds, or fails with its own status', { one }, async (client) => {
    const call = promisify(client.one).bind(client);
    const metadata = new grpc.Metadata();
    for (const value of ['é', 'b']) metadata.add('key-bin', Buffer.from(value));
    assert.equal(await call('a', metadata), 'aé,b');
    await assert.rejects(call('missing'), {
      code: grpc.status.NOT_FOUND,
      details: 'no such thing',
    });
  });

  let cancelled = false;
  function many(call) {
    call.on('data', (text) =>
      text === 'fail' ? call.emit('error', { code: grpc.status.ABORTED }) : call.write(`${text}!`),
    );
    call.on('end', () => call.end()).on('cancelled', () => (cancelled = true));
  }
  for (const [ending, code] of [
    [(call) => call.end(), grpc.status.OK],
    [(call) => call.write('fail'), grpc.status.ABORTED],
    [(call) => call.cancel(), grpc.status.CANCELLED],
  ]) {
    withService(`a call streams both ways until ${ending}`, { many }, async (client) => {
      const call = client.many().on('error', () => {});
      const status = new Promise((resolve) => call.on('status', resolve));
      for (const text of ['a', 'b'.repeat(1e6)]) {
        call.write(text);
        assert.equal((await once(call, 'data'))[0], `${text}!`);
      }
      cancelled = false;
      ending(call);
      assert.equal((await status).code, code);
      if (code === grpc.status.CANCELLED) await until(() => cancelled);
    });
  }
});
