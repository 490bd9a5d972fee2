// Sends requests to each real framework, and prints what `fromIncoming` and `parseQuery` read from
// each object that the framework hands over. any-message.test.js runs it, as h3 is an ES module.
import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import { json } from 'node:stream/consumers';
import Hapi from '@hapi/hapi';
import { getRequestListener } from '@hono/node-server';
import express from 'express';
import express4 from 'express4';
import fastify from 'fastify';
import { fetchWithEvent, fromNodeHandler, H3, proxyRequest, toNodeHandler } from 'h3/node';
import * as h3v1 from 'h3v1';
import { Hono } from 'hono';
import Koa from 'koa';
import { HeaderMap, parseQuery } from 'multidict-native';
import { forms } from 'multidict-native/fastify';
import { readForm } from 'multidict-native/forms';

const PATH = '/api/search?q=1&next=/a?b&q=caf%C3%A9';
const FIELDS = ['Host', 'h', 'X-Tag', '1', 'X-Gone', 'x', 'x-tag', '2'];

const results = { ordinary: {}, 'HTTP/1': {}, 'HTTP/2': {} };

/** Middleware has deleted X-Gone by now. */
function read(name, objects) {
  const ours = (options, message) =>
    [...HeaderMap.fromIncoming(message, options)].filter(([key]) => /^x-/i.test(key)).join(' ');
  for (const [role, message] of Object.entries(objects)) {
    results.ordinary[`${name} ${role}`] = {
      received: ours(undefined, message),
      edited: ours({ edits: true }, message),
      query: parseQuery(message).toJSON().join(' '),
    };
  }
  return '';
}

function onNode(name) {
  return (req, res) => {
    delete req.headers['x-gone'];
    res.end(read(name, { req }));
  };
}

const app = fastify().get('/api/search', (request) => {
  delete request.headers['x-gone'];
  return read('Fastify', { request });
});
await app.ready();

const onH3v1 = (...handlers) =>
  h3v1.toNodeListener(h3v1.createApp().use(handlers.map((one) => h3v1.eventHandler(one))));
function onH3(handler, ...middleware) {
  const made = new H3().all('/**', handler);
  for (const one of middleware) made.use(one);
  return toNodeHandler(made);
}
const onHono = (handler) => getRequestListener(new Hono().all('*', handler).fetch);

function onHapi(handler, rewrite = () => {}) {
  const server = Hapi.server({ autoListen: false });
  server.ext('onRequest', (request, h) => (rewrite(request), h.continue));
  server.route({ method: '*', path: '/{any*}', handler });
  return (req, res) => server.listener.emit('request', req, res);
}

const LISTENERS = [
  onHapi((request) => {
    delete request.headers['x-gone'];
    return read('hapi', { request });
  }),
  onH3v1((event) => {
    delete event.node.req.headers['x-gone'];
    return read('h3 1', { event });
  }),
  onNode('node:http'),
  express().use('/api', express.Router().get('/search', onNode('Express 5'))),
  express4().use('/api/search', onNode('Express 4')),
  app.routing,
  new Koa()
    .use((ctx) => {
      delete ctx.headers['x-gone'];
      ctx.body = read('Koa', { ctx, request: ctx.request });
    })
    .callback(),
  getRequestListener(
    new Hono().get('*', (c) => {
      c.req.raw.headers.delete('x-gone');
      return c.text(read('Hono', { c, 'c.req': c.req, 'c.req.raw': c.req.raw }));
    }).fetch,
  ),
  toNodeHandler(
    new H3().get('/**', (event) => {
      event.req.headers.delete('x-gone');
      return read('h3', { event, 'event.req': event.req });
    }),
  ),
];

