// The four frameworks behind one face: `create(options, handler)` gives a server that is not listening.
const http = require('node:http');
const { form, queryParser } = require('multidict-native/express');
const { forms } = require('multidict-native/fastify');
const { UploadedFile } = require('multidict-native/forms');

const onExpress =
  (name) =>
  ({ query, ...options }, handler) => {
    const express = require(name);
    const app = express().set('env', 'test');
    if (query) app.set('query parser', queryParser(query));
    app.use(express.json(), form(options), express.json(), express.urlencoded({ extended: false }));
    app.all('/', (req, res, next) => (async () => res.json(await handler(req)))().catch(next));
    return http.createServer(app);
  };

const onFastify = (name) => async (options, handler, settings) => {
  const app = require(name)({ bodyLimit: 1e9, ...settings }).register(forms, options);
  await app.all('/', async (request) => handler(request)).ready();
  return app.server;
};

const FRAMEWORKS = {
  'Express 4': onExpress('express4'),
  'Express 5': onExpress('express'),
  'Fastify 4': onFastify('fastify4'),
  'Fastify 5': onFastify('fastify'),
};

/** A body as JSON can carry it, with each file as its name and size. */
const shown = (body) =>
  JSON.parse(
    JSON.stringify(body ?? null, (_, value) =>
      value instanceof UploadedFile ? `${value.name}:${value.size}` : value,
    ),
  );

/** A POST of these pairs, in which a number stands for a PNG file of that size. */
function posting(...pairs) {
  const body = new FormData();
  for (const [name, value] of pairs) {
    const isFile = typeof value === 'number';
    body.append(
      name,
      isFile ? new File([Buffer.alloc(value)], 'a.png', { type: 'image/png' }) : value,
    );
  }
  return { method: 'POST', body };
}

module.exports = { FRAMEWORKS, posting, shown };
