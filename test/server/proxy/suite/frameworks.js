// Mounted in Express and in Fastify.
const assert = require('node:assert/strict');
const { randomBytes } = require('node:crypto');
const http = require('node:http');
const { describe } = require('node:test');
const zlib = require('node:zlib');
const compression = require('compression');
const { forwardBody } = require('multidict-native/proxy');
const { send } = require('./clients');
const { bodyOf, listen, listenInFront, proxyTo, test } = require('./parties');

const JSON_TYPE = ['Content-Type', 'application/json'];
const echo = async (req, res) => {
  const { 'x-user': user, 'content-encoding': coding } = req.headers;
  res.setHeader('Location', '/v1/next').setHeader('Set-Cookie', ['a=1', 'b=2']);
  res.end(JSON.stringify({ url: req.url, body: await bodyOf(req), user, coding }));
};

async function proxyFor(handler, options) {
  return proxyTo(`${await listen(http.createServer(handler))}/v1`, options);
}

for (const name of ['express4', 'express']) {
  const express = require(name);
  describe(name, () => {
    async function mounted(...middleware) {
      const app = express().use('/api', ...middleware);
      app.use((error, req, res, next) =>
        res.headersSent ? next(error) : res.status(error.status ?? 500).end(error.message),
      );
      const url = await listenInFront(http.createServer(app));
      return (request) => send('1.1', url, { path: '/api/a?b', ...request });
    }

    test('strips the mount, holds to edits, and keeps the fields of middleware', async () => {
      const edit = (req, res, next) => {
        req.headers['x-user'] = 'ann';
        res.append('Set-Cookie', 'own=0');
        next();
      };
      const ask = await mounted(edit, await proxyFor(echo, { location: true }));
      const { body, lines } = await ask({ fields: ['X-User', 'eve'], body: 'sent' });
      assert.deepEqual(JSON.parse(body), { url: '/v1/a?b', body: 'sent', user: 'ann' });
      assert.deepEqual(lines.filter((line) => /^(?:location|set-cookie)/i.test(line)).sort(), [
        'Location: /api/next',
        'Set-Cookie: a=1',
        'Set-Cookie: b=2',
        'Set-Cookie: own=0',
      ]);
    });

    test('adds no slash to a request for the mount path itself', async () => {
      const origin = await listen(http.createServer((req, res) => res.end(req.url)));
      for (const [base, path, seen] of [
        ['/graphql', '/api', '/graphql'],
        ['/graphql', '/api?a=/', '/graphql?a=/'],
        ['/graphql', '/api/', '/graphql/'],
        ['/graphql', '/api/?a', '/graphql/?a'],
        ['/graphql/', '/api', '/graphql/'],
        ['', '/api?a', '/?a'],
      ]) {
        assert.equal((await (await mounted(proxyTo(origin + base)))({ path })).body, seen);
      }
    });

    test('gives an error before the head to the error handler', async () => {
      const ask = await mounted(await proxyFor((req) => req.socket.destroy()));
      const { status, body } = await ask({ body: 'x'.repeat(1e6) });
      assert.deepEqual([status, body], [502, 'createProxy: the target gave no whole answer']);
    });

    test('after a body parser, sends rawBody or names the cause', async () => {
      const request = { fields: JSON_TYPE, body: '{ "a": 1 }' };
      const lost = await (await mounted(express.json(), await proxyFor(echo)))(request);
      assert.match(`${lost.status} ${lost.body}`, /^500 .*has been read already/);

      const verify = (req, res, bytes) => (req.rawBody = bytes);
      const ask = await mounted(express.json({ verify }), await proxyFor(echo));
      const zipped = {
        fields: [...JSON_TYPE, 'Content-Encoding', 'gzip'],
        body: zlib.gzipSync(request.body),
      };
      for (const sent of [request, zipped]) {
        assert.deepEqual(JSON.parse((await ask(sent)).body), {
          url: '/v1/a?b',
          body: request.body,
        });
      }
    });

    test('under compression, a long body arrives and adds one listener', async () => {
      const text = randomBytes(2e6).toString('hex');
      const serve = (req, res) => res.setHeader('Content-Type', 'text/plain').end(text);
      const origin = await listen(http.createServer(serve));
      const byHand = (req, res) =>
        http.get(origin, { agent: false }, (answer) => forwardBody(answer, res.type('text')));
      for (const handler of [proxyTo(origin), byHand]) {
        let added = 0;
        const count = (req, res, next) => {
          const { on } = res;
          res.on = (event, listener) =>
            on.call(res, ((added += event === 'drain'), event), listener);
          next();
        };
        const ask = await mounted(compression(), count, handler);
        const { body } = await ask({ fields: ['Accept-Encoding', 'gzip'] });
        assert.ok(String(zlib.gunzipSync(Buffer.from(body, 'latin1'))) === text);
        assert.equal(added, 1);
      }
    });
  });
}

for (const name of ['fastify4', 'fastify']) {
  for (const version of ['1.1', '2']) {
    test(`${name} over HTTP/${version}, by the manual's recipe`, async () => {
      const proxy = await proxyFor(echo);
      const app = require(name)({ http2: version === '2' });
      app.all(
        '/api/*',
        { onRequest: (request, reply) => proxy(request.raw, reply.hijack().raw) },
        () => {},
      );
      await app.ready();
      const url = await listenInFront(app.server);
      const { body } = await send(version, url, { path: '/api/a', fields: JSON_TYPE, body: '{ ' });
      assert.deepEqual(JSON.parse(body), { url: '/v1/api/a', body: '{ ' });
    });
  }
}
