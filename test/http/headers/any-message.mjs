// Sends one request to each real framework, and prints what `fromIncoming` and `parseQuery` read from
// each object that the framework hands over. any-message.test.js runs it, as h3 is an ES module.
import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import { getRequestListener } from '@hono/node-server';
import express from 'express';
import express4 from 'express4';
import fastify from 'fastify';
import { H3, toNodeHandler } from 'h3/node';
import { Hono } from 'hono';
import Koa from 'koa';
import { HeaderMap, parseQuery } from 'multidict-native';

const PATH = '/api/search?q=1&next=/a?b&q=caf%C3%A9';
const FIELDS = ['Host', 'h', 'X-Tag', '1', 'X-Gone', 'x', 'x-tag', '2'];

const results = {};

/** Middleware has deleted X-Gone by now. */
function read(name, objects) {
  const ours = (options, message) =>
    [...HeaderMap.fromIncoming(message, options)].filter(([key]) => /^x-/i.test(key)).join(' ');
  for (const [role, message] of Object.entries(objects)) {
    results[`${name} ${role}`] = {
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

const LISTENERS = [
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
process.stdout.write(JSON.stringify(results), () => process.exit());
