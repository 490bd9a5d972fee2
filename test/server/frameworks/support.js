// The four frameworks behind one face: `create(options, handler)` gives a server that is not listening.
const fs = require('node:fs');
const http = require('node:http');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { form, query } = require('multidict-native/express');
const { forms } = require('multidict-native/fastify');
const { UploadedFile } = require('multidict-native/forms');

const onExpress =
  (name) =>
  ({ query: queryOptions, ...options }, handler) => {
    const express = require(name);
    const app = express().set('env', 'test');
    if (queryOptions) app.use(query(queryOptions));
    app.use(express.json(), form(options), express.json(), express.urlencoded({ extended: false }));
    app.all('/', (req, res, next) => (async () => res.json(await handler(req, res)))().catch(next));
    return http.createServer(app);
  };

const onFastify = (name) => async (options, handler, settings) => {
  const app = require(name)({ bodyLimit: 1e9, ...settings }).register(forms, options);
  await app.all('/', async (request, reply) => handler(request, reply.raw)).ready();
  return app.server;
};

/** The modules of Fastify to test. test/server/matrix/old-fastify.js names old versions instead. */
const FASTIFIES = process.env.FASTIFY_MODULES?.split(path.delimiter) ?? ['fastify4', 'fastify'];

const FRAMEWORKS = {
  'Express 4': onExpress('express4'),
  'Express 5': onExpress('express'),
  ...Object.fromEntries(
    FASTIFIES.map((name) => [
      `Fastify ${require(`${name}/package.json`).version}`,
      onFastify(name),
    ]),
  ),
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

/** Waits until a folder is empty, which no event announces. Gives what is still there after two seconds. */
async function emptied(folder) {
  for (let tries = 0; tries < 500 && fs.readdirSync(folder).length > 0; tries++) await sleep(4);
  return fs.readdirSync(folder);
}

module.exports = { emptied, FASTIFIES, FRAMEWORKS, posting, shown };
