// Among real middleware, a response whose headers hold a byte above 0x7F is byte for byte the
// response with an ASCII letter in its place.
const http = require('node:http');
const compression = require('compression');
const Fastify = require('fastify');
const Koa = require('koa');
const morgan = require('morgan');
const { HeaderMap } = require('multidict-native');
const { exchange } = require('../../../support/loopback');
const { listen } = require('../../../support/servers');

/** Makes a middleware of a function that changes the response. */
const changing = (change) => (req, res, next) => (change(res), next());
const wrappingEnd = (wrapper) =>
  changing((res) => {
    const end = res.end.bind(res);
    res.end = (body) => (wrapper(res, end, body ?? ''), res);
  });
const onHeaders = (name) =>
  changing((res) => require(name)(res, () => res.setHeader('X-Time', '1')));

const MIDDLEWARE = {
  nothing: changing(() => {}),
  compression: compression({ threshold: 0 }),
  'compression under its threshold': compression(),
  'on-headers': onHeaders('on-headers'),
  'on-headers 1.0.2': onHeaders('on-headers-old'),
  morgan: morgan('tiny', { stream: { write() {} } }),
  'an end that adds to the body': wrappingEnd((res, end, body) => {
    if (res.headersSent) return end(body);
    const longer = `${body}<!-- added -->`;
    if (res.hasHeader('Content-Length')) res.setHeader('Content-Length', longer.length);
    end(longer);
  }),
  'an end that sets a header': wrappingEnd((res, end, body) => {
    if (!res.headersSent) res.setHeader('X-Length', body.length);
    end(body);
  }),
  'an end that waits': wrappingEnd((res, end, body) => setImmediate(end, body)),
  'a write that holds the body back': changing((res) => {
    const [chunks, end] = [[], res.end.bind(res)];
    res.write = (chunk) => chunks.push(`[${chunk}]`) > 0;
    res.end = (body = '') => end(res.headersSent ? body : chunks.join('') + body);
  }),
};

const plain = (answer) => (middleware, headers) =>
  http.createServer((req, res) =>
    middleware(req, res, () => answer(res.setHeader('Content-Type', 'text/plain'), headers())),
  );
const express = (name) => (middleware, headers) =>
  http.createServer(
    require(name)().use(middleware, (req, res) => (headers().applyTo(res), res.send('the body'))),
  );

const SERVERS = {
  'applyTo in node:http': plain((res, headers) => (headers.applyTo(res), res.end('the body'))),
  'writeHead in node:http': plain((res, headers) => headers.writeHead(res, 200).end('the body')),
  'Express 4': express('express4'),
  'Express 5': express('express'),
  async Fastify(middleware, headers) {
    const app = Fastify();
    app.addHook('onRequest', (request, reply, done) => middleware(request.raw, reply.raw, done));
    app.get('/', (request, reply) => (headers().applyTo(reply), 'the body'));
    await app.ready();
    return app.server;
  },
  Koa(middleware, headers) {
    const app = new Koa().use(async (ctx) => {
      await new Promise((resolve) => middleware(ctx.req, ctx.res, resolve));
      ctx.body = 'the body';
      headers().applyTo(ctx.res);
    });
    return http.createServer(app.callback());
  },
};

describe.each(Object.entries(SERVERS))('%s', (_, makeServer) => {
  test.each(Object.entries(MIDDLEWARE))('behind %s', async (_, middleware) => {
    let fields;
    const url = await listen(await makeServer(middleware, () => new HeaderMap(fields)));
    const answer = async (method, name, value) => {
      fields = { [name]: value };
      const { startLine, lines, body } = await exchange(url, ['Host: h', 'Accept-Encoding: gzip'], {
        startLine: `${method} / HTTP/1.1`,
      });
      // Content-Length moves to after a Content-Disposition.
      return [startLine, ...lines.filter((line) => !line.startsWith('Date')).sort(), body];
    };
    for (const method of ['GET', 'HEAD']) {
      for (const name of ['x-user', 'content-disposition']) {
        const ascii = await answer(method, name, 'cafe');
        expect(ascii).toEqual(expect.arrayContaining(['HTTP/1.1 200 OK', `${name}: cafe`]));
        const expected = ascii.map((line) => line.replace(': cafe', ': caf\xe9'));
        expect(await answer(method, name, 'caf\xe9')).toEqual(expected);
      }
    }
  });
});
