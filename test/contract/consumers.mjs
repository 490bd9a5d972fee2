// Gives a container, as it is, to each real consumer of headers and queries, and prints what came of
// it. consumers.test.js runs this in a process of its own, because Jest cannot load ES modules.
import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import querystring from 'node:querystring';
import url from 'node:url';
import { getRequestListener } from '@hono/node-server';
import { defaultTextMapSetter } from '@opentelemetry/api';
import axios from 'axios';
import express from 'express';
import express4 from 'express4';
import fastify from 'fastify';
import got from 'got';
import { Hono } from 'hono';
import Koa from 'koa';
import ky from 'ky';
import { HeaderMap, parseQuery } from 'multidict-native';
import nodeFetch from 'node-fetch';
import qs from 'qs';
import superagent from 'superagent';
import undici from 'undici';
import WebSocket from 'ws';

const headers = new HeaderMap({ 'X-Tag': ['one', 'two'] });
const query = parseQuery('tag=one&tag=two');

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}/`;
}

let arrived;
function record(req, res) {
  arrived = `${decodeURIComponent(req.url.replaceAll('+', ' '))} ${req.rawHeaders.join(' ')}`;
  res.end();
}
const origin = await listen(http.createServer(record));
const origin2 = await listen(http2.createServer(record));

/** What a server received from a client. */
const sent = (send) => async () => (await send(), arrived);

/** What a client received from a server, which says in its body what it threw. */
const answered = (listenerOf) => async () => {
  const response = await fetch(await listen(http.createServer(await listenerOf())));
  const body = await response.text();
  if (!response.ok) throw new Error(body);
  return response.headers.get('x-tag') ?? '';
};

const onResponse = (use) =>
  answered(() => (req, res) => {
    try {
      use(res);
      res.end();
    } catch (error) {
      res.writeHead(500).end(error.message);
    }
  });

/** node:http2's own responses, for which the call either throws or not. */
const onHttp2 = (use) => async () => {
  const server = http2.createServer();
  const stream = http2.connect(await listen(server)).request();
  const [, res] = await once(server, 'request');
  use(res);
  return (await once(stream, 'response'))[0]['x-tag'] ?? '';
};

const inExpress = (create) =>
  answered(() =>
    create()
      .set('env', 'test')
      .use((req, res) => res.set(headers).end()),
  );

const CONSUMERS = {
  'res.writeHead': onResponse((res) => res.writeHead(200, headers)),
  'res.writeHead, after setHeader': onResponse((res) =>
    res.setHeader('A', '1').writeHead(200, headers),
  ),
  'res.writeHead, spread': onResponse((res) => res.writeHead(200, { ...headers, Accept: 'a' })),
  'res.addTrailers': onResponse((res) => res.addTrailers(headers)),
  'res.setHeaders': onResponse((res) => res.setHeaders(headers)),
  'node:http2 res.writeHead': onHttp2((res) => res.writeHead(200, headers).end()),
  'stream.respond': onHttp2((res) => res.stream.respond(headers, { endStream: true })),
  "Express 5's res.set": inExpress(express),
  "Express 4's res.set": inExpress(express4),
  "Fastify's reply.headers": answered(async () => {
    const app = fastify().get('/', (request, reply) => reply.headers(headers).send('body'));
    await app.ready();
    return app.routing;
  }),
  "Koa's ctx.set": answered(() => {
    const app = new Koa().use((ctx) => {
      try {
        ctx.set(headers);
        ctx.body = '';
      } catch (error) {
        ctx.throw(400, error.message);
      }
    });
    return app.callback();
  }),
  "Hono's c.text": answered(() => {
    const app = new Hono()
      .get('/', (c) => c.text('', 200, headers))
      .onError((error) => new Response(error.message, { status: 500 }));
    return getRequestListener(app.fetch, { overrideGlobalObjects: false });
  }),
  'new Response': () => new Response(null, { headers }).headers.get('x-tag'),

  'http.get': sent(() => once(http.get(origin, { headers }), 'response')),
  'http.get, spread': sent(() =>
    once(http.get(origin, { headers: { ...headers, Accept: 'a' } }), 'response'),
  ),
  // Node 20 also ends the session with the error.
  'session.request': sent(() => {
    const session = http2.connect(origin2).on('error', () => {});
    return once(session.request(headers), 'response');
  }),
  got: sent(() => got(origin, { headers, retry: { limit: 0 } })),
  superagent: sent(() => superagent.get(origin).set(headers)),
  ws: sent(() => once(new WebSocket(origin, { headers }), 'unexpected-response')),
  fetch: sent(() => fetch(origin, { headers })),
  'fetch, spread': sent(() => fetch(origin, { headers: { ...headers, Accept: 'a' } })),
  undici: sent(() => undici.request(origin, { headers })),
  axios: sent(() => axios.get(origin, { headers, proxy: false })),
  'axios, with two spellings': sent(() =>
    axios.get(origin, { headers: HeaderMap.parse('X-Tag: one\nx-tag: two'), proxy: false }),
  ),
  ky: sent(() => ky(origin, { headers })),
  'node-fetch': sent(() => nodeFetch(origin, { headers })),
  "OpenTelemetry's default setter": () => {
    const carrier = new HeaderMap();
    defaultTextMapSetter.set(carrier, 'x-tag', 'one, two');
    return String(carrier);
  },

  URLSearchParams: () => String(new URLSearchParams(query)),
  'querystring.stringify': () => decodeURIComponent(querystring.stringify(query)),
  'qs.stringify': () => decodeURIComponent(qs.stringify(query)),
  'url.format': () => decodeURIComponent(url.format({ query })),
  "got's searchParams": sent(() => got(origin, { searchParams: query })),
  "ky's searchParams": sent(() => ky(origin, { searchParams: query })),
  "axios's params": sent(() => axios.get(origin, { params: query, proxy: false })),
  "superagent's query": sent(() => superagent.get(origin).query(query)),
  "undici's query": sent(() => undici.request(origin, { query })),
};

const ADVICE = /is not a plain object: use /i;

async function outcomeOf(consume) {
  try {
    const text = await consume();
    if (ADVICE.test(text)) return 'sends the advice';
    return /one[^]*two/.test(text) ? 'works' : text.includes('two') ? 'keeps the last' : 'loses';
  } catch (error) {
    return ADVICE.test(error.message) ? 'throws the advice' : `throws ${error.message}`;
  }
}

const outcomes = {};
for (const [name, consume] of Object.entries(CONSUMERS)) outcomes[name] = await outcomeOf(consume);
process.stdout.write(JSON.stringify(outcomes), () => process.exit());
