// Files that a handler can trust, in Express and in Fastify alike.
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const os = require('node:os');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { filesOf, readParts } = require('multidict-native/forms');
const supertest = require('supertest');
const { body, MULTIPART, part } = require('../forms/support');
const { listen } = require('../../support/servers');
const { emptied, FRAMEWORKS, posting, shown } = require('./support');

const file = (name, filename = 'a.png', content = 'abc') =>
  part(`name="${name}"; filename="${filename}"`, content);
const emptyInput = (name) => file(name, '', '');
const text = (name, value) => part(`name="${name}"`, value);
const echo = (req) => [shown(req.body)];
const AVATAR = { avatar: { required: true, maxFiles: 1 } };

let uploadDir;
beforeEach(() => (uploadDir = fs.mkdtempSync(path.join(os.tmpdir(), 'frameworks-test-'))));
afterEach(async () => {
  jest.restoreAllMocks();
  await emptied(uploadDir);
  // This fails if a file is left.
  fs.rmdirSync(uploadDir);
});

describe.each(Object.entries(FRAMEWORKS))('%s', (_, create) => {
  async function client(options, handler = echo) {
    const agent = supertest(await listen(await create(options, handler)));
    agent.parts = (...parts) =>
      agent
        .post('/')
        .type(MULTIPART)
        .send(body(...parts));
    return agent;
  }

  test('a required file is there, or the request is a 4xx', async () => {
    const agent = await client({ files: AVATAR, uploadDir }, (req) =>
      req.method === 'POST' ? [filesOf(req, AVATAR).avatar.size] : [],
    );
    await agent.parts(file('avatar')).expect(200, '[3]');
    await agent.parts(text('a', '1')).expect(400, /required/);
    await agent.parts(text('avatar', 'hello')).expect(400);
    await agent.parts(emptyInput('avatar')).expect(400);
    await agent.parts(file('avatar'), file('avatar')).expect(413);
    await agent
      .post('/')
      .type('form')
      .send('avatar=hello')
      .expect(400, /enctype/);
    await agent.post('/').send({ avatar: 'hello' }).expect(400);
    await agent.post('/').type('text').send('hello').expect(400);
    for (const method of ['post', 'put', 'delete']) await agent[method]('/').expect(400);
    for (const method of ['get', 'head', 'options']) await agent[method]('/').expect(200);
    await agent.options('/').type('form').send('a=1').expect(200);
  });

  test.each([
    ['avatar', 'avatar[path]', { avatar: { path: '/x' } }],
    ['avatar', 'avatar[][path]', { avatar: [[{ path: '/x' }]] }],
    ['user[avatar]', 'user[avatar][path]', { user: { avatar: {} } }],
    ['user[avatar]', 'user[avatar][7]', { 'user[avatar]': { path: '/x' } }],
    ['photo[]', 'photo[5][path]', { 'photo[0]': { path: '/x' } }],
    ['photo[]', 'photo[path]', { photo: [{ path: '/x' }] }],
    ['p[][photo]', 'p[0][photo][path]', { p: [{}, { photo: { path: '/x' } }] }],
  ])('under the rule %s, an object made by %s or by JSON is a 400', async (rule, name, json) => {
    const agent = await client({ nest: true, files: { [rule]: {} } });
    await agent
      .post('/')
      .type('form')
      .send(`${name}=/x`)
      .expect(400, /place of a file/);
    await agent.parts(text(name, '/x')).expect(400);
    await agent.post('/').send(json).expect(400);
    await agent.parts(text(rule, 'plain'), text('other[path]', '/x')).expect(200);
    await agent
      .post('/')
      .send({ [rule]: 'plain', other: { path: '/x' } })
      .expect(200);
  });

  test('one rule may lie within another', async () => {
    const agent = await client({ nest: true, files: { doc: {}, 'doc[thumb]': {} } });
    await agent.parts(file('doc[thumb]')).expect([{ doc: { thumb: 'a.png:3' } }]);
    await agent.parts(file('doc[thumb]'), text('doc[path]', '/x')).expect(400);
  });

  test.each([
    ['left empty', emptyInput('p[][photo]')],
    ['skipped by the filter', file('p[][photo]', 'skip')],
  ])('a file input that is %s keeps the next file in its own row', async (_, absent) => {
    const agent = await client({ nest: true, filter: ({ filename }) => filename !== 'skip' });
    const [ann, bob] = [text('p[][name]', 'Ann'), text('p[][name]', 'Bob')];
    const rows = [{ name: 'Ann' }, { photo: 'a.png:3', name: 'Bob' }];
    await agent.parts(absent, ann, file('p[][photo]'), bob).expect([{ p: rows }]);
    await agent.parts(ann, absent, bob, file('p[][photo]')).expect([{ p: rows }]);
    await agent.parts(absent, absent).expect([{}]);
  });

  test('a visitor is told the field and the limit, and the advice stays on the error', async () => {
    const agent = await client({ files: AVATAR, maxBytesPerFile: 3, query: { maxFields: 1 } });
    const told = async (request) => (await request.expect(413)).text.replace(/&quot;|\\"/g, '"');
    const two = await told(agent.parts(file('avatar'), file('avatar')));
    expect(two).toContain('There are too many files: the limit is 1 (field "avatar")');
    expect(two).not.toMatch(/readForm:|raise/);
    expect(await told(agent.parts(file('avatar', 'a', 'abcd')))).toContain('the limit is 3 bytes');
    expect(await told(agent.get('/?a&b'))).toContain('There are too many fields: the limit is 1');
  });

  test('a directory that cannot be used is known at the start', async () => {
    const start = async (options) => create(options, echo);
    const absent = path.join(uploadDir, 'absent');
    await expect(start({ uploadDir: absent })).rejects.toThrow(/uploadDir must be .*ENOENT/);
    await expect(start({ uploadDir: __filename })).rejects.toThrow('ENOTDIR');
    await expect(start({ only: 'json' })).rejects.toThrow('only must be');
    const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
    await start({ tempDir: absent });
    expect(warn.mock.calls.flat().join()).toContain('tempDir must be');
  });

  test('only leaves the other kind to the handler', async () => {
    const agent = await client({ only: 'urlencoded' }, async (req) => {
      if (req.form) return [req.body];
      for await (const one of readParts(req.raw ?? req)) return [await one.text()];
    });
    await agent
      .post('/')
      .type('form')
      .send('a=1')
      .expect([{ a: '1' }]);
    await agent.parts(file('f')).expect(['abc']);
  });

  test('a connection goes on after the handler has given up on a body', async () => {
    const server = await create({ only: 'urlencoded' }, async (req) => {
      if (req.method === 'GET') return [];
      const parts = readParts(req.raw ?? req, { maxFileBytes: 10 });
      return parts
        .next()
        .then(() => parts.next())
        .catch((error) => [error.status]);
    });
    const [url, agent] = [await listen(server), new http.Agent({ keepAlive: true, maxSockets: 1 })];
    const post = http.request(url, {
      agent,
      method: 'POST',
      headers: { 'content-type': MULTIPART },
    });
    post.on('response', (answer) => answer.resume()).end(body(file('f', 'f', 'x'.repeat(600_000))));
    const next = http.get(url, { agent });
    expect([(await once(next, 'response'))[0].statusCode, next.socket]).toEqual([200, post.socket]);
  });

  describe('when the client leaves after its upload', () => {
    /** Gives what the handler returns, which runs once the client has gone. */
    async function leaving(handler) {
      const controller = new AbortController();
      let report;
      const result = new Promise((resolve) => (report = resolve));
      const server = await create({ files: AVATAR, uploadDir }, async (req, res) => {
        controller.abort();
        await once(res, 'close');
        return handler(filesOf(req, AVATAR).avatar, report, res);
      });
      const init = { ...posting(['avatar', 500_000]), signal: controller.signal };
      await fetch(await listen(server), init).catch(() => {});
      return result;
    }

    test('the file lasts until the handler has answered', async () => {
      const saved = path.join(uploadDir, 'saved');
      const outcome = await leaving(async (avatar, report) => {
        // Longer than the first few looks at the response.
        await sleep(50);
        report(await avatar.save(saved).catch((error) => error));
        return [];
      });
      expect([outcome, fs.statSync(saved).size]).toEqual([undefined, 500_000]);
      fs.rmSync(saved);
    });

    test('a file that is piped to the response is an answer', async () => {
      await leaving((avatar, report, res) => new Promise(() => report(avatar.stream().pipe(res))));
      expect(await emptied(uploadDir)).toEqual([]);
    });

    test('a form that gets no answer is disposed of after five minutes', async () => {
      const avatar = await leaving(async (found, report) => {
        jest.useFakeTimers({ doNotFake: ['nextTick', 'setImmediate', 'queueMicrotask'] });
        // The first wait began on the real clock.
        while (jest.getTimerCount() === 0) await sleep(2);
        await sleep(30);
        report(found);
        return new Promise(() => {});
      });
      try {
        jest.advanceTimersByTime(299_000);
        expect(avatar.path).toEqual(expect.any(String));
        jest.advanceTimersByTime(1000);
        expect(avatar.path).toBe(undefined);
      } finally {
        jest.useRealTimers();
      }
    });
  });
});
