// Offers that are declined, switches that are refused, and tunnels that are half closed.
const assert = require('node:assert/strict');
const { randomBytes } = require('node:crypto');
const { once } = require('node:events');
const http = require('node:http');
const https = require('node:https');
const net = require('node:net');
const { text } = require('node:stream/consumers');
const { describe } = require('node:test');
const express = require('express');
const { WebSocket, WebSocketServer } = require('ws');
const { certificates } = require('../../../support/certificates');
const { curl, sendRaw } = require('./clients');
const {
  bodyOf,
  codesOf,
  listen,
  listenInFront,
  outlast,
  proxyTo,
  rig,
  test,
  until,
} = require('./parties');

const offer = (protocol, method = 'GET') =>
  `${method} / HTTP/1.1\r\nHost: h\r\nConnection: Upgrade\r\nUpgrade: ${protocol}\r\n`;
const switchTo = (protocol) =>
  `HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: ${protocol}\r\n\r\n`;
const LAST = 'GET / HTTP/1.1\r\nHost: h\r\nConnection: close\r\n\r\n';
const echo = async (req, res) => res.end(`<${req.method} ${await bodyOf(req)}${req.rawTrailers}>`);
const connectTo = (url) =>
  net.connect({ port: new URL(url).port, host: '127.0.0.1', allowHalfOpen: true });

describe('an offer of h2c', () => {
  for (const [framing, body, seen] of [
    ['Content-Length: 5', 'hello', 'hello'],
    ['Content-Length: 0', '', ''],
    ['Transfer-Encoding: chunked', '2\r\nhe\r\n3\r\nllo\r\n0\r\nSum: 1\r\n\r\n', 'helloSum,1'],
    ['Transfer-Encoding: chunked', '0\r\n\r\n', ''],
  ]) {
    test(`with ${framing} and '${seen}' keeps its body, and its one connection`, async () => {
      const { url, front } = await rig('1.1', 'http1', echo);
      let connections = 0;
      front.on('connection', () => connections++);
      const request = `${offer('h2c', 'POST')}${framing}\r\n\r\n${body}`;
      const socket = connectTo(url);
      let answers = '';
      socket.on('data', (bytes) => (answers += bytes)).write(request);
      await until(() => answers.includes('>'));
      socket.write(request + LAST);
      await once(socket, 'end');
      assert.deepEqual(answers.match(/<.*?>/g), [`<POST ${seen}>`, `<POST ${seen}>`, '<GET >']);
      assert.equal(connections, 1);
    });
  }

  for (const size of [5, 100_000, 2e6]) {
    test(`by curl with ${size} bytes reaches the application, and then the target`, async () => {
      const proxy = proxyTo(await listen(http.createServer(echo)));
      const app = express().use('/api', proxy);
      app.use(express.text({ type: '*/*', limit: 3e6 }), (req, res) => res.end(req.body));
      const front = http.createServer(app).on('upgrade', proxy.upgrade);
      const url = await listenInFront(front);
      const input = randomBytes(size).toString('hex').slice(size);
      const post = (...urls) => curl({ input }, '--http2', '--data-binary', '@-', ...urls);
      assert.ok((await post(`${url}/api`, `${url}/own`)) === `<POST ${input}>${input}`);
    });
  }

  test('whose client leaves in the body is not passed on as whole', async () => {
    let reading;
    const { url, errors } = await rig('1.1', 'http1', (req) => (reading = bodyOf(req)));
    const socket = connectTo(url);
    socket.write(`${offer('h2c', 'POST')}Transfer-Encoding: chunked\r\n\r\n2\r\nhe\r\n`);
    await until(() => reading);
    socket.destroy();
    assert.deepEqual([await reading, codesOf(errors)], [undefined, ['ERR_MULTIDICT_CLIENT_GONE']]);
  });

  if ('shouldUpgradeCallback' in http.createServer()) {
    test('that shouldUpgradeCallback declines keeps its connection, whatever its size', async () => {
      const proxy = proxyTo(await listen(http.createServer(echo)));
      const shouldUpgradeCallback = (req) => /^websocket$/i.test(req.headers.upgrade);
      const front = http
        .createServer({ shouldUpgradeCallback }, proxy)
        .on('upgrade', proxy.upgrade);
      const url = await listenInFront(front);
      const input = 'x'.repeat(1e5);
      const args = ['--http2', '--data-binary', '@-', '-w', '%{num_connects}', url, url];
      assert.ok((await curl({ input }, ...args)) === `<POST ${input}>1<POST ${input}>0`);
    });
  }

  test('does not get round maxRequestsPerSocket', async () => {
    const { url, front } = await rig('1.1', 'http1', echo);
    front.maxRequestsPerSocket = 2;
    assert.match(await sendRaw(url, `${offer('h2c')}\r\n`), /Connection: close\r\n[^]*<GET >/);
  });

  test('over TLS is served too', async () => {
    const proxy = proxyTo(await listen(http.createServer(echo)));
    const { ca, key, cert } = certificates();
    const front = https.createServer({ key, cert }, proxy).on('upgrade', proxy.upgrade);
    const url = (await listenInFront(front)).replace('http', 'https');
    for (const body of ['hello', 'x'.repeat(1e5)]) {
      const headers = { Connection: 'Upgrade', Upgrade: 'h2c' };
      const request = https.request(url, { method: 'POST', headers, ca, agent: false }).end(body);
      assert.ok((await text((await once(request, 'response'))[0])) === `<POST ${body}>`);
    }
  });
});

