const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const os = require('node:os');
const path = require('node:path');
const { inspect } = require('node:util');
const morgan = require('morgan');
const { form, query, queryParser } = require('multidict-native/express');
const supertest = require('supertest');
const { MULTIPART, part } = require('../forms/support');
const { listen } = require('../../support/servers');
const { shown } = require('./support');

describe.each(['express4', 'express'])('%s', (name) => {
  const express = require(name);
  function send(...middleware) {
    const app = express().post('/', ...middleware, (req, res) =>
      res.json([shown(req.body), req.form.files.size]),
    );
    app.use((error, req, res, next) =>
      res.headersSent
        ? next(error)
        : res.status(error.status ?? 500).json([error.field, error.message]),
    );
    return supertest(app).post('/').field('u[n]', 'ann').attach('f', Buffer.from('abc'), 'a.png');
  }

  test('a second form() reads nothing, and gives its own shape', () =>
    send(form(), form({ nest: true })).expect([{ u: { n: 'ann' }, f: 'a.png:3' }, 1]));

  test("a second one's filter skips files", () =>
    send(form(), form({ filter: () => false })).expect([{ 'u[n]': 'ann' }, 0]));

  test.each([
    [{ files: {} }, 400, 'f'],
    [{ files: { f: { types: ['text/*'] } } }, 415, 'f'],
    [{ files: { f: { maxFiles: 0 } } }, 413, 'f'],
    [{ files: { f: {}, g: { required: true } } }, 400, 'g'],
    [{ files: { f: {}, u: {} }, nest: true }, 400, 'u'],
    [{ maxBytesPerFile: 2 }, 413, 'f'],
    [{ maxFileBytes: 2 }, 413, 'f'],
    [{ maxFiles: 0 }, 413, 'f'],
    [{ maxFields: 0 }, 413, 'u[n]'],
    [{ maxBytes: 6 }, 413, 'u[n]'],
    [{ encoding: 'gbk' }, 500, null],
    [{ uploadDir: '.' }, 500, null],
    [{ maxHeaderBytes: 10 }, 500, null],
  ])("a second one's %j is not skipped", async (options, status, field) => {
    const { body } = await send(form(), form(options)).expect(status);
    expect(body[0]).toBe(field);
  });

  test('a body that another parser has read is an error that says so', async () => {
    const { body } = await send(express.raw({ type: '*/*' }), form()).expect(500);
    expect(body[1]).toContain('another body parser');
  });

  test('a body parser after form() leaves its body alone', () =>
    send(form(), express.raw({ type: '*/*' })).expect([{ 'u[n]': 'ann', f: 'a.png:3' }, 1]));

  describe('after middleware has edited the body', () => {
    const edit = (req, res, next) => (delete req.body['u[n]'], next());
    const shared = form();

    test('a second form() of the same shape leaves it alone', async () => {
      await send(form(), edit, form({ files: { f: {} } })).expect([{ f: 'a.png:3' }, 1]);
      await send(shared, edit, shared).expect([{ f: 'a.png:3' }, 1]);
      await send(form(), edit, form({ filter: async () => false })).expect([{}, 0]);
    });

    test.each([{ nest: true }, { lists: ['f'] }])('one with %j is an error', (options) =>
      send(form(), edit, form(options)).expect(500, /has been edited/),
    );
  });

  /** An application that answers with `req.body` and `req.query`, or with its error. */
  function appOf(...middleware) {
    const app = express().use(...middleware, (req, res) => res.json([shown(req.body), req.query]));
    // eslint-disable-next-line no-unused-vars -- Express counts the parameters
    return app.use((error, req, res, next) => res.status(error.status ?? 500).json(error.message));
  }

  describe('after an app-wide express.urlencoded()', () => {
    const post = (extended, options, text) =>
      supertest(appOf(express.urlencoded({ extended }), form(options)))
        .post('/')
        .type('form')
        .send(text);
    const files = { avatar: {} };

    test.each([
      [false, { files }, 'avatar=a&b[c]=1', { avatar: 'a', 'b[c]': '1' }],
      [true, { files }, 'b[c]=1', { b: { c: '1' } }],
      [true, { files, nest: true, lists: ['t'] }, 'b[c]=1&t[]=2', { b: { c: '1' }, t: ['2'] }],
      [
        false,
        { lists: ['t'], maxFields: 2, maxBytes: 7, encoding: 'utf8' },
        't=1&t=2',
        { t: ['1', '2'] },
      ],
    ])('(extended: %s) %j leaves %s as it was parsed', (extended, options, text, expected) =>
      post(extended, options, text).expect(200, [expected, {}]),
    );

    test.each([
      [true, { files }, 'avatar[path]=/x', 400, /place of a file/],
      [false, { files, nest: true }, 'avatar[path]=/x', 400, /place of a file/],
      [false, { files: { avatar: { required: true } } }, 'avatar=a', 400, /enctype/],
      [false, { maxFields: 1 }, 'a=1&a=2', 413, /too many fields/],
      [false, { maxBytes: 2 }, 'a=1', 413, /too much text/],
      [true, { nest: true, maxDepth: 1 }, 'a[b][c]=1', 413, /too deeply/],
      [false, { nest: true }, 'a[b]=1', 500, /nest cannot apply/],
      [true, { nest: false }, 'a[b]=1', 500, /nest: false cannot apply/],
      [false, { lists: ['t'] }, 't=1', 500, /lists cannot apply/],
      [false, { encoding: 'gbk' }, 't=1', 500, /encoding cannot apply/],
    ])('(extended: %s) %j answers %s with %i', (extended, options, text, status, message) =>
      post(extended, options, text).expect(status, message),
    );

    test('a body that something else has used up is not taken for an empty form', () => {
      const drain = (req, res, next) => req.resume().on('end', next);
      const agent = supertest(appOf(express.json(), drain, form()));
      return agent
        .post('/')
        .type('form')
        .send('a=1')
        .expect(500, /consumed/);
    });
  });

  test("an app-wide only: 'urlencoded' leaves an upload to its route's options", () =>
    send(form({ only: 'urlencoded', files: {} }), form({ nest: true, encoding: 'gbk' })).expect([
      { u: { n: 'ann' }, f: 'a.png:3' },
      1,
    ]));

  describe('query()', () => {
    test('gives one 400, although a logger reads req.query after the answer', async () => {
      let write;
      const line = new Promise((resolve) => (write = resolve));
      const logger = morgan((_, req, res) => `${res.statusCode} ${typeof req.query}`, {
        stream: { write },
      });
      await supertest(appOf(logger, query({ nest: true })))
        .get('/?a=1&a[b]=2')
        .expect(400);
      expect(await line).toBe('400 object\n');
    });

    test("keeps a sanitiser's edits", async () => {
      const start = [query({ nest: true }), require('express-mongo-sanitize')()];
      const get = (...more) => supertest(appOf(...start, ...more)).get('/?a[$ne]=1&a[b]=2');
      for (const more of [[], [query({ nest: true })]])
        expect((await get(...more)).body[1]).toEqual({ a: { b: '2' } });
      await get(query()).expect(500, /has been edited/);
    });

    test('a second one gives its own shape', () =>
      supertest(appOf(query(), query({ lists: ['a'] })))
        .get('/?a=1')
        .expect([null, { a: ['1'] }]));

    test('must be called, and refuses an unknown option', async () => {
      await supertest(appOf(query))
        .get('/')
        .expect(500, /app.use\(query\(\)\)/);
      expect(() => query({ depth: 1 })).toThrow('no option "depth"');
    });
  });

  test('queryParser still parses', () => {
    const app = express().set('query parser', queryParser({ nest: true }));
    return supertest(app.use((req, res) => res.json(req.query)))
      .get('/?a[b]=1')
      .expect({ a: { b: '1' } });
  });

  /** Starts an upload that does not end. Gives what the error handler gets. */
  async function unfinished(options, onRequest) {
    const app = express().set('env', 'test');
    const failed = new Promise((resolve) =>
      app.use(form(options), (error, req, res, next) => {
        resolve({ error, req, res, complete: req.complete });
        next(error);
      }),
    );
    const server = http.createServer(app);
    const client = http.request(await listen(server), {
      method: 'POST',
      headers: { 'content-type': MULTIPART },
    });
    client.on('error', () => {}).write(part('name=f; filename=f', 'x'.repeat(100)));
    server.on('request', () => onRequest?.(client));
    return failed;
  }

  test('a request that was cut is not complete', async () => {
    const { complete, error } = await unfinished({}, (client) => client.destroy());
    expect([complete, error.code]).toEqual([false, 'ERR_MULTIDICT_TRUNCATED']);
  });

  test('nor is one that was refused, once it is answered; its error has the advice', async () => {
    const { error, req, res } = await unfinished({ maxFiles: 0 });
    if (!res.headersSent) await once(res, 'finish');
    expect([req.complete, error.option]).toEqual([false, 'maxFiles']);
    expect(inspect(error)).toContain('raise maxFiles');
  });

  test('a directory that has gone is not named to the client', async () => {
    const uploadDir = fs.mkdtempSync(path.join(os.tmpdir(), 'express-test-'));
    const middleware = form({ uploadDir });
    fs.rmdirSync(uploadDir);
    await send(middleware).expect(500, [null, 'The upload could not be stored']);
  });

  test('form itself is no middleware', async () => {
    expect((await send(form).expect(500)).body[1]).toContain('app.use(form())');
  });
});
