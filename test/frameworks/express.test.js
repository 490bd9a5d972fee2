const { form } = require('multidict-native/express');
const supertest = require('supertest');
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

  test('form itself is no middleware', async () => {
    expect((await send(form).expect(500)).body[1]).toContain('app.use(form())');
  });
});
