// Seeded requests of every shape, to applications of every shape. Whatever the two are, the handler gets
// exactly the files that were sent or the request is a 4xx, and no temporary file outlives the answer.
// An uncaught error fails the test by way of Jest.
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const os = require('node:os');
const path = require('node:path');
const fc = require('fast-check');
const morgan = require('morgan');
const { form } = require('multidict-native/express');
const { forms } = require('multidict-native/fastify');
const { filesOf, UploadedFile } = require('multidict-native/forms');
const { body, MULTIPART, part, URLENCODED } = require('../forms/support');
const { listen } = require('../../support/servers');
const { emptied, FASTIFIES } = require('./support');

/** Each rule's name, and the names that it matches. */
const MATCHES = {
  a: ['a'],
  'p[]': ['p[]', 'p[0]', 'p[1]'],
  'r[][f]': ['r[][f]', 'r[0][f]'],
};
const FORGED = ['a[path]', 'p[0][path]', 'r[0][f][path]'];
const OTHERS = ['t', 'r[][n]', 'isAdmin', '$ne'];

const mostly = (usual, rare, weight = 5) => fc.oneof({ arbitrary: usual, weight }, rare);
const oneOf = (...values) => fc.constantFrom(...values);

const rule = fc.record({ required: oneOf(false, false, true), maxFiles: oneOf(undefined, 1, 2) });
const rules = fc.record(Object.fromEntries(Object.keys(MATCHES).map((name) => [name, rule])), {
  requiredKeys: ['a'],
});
const input = mostly(
  fc.record({
    name: oneOf(...Object.values(MATCHES).flat()),
    kind: oneOf('file', 'file', 'file', 'empty', 'text'),
  }),
  fc.record({ name: oneOf(...FORGED, ...OTHERS), kind: oneOf('text', 'text', 'text', 'file') }),
  2,
);
const scenario = fc.record({
  files: rules,
  shape: fc.record({ nest: fc.boolean(), lists: oneOf(undefined, ['t'], ['a', 'p']) }),
  before: fc.subarray(['logger', 'json', 'urlencoded', 'form', 'sanitiser']),
  hasAsyncFilter: fc.boolean(),
  type: mostly(fc.constant('multipart'), oneOf('urlencoded', 'json', 'none'), 2),
  inputs: fc.array(input, { maxLength: 4 }),
  leaves: mostly(fc.constant('never'), oneOf('while sending', 'while the handler waits'), 2),
});

const contentOf = (at) => `file ${at} `.repeat(at === 1 ? 10_000 : 1);

function encode({ type, inputs }) {
  if (type === 'none') return [{}, ''];
  const pairs = inputs.map(({ name }) => [name, '/x']);
  if (type === 'urlencoded')
    return [{ 'content-type': URLENCODED }, `${new URLSearchParams(pairs)}`];
  if (type === 'json') {
    const object = require('qs').parse(`${new URLSearchParams(pairs)}`);
    return [{ 'content-type': 'application/json' }, JSON.stringify(object)];
  }
  const parts = inputs.map(({ name, kind }, at) => {
    if (kind === 'text') return part(`name="${name}"`, '/x');
    if (kind === 'empty') return part(`name="${name}"; filename=""`, '');
    return part(`name="${name}"; filename="${at}"`, contentOf(at));
  });
  return [{ 'content-type': MULTIPART }, body(...parts)];
}

/** The content that each rule must give; `undefined` if the request breaks the rules. */
function expectedOf({ files, type, inputs }) {
  const sent = inputs.flatMap(({ name, kind }, at) =>
    type === 'multipart' && kind === 'file' ? [{ name, content: contentOf(at) }] : [],
  );
  const expected = {};
  for (const [name, { required, maxFiles = Infinity }] of Object.entries(files)) {
    const own = sent.filter((one) => MATCHES[name].includes(one.name)).map((one) => one.content);
    if (own.length > maxFiles || (required && own.length === 0)) return undefined;
    expected[name] = own;
  }
  return Object.values(expected).flat().length === sent.length ? expected : undefined;
}

/** Whether the names alone can be a reason to refuse: by forging an object, or by giving a name two shapes. */
const mayBeRefused = ({ shape, before, type, inputs }) =>
  (shape.nest || type === 'json' || (type === 'urlencoded' && before.includes('urlencoded'))) &&
  inputs.some(({ name }) => name.includes('['));

