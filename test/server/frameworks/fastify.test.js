const { once } = require('node:events');
const http2 = require('node:http2');
const zlib = require('node:zlib');
const { forms } = require('multidict-native/fastify');
const { readParts } = require('multidict-native/forms');
const { body, MULTIPART, part, URLENCODED } = require('../forms/support');
const { exchange2 } = require('../../support/loopback');
const { listen } = require('../../support/servers');
const { FASTIFIES, shown } = require('./support');

const echo = async (request) => shown(request.body);
const upload = (size) => body(part('name=f; filename=x', 'x'.repeat(size)));

describe.each(FASTIFIES)('%s', (name) => {
  const Fastify = require(name);
  async function post(app, url, payload, headers) {
    const type = payload.includes('--XX') ? MULTIPART : URLENCODED;
    const answer = await app.inject({
      method: 'POST',
      url,
      payload,
      headers: { 'content-type': type, ...headers },
    });
    return answer.statusCode === 200 ? answer.json() : answer.statusCode;
  }

  test('a schema checks the body and the query', async () => {
    const object = (properties) => ({
      type: 'object',
      properties,
      required: Object.keys(properties),
    });
    const schema = {
      body: object({ user: object({ age: { type: 'integer' } }) }),
      querystring: object({ id: { type: 'array', items: { type: 'integer' } } }),
    };
    const app = Fastify().register(forms, { nest: true, query: { nest: true } });
    app.post('/', { schema }, async (request) => [request.body, request.query]);
    expect(await post(app, '/?id[]=1', 'user[age]=7')).toEqual([{ user: { age: 7 } }, { id: [1] }]);
    expect(await post(app, '/?id[]=1', body(part('name="user[age]"', 'old')))).toBe(400);
  });

  test("a route's bodyLimit bounds the body as sent and as decoded", async () => {
    const app = Fastify()
      .register(forms)
      .post('/', { bodyLimit: 2e6 }, echo)
      .post('/default', echo);
    expect(await post(app, '/', upload(1.5e6))).toEqual({ f: 'x:1500000' });
    expect([await post(app, '/', upload(3e6)), await post(app, '/default', upload(1.5e6))]).toEqual(
      [413, 413],
    );
    const headers = { 'content-type': MULTIPART, 'content-encoding': 'gzip' };
    expect(await post(app, '/', zlib.gzipSync(upload(3e6)), headers)).toBe(413);
  });

  test('a route, and an inner registration, override what is outside them', async () => {
    const app = Fastify().register(forms, { files: {}, nest: true, maxDepth: 1, maxFields: 1 });
    app
      .post('/', echo)
      .post('/route', { config: { form: { files: { f: {} }, nest: false } } }, echo);
    app.register(
      async (inner) =>
        void inner.register(forms, { files: { f: { maxBytesPerFile: 1 } } }).post('/inner', echo),
    );
    const results = [];
    for (const url of ['/', '/route', '/inner']) {
      for (const payload of [upload(1), upload(2), 'a[b]=1', 'a&b'])
        results.push(await post(app, url, payload));
    }
    expect(results).toEqual([
      ...[400, 400, { a: { b: '1' } }, 413],
      ...[{ f: 'x:1' }, { f: 'x:2' }, { 'a[b]': '1' }, 413],
      ...[{ f: 'x:1' }, 413, { a: { b: '1' } }, 413],
    ]);
  });

  test('it stays within the plugin that registers it, and may be registered twice', async () => {
    const app = Fastify().post('/outer', echo);
    app.register(
      async (inner) =>
        void inner.register(forms, { maxFields: 1 }).register(forms, { files: {} }).post('/', echo),
    );
    const sent = [
      ['/', 'a=1'],
      ['/', 'a&b'],
      ['/', upload(1)],
      ['/outer', 'a=1'],
      ['/absent', 'a=1'],
    ];
    expect(await Promise.all(sent.map((one) => post(app, ...one)))).toEqual([
      { a: '1' },
      413,
      400,
      415,
      404,
    ]);
  });

  test('a bad option of a route fails the start', async () => {
    const app = await Fastify().register(forms);
    expect(() => app.post('/', { config: { form: { fileSize: 1 } } }, echo)).toThrow(
      'no option "fileSize"',
    );
  });

  test('form: false leaves the body to readParts', async () => {
    const app = Fastify()
      .register(forms)
      .post('/', { config: { form: false } }, async ({ raw }) => {
        for await (const one of readParts(raw)) return [await one.text()];
      });
    expect(await post(app, '/', upload(2))).toEqual(['xx']);
  });

  test('it reads what a preParsing hook has decoded', async () => {
    const app = Fastify().register(forms).post('/', echo);
    app.addHook('preParsing', async (request, reply, payload) =>
      Object.assign(payload.pipe(zlib.createGunzip()), { receivedEncodedLength: 0 }),
    );
    expect(await post(app, '/', zlib.gzipSync('a=1'), { 'content-encoding': 'gzip' })).toEqual({
      a: '1',
    });
  });

  describe('over HTTP/2', () => {
    async function start() {
      const app = Fastify({ http2: true, bodyLimit: 1e9 }).register(forms, {
        maxFileBytes: 1000,
        query: {},
      });
      await app.post('/', echo).ready();
      return listen(app.server);
    }
    const HEAD = { ':method': 'POST', 'content-type': MULTIPART };

    test('it reads a form, and answers a query of 10,001 fields', async () => {
      const url = await start();
      expect((await exchange2(url, HEAD, upload(2))).body).toBe('{"f":"x:2"}');
      const { object } = await exchange2(
        url,
        { ...HEAD, ':path': `/?${'a&'.repeat(10_001)}` },
        upload(2),
      );
      expect(object[':status']).toBe(413);
    });

    test('a client that never stops gets its 413, and loses only that stream', async () => {
      const session = http2.connect(await start());
      const stream = session
        .request(HEAD)
        .on('error', () => {})
        .resume();
      const answer = once(stream, 'response');
      stream.write(upload(2000).slice(0, -10));
      const aborted = once(stream, 'aborted');
      let sent = 0;
      for (; sent < 200 && !stream.closed; sent++) {
        await Promise.race([
          aborted,
          new Promise((done) => stream.write(Buffer.alloc(1 << 20), done)),
        ]);
      }
      const [next] = await once(session.request(HEAD).end(upload(1)), 'response');
      session.destroy();
      expect([(await answer)[0][':status'], sent < 20, next[':status']]).toEqual([413, true, 200]);
    });
  });
});