for (const [title, request, last] of [
  ['h2c', `${offer('h2c')}\r\n${LAST}`, ['<GET >', '<GET >']],
  [
    'h2c with a body',
    `${offer('h2c', 'POST')}Content-Length: 2\r\n\r\nhi${LAST}`,
    ['<POST hi>', '<GET >'],
  ],
  ['another protocol', `${offer('other')}\r\n`, ['<GET >']],
]) {
  const slow = (size) => `GET /${size} HTTP/1.1\r\nHost: h\r\n\r\n`;

  test(`an offer of ${title}, pipelined behind slow requests, is answered in its turn`, async () => {
    const { url } = await rig('1.1', 'http1', async (req, res) => {
      if (req.url === '/') return echo(req, res);
      await outlast(20);
      res.end(`${'x'.repeat(req.url.slice(1))}<${req.url}>`);
    });
    const answers = await sendRaw(url, slow(8e6) + slow(1) + request);
    assert.deepEqual(answers.match(/<.*?>/g), ['</8000000>', '</1>', ...last]);
  });

  for (const how of ['end', 'resetAndDestroy']) {
    test(`an offer of ${title}, pipelined behind a request, closes at the client's ${how}`, async () => {
      const { url, target, front } = await rig('1.1', 'http1', () => {});
      const socket = connectTo(url);
      socket.write(slow(1) + request);
      await once(target, 'request');
      socket[how]();
      await until(() => front.sockets.size === 0);
    });
  }
}

for (const [offered, chosen, status] of [
  ['websocket', 'WebSocket', 101],
  ['a/1, b', 'b/2', 101],
  ['websocket', 'other', 502],
  ['a/1', 'a/2', 502],
  ['websocket, h2c', 'h2c, websocket', 502],
]) {
  test(`a 101 to ${chosen}, for an offer of ${offered}, gives ${status}`, async () => {
    const target = net.createServer((s) => s.once('data', () => s.end(switchTo(chosen))));
    const { url } = await rig('1.1', 'http1', target);
    assert.match(await sendRaw(url, `${offer(offered)}\r\n`), new RegExp(`^HTTP/1.1 ${status} `));
  });
}

test('a 426 keeps its Upgrade, and the connection still closes', async () => {
  const { url } = await rig('1.1', 'http1', (req, res) =>
    res.writeHead(426, { Connection: 'Upgrade', Upgrade: 'websocket' }).end(),
  );
  for (const request of [LAST, `${offer('other')}\r\n`]) {
    const answer = await sendRaw(url, request);
    assert.match(answer, /^HTTP\/1.1 426 [^]*Connection: Upgrade, close\r\nUpgrade: websocket\r\n/);
  }
});

test('a long refusal of an upgrade arrives whole', async () => {
  const { url } = await rig('1.1', 'http1', (req, res) => {
    res.writeHead(403, { 'Content-Length': 8e6 }).end('x'.repeat(8e6));
  });
  assert.equal((await sendRaw(url, `${offer('other')}\r\n`)).split('\r\n\r\n')[1].length, 8e6);
});

describe('a tunnel that the client has half closed', () => {
  async function halfClose(timeout) {
    const server = net.createServer({ allowHalfOpen: true }, (socket) => {
      socket.once('data', () => socket.write(switchTo('other')));
      socket.on('end', () => server.emit('ended', socket));
    });
    const { url, errors } = await rig('1.1', 'http1', server, { timeout });
    const client = connectTo(url);
    client.write(`${offer('other')}\r\n`);
    await once(client, 'readable');
    const [socket] = await once((client.end(), server), 'ended');
    return { socket, errors, received: text(client) };
  }

  test('carries a reply that comes six seconds later', async () => {
    const { socket, errors, received } = await halfClose(0);
    await outlast(6000);
    socket.end('reply');
    assert.deepEqual([(await received).endsWith('\r\n\r\nreply'), errors], [true, []]);
  });

  test('waits no longer than timeout, and says so', async () => {
    const { socket, errors, received } = await halfClose(300);
    await received;
    socket.destroy();
    assert.deepEqual(codesOf(errors), ['ERR_MULTIDICT_TIMEOUT']);
  });
});

for (const scheme of ['ws', 'WSS']) {
  test(`a ${scheme}: target is served as its HTTP twin`, async () => {
    const { ca, key, cert } = certificates();
    const isSecure = scheme === 'WSS';
    const server = isSecure ? https.createServer({ key, cert }, echo) : http.createServer(echo);
    new WebSocketServer({ server }).on('connection', (ws, req) => ws.send(req.url));
    const origin = (await listen(server)).replace('http', scheme);
    const proxy = proxyTo(new URL(`${origin}/v1`), isSecure ? { tls: { ca } } : {});
    const url = await listenInFront(http.createServer(proxy).on('upgrade', proxy.upgrade));
    assert.equal(String((await once(new WebSocket(`${url}/a`), 'message'))[0]), '/v1/a');
    assert.equal(await curl(url), '<GET >');
  });
}