async function portOf(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

for (const listener of LISTENERS) {
  const port = await portOf(http.createServer(listener));
  await once(http.get({ host: '127.0.0.1', port, path: PATH, headers: FIELDS }), 'response');
}
const session = http2.connect(
  `http://127.0.0.1:${await portOf(http2.createServer(onNode('node:http2')))}`,
);
await once(session.request({ ':path': PATH, 'x-tag': ['1', '2'], 'x-gone': 'x' }), 'response');

const linesOf = (given, options) => [...HeaderMap.fromIncoming(given, options)];
const pseudoOf = (lines) =>
  lines
    .map(([key]) => key)
    .filter((key) => key.startsWith(':'))
    .sort();
const bothOf = (given, show = (lines) => lines) => ({
  received: show(linesOf(given)),
  edited: show(linesOf(given, { edits: true })),
});
const editedOf = (given) =>
  linesOf(given, { edits: true })
    .filter(([key]) => /^x-/i.test(key))
    .join(' ');
const queryOf = (given) => parseQuery(given).toJSON().join(' ');
const authorizationOf = (lines) => new HeaderMap(lines).getAll('Authorization');

const subRequest = () => ({
  method: 'POST',
  headers: { authorization: 'service', 'content-type': 'application/x-www-form-urlencoded' },
  body: 'f=inner',
});

async function readInner(given, request) {
  return {
    ...bothOf(given, (lines) => ({
      authorization: authorizationOf(lines),
      pseudo: pseudoOf(lines),
    })),
    query: queryOf(given),
    form: (await readForm(request)).fields.toJSON().join(' '),
  };
}

const withOuter = async (given, response) => ({
  inner: await response.json(),
  outer: authorizationOf(linesOf(given)),
});

const fromH3 = (send) =>
  toNodeHandler(
    new H3()
      .post('/inner', (event) => readInner(event, event.req))
      .post('/api/search', async (event) => withOuter(event, await send(event, '/inner?q=inner'))),
  );

const hono = new Hono()
  .post('/inner', async (c) => c.json(await readInner(c, c.req.raw)))
  .post('/api/search', async (c) =>
    c.json(await withOuter(c, await hono.request('/inner?q=inner', subRequest(), c.env))),
  );

const SUB_REQUESTS = {
  'h3 fetchWithEvent': fromH3((event, url) => fetchWithEvent(event, url, subRequest())),
  'h3 proxyRequest': fromH3(async (event, url) => {
    const { headers, ...fetchOptions } = subRequest();
    return new Response((await proxyRequest(event, url, { headers, fetchOptions })).body);
  }),
  'Hono app.request': getRequestListener(hono.fetch),
};

function editInNode({ headers }) {
  delete headers['x-gone'];
  headers['x-user'] = 'ann';
}
const nodeMiddleware = fromNodeHandler((req, res, next) => (editInNode(req), next()));

async function onFastify(rewriteUrl) {
  const made = fastify({ rewriteUrl }).all('*', async (request) =>
    JSON.stringify(queryOf(request)),
  );
  await made.register(forms).ready();
  return made.routing;
}

const onKoa = (rewrite) =>
  new Koa().use((ctx) => (rewrite(ctx), (ctx.body = JSON.stringify(queryOf(ctx))))).callback();
const hapiQuery = (request) => JSON.stringify(queryOf(request));
const REWRITTEN = '/find?q=café';

const CASES = {
  'h3 unedited': onH3((event) => ([...event.req.headers], bothOf(event))),
  'h3 mounted unedited': toNodeHandler(
    new H3().mount('/api', { fetch: (request) => Response.json(bothOf(request)) }),
  ),
  'Hono unedited': onHono((c) => ([...c.req.raw.headers], c.json(bothOf(c)))),
  'Hono mounted unedited': getRequestListener(
    new Hono().route(
      '/api',
      new Hono().all('*', (c) => c.json(bothOf(c))),
    ).fetch,
  ),
  'h3 1 unedited': onH3v1((event) => bothOf(event)),
  'hapi unedited': onHapi((request) => bothOf(request)),
  'h3 1 after Node middleware': onH3v1(
    // Over HTTP/2, h3 1 cannot make its `headers`.
    (event) => void (event.node.req.httpVersionMajor === 1 && event.headers),
    (event) => editInNode(event.node.req),
    (event) => ({ edited: editedOf(event) }),
  ),
  'h3 1 after both kinds': onH3v1(
    ({ node }) => void (node.req.headers['x-user'] = 'stale'),
    (event) => void (event.node.req.httpVersionMajor === 1 && event.headers.set('x-own', '1')),
    (event) => editInNode(event.node.req),
    (event) => ({ edited: editedOf(event) }),
  ),
  'h3 after Node middleware': onH3(async (event) => {
    const before = Object.keys(event.runtime.node.req.headers);
    const edited = editedOf(event);
    await readForm(event.req);
    const keys = Object.keys(event.runtime.node.req.headers).filter((key) => !before.includes(key));
    return { edited, theirs: event.req.headers.get('x-gone'), keys };
  }, nodeMiddleware),
  'h3 before Node middleware': onH3(
    (event) => ({ theirs: event.req.headers.get('x-gone') }),
    (event) => void editedOf(event),
    nodeMiddleware,
  ),
  'h3 after both kinds': onH3(
    (event) => ({ edited: editedOf(event), pseudo: pseudoOf(linesOf(event, { edits: true })) }),
    (event) => void event.req.headers.set('x-own', '1'),
    nodeMiddleware,
  ),
  'Hono after Node middleware': onHono((c) => {
    editInNode(c.env.incoming);
    return c.json({ edited: editedOf(c), theirs: c.req.raw.headers.get('x-gone') });
  }),
  'Fastify rewritten': await onFastify(() => REWRITTEN),
  'Koa rewritten': onKoa((ctx) => (ctx.querystring = 'q=café')),
  'hapi rewritten': onHapi(hapiQuery, (request) => request.setUrl(REWRITTEN)),
};

const HTTP1_CASES = {
  'Express rewritten': express().use((req, res) => ((req.url = REWRITTEN), res.json(queryOf(req)))),
};

const BYTES_CASES = {
  'Fastify bytes': await onFastify(({ url }) => `/moved${url}`),
  'Koa bytes': onKoa((ctx) => (ctx.path = '/moved')),
  'hapi bytes': onHapi(hapiQuery),
};

// The host name chooses the listener.
const ALL = Object.entries({ ...SUB_REQUESTS, ...CASES, ...HTTP1_CASES, ...BYTES_CASES });
const hostOf = (name) => `h${ALL.findIndex(([key]) => key === name)}`;
const route = (req, res) => ALL[(req.authority ?? req.headers.host).slice(1)][1](req, res);
const port = await portOf(http.createServer(route));
const shared = http2.connect(`http://127.0.0.1:${await portOf(http2.createServer(route))}`);
const FORM = 'application/x-www-form-urlencoded';

const CLIENTS = {
  async 'HTTP/1'(name, authorization) {
    const headers = ['Host', hostOf(name), ...FIELDS.slice(2), 'Authorization', authorization];
    headers.push('Content-Type', FORM, 'Content-Length', '7');
    const options = { host: '127.0.0.1', port, method: 'POST', path: PATH, headers };
    return json((await once(http.request(options).end('f=outer'), 'response'))[0]);
  },
  'HTTP/2'(name, authorization, path = PATH) {
    const head = { ':method': 'POST', ':authority': hostOf(name), ':path': path, authorization };
    const fields = {
      'x-tag': ['1', '2'],
      'x-gone': 'x',
      cookie: ['a=1', 'b=2'],
      'content-type': FORM,
    };
    return json(shared.request({ ...head, ...fields, 'content-length': 7 }).end('f=outer'));
  },
};

for (const [protocol, send] of Object.entries(CLIENTS)) {
  for (const name of Object.keys(SUB_REQUESTS)) {
    const visitors = Array.from({ length: 20 }, (_, n) => send(name, `visitor ${n}`));
    results[protocol][name] = await Promise.all(visitors);
  }
  for (const name of Object.keys({ ...CASES, ...(protocol === 'HTTP/1' && HTTP1_CASES) }))
    results[protocol][name] = await send(name, 'visitor');
}
for (const name of Object.keys(BYTES_CASES)) {
  const path = Buffer.from('/find?q=é中').toString('latin1');
  results['HTTP/2'][name] = await CLIENTS['HTTP/2'](name, 'visitor', path);
}
process.stdout.write(JSON.stringify(results), () => process.exit());