function onExpress(name) {
  const express = require(name);
  return (options, { before, shape }, handle, done) => {
    const app = express().set('env', 'test');
    const middleware = {
      logger: morgan((_, req) => JSON.stringify([req.query, req.body]), { stream: { write() {} } }),
      json: express.json(),
      urlencoded: express.urlencoded({ extended: true }),
      form: form({ ...shape, only: 'urlencoded' }),
      sanitiser(req, res, next) {
        require('express-mongo-sanitize').sanitize(req.body ?? {});
        next();
      },
    };
    for (const one of before) app.use(middleware[one]);
    app.post('/', form(options), (req, res, next) => {
      handle(req, res).then((result) => done({ result }, res.json(result)), next);
    });
    // eslint-disable-next-line no-unused-vars -- Express counts the parameters
    app.use((error, req, res, next) => done({ error }, res.status(error.status ?? 500).end()));
    return http.createServer(app);
  };
}

const onFastify =
  (name) =>
  async (options, { before }, handle, done) => {
    const logger = before.includes('logger') && { stream: { write() {} } };
    const app = require(name)({ logger });
    // The installed version of it is for Fastify 5.
    if (before.includes('urlencoded') && name === 'fastify')
      app.register(require('@fastify/formbody'));
    if (before.includes('form')) app.register(forms, { only: 'urlencoded' });
    if (before.includes('sanitiser'))
      app.addHook('preValidation', async (request) => void delete request.body?.isAdmin);
    app.setErrorHandler((error, _, reply) =>
      done({ error }, reply.code(error.statusCode ?? 500).send()),
    );
    app.register(async (scope) => {
      await scope.register(forms);
      scope.post('/', { config: { form: options } }, async (request, reply) => {
        const result = await handle(request, reply.raw);
        done({ result });
        return result;
      });
    });
    return (await app.ready()).server;
  };

/** Every value in `body` where a handler would look for a file. */
function inPlaceOfFiles({ a, p, r } = {}, files) {
  const elements = (value) => (typeof value === 'object' ? Object.values(value) : []);
  const found = {
    a: [a],
    'p[]': p instanceof UploadedFile ? [] : elements(p),
    'r[][f]': elements(r).map((row) => row.f),
  };
  return Object.keys(files).flatMap((name) => found[name].flat(Infinity));
}

async function run(create, given, uploadDir) {
  const { files, shape, leaves } = given;
  let [client, done] = [];
  const ended = new Promise((resolve) => (done = resolve));
  async function handle(req, res) {
    if (leaves === 'while the handler waits')
      await Promise.all([once(res, 'close'), client.destroy()]);
    const result = {};
    for (const [name, found] of Object.entries(filesOf(req, files)))
      result[name] = await Promise.all([found ?? []].flat().map((file) => file.text()));
    for (const value of inPlaceOfFiles(req.body, files))
      expect(typeof value !== 'object' || value instanceof UploadedFile).toBe(true);
    return result;
  }
  const filter = given.hasAsyncFilter ? async () => true : undefined;
  const server = await create({ ...shape, files, filter, uploadDir }, given, handle, done);
  const [headers, text] = encode(given);
  const isCut = leaves === 'while sending' && text.length > 1;
  headers['content-length'] = text.length;
  client = http.request(await listen(server), { method: 'POST', headers, agent: false });
  client.on('error', () => {}).on('response', (answer) => answer.resume());
  if (isCut) {
    client.write(text.slice(0, text.length >> 1));
    server.once('request', () => setImmediate(() => client.destroy()));
  } else {
    client.end(text);
  }
  const outcome = await ended;
  client.destroy();
  server.close();
  return { ...outcome, isCut };
}

test.each([
  ...['express4', 'express'].map((name) => [name, onExpress(name)]),
  ...FASTIFIES.map((name) => [name, onFastify(name)]),
])(
  '%s gives a handler the files that were sent, or a 4xx',
  async (name, create) => {
    const uploadDir = fs.mkdtempSync(path.join(os.tmpdir(), 'generated-test-'));
    const seen = { withFiles: 0, refused: 0 };
    const property = fc.asyncProperty(scenario, async (given) => {
      const { result, error, isCut } = await run(create, given, uploadDir);
      const expected = expectedOf(given);
      if (error === undefined) {
        expect(result).toEqual(expected);
        if (Object.values(result).flat().length > 0) seen.withFiles++;
      } else if (error.code === 'ERR_MULTIDICT_FORM_CONSUMED' && !isCut) {
        // The one fault that is the application's: a shape that express.urlencoded() has made impossible.
        expect([given.type, given.before.includes('urlencoded'), error.message]).toEqual([
          'urlencoded',
          true,
          expect.stringMatching(/cannot apply/),
        ]);
      } else {
        if (!(error.statusCode >= 400 && error.statusCode < 500)) throw error;
        expect(expected === undefined || isCut || mayBeRefused(given)).toBe(true);
        seen.refused++;
      }
      expect(await emptied(uploadDir)).toEqual([]);
    });
    await fc.assert(property, { seed: 7578, numRuns: Number(process.env.GENERATED_RUNS ?? 150) });
    fs.rmdirSync(uploadDir);
    expect(Math.min(seen.withFiles, seen.refused)).toBeGreaterThan(5);
  },
  300_000,
);
