// The plugin among Fastify's other plugins, its schemas and its settings.
const { once } = require('node:events');
const fs = require('node:fs');
const http2 = require('node:http2');
const os = require('node:os');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { forms } = require('multidict-native/fastify');
const { readParts, UploadedFile } = require('multidict-native/forms');
const { body, MULTIPART, part, URLENCODED } = require('../forms/support');
const { listen } = require('../support/servers');
const { emptied, FASTIFIES, shown } = require('./support');

const echo = async (request) => shown(request.body);
const file = (name, content = 'abc') => part(`name="${name}"; filename=x`, content);
const BINARY = { type: 'string', format: 'binary' };
const object = (properties) => ({ type: 'object', properties });

async function post(app, payload, url = '/') {
  const headers = { 'content-type': payload.includes('--XX') ? MULTIPART : URLENCODED };
  const answer = await app.inject({ method: 'POST', url, payload, headers });
  return answer.statusCode === 200 ? answer.json() : answer.statusCode;
}

describe('beside the plugins of Fastify 5', () => {
  const Fastify = require('fastify');
  const [formbody, multipart] = [require('@fastify/formbody'), require('@fastify/multipart')];
  const theirs = async (request) => [
    request.isMultipart() ? (await request.file()).filename : request.body,
  ];

  test('it takes over in its scope, and those within it', async () => {
    const app = Fastify().register(formbody).register(multipart).post('/outer', theirs);
    app.register(async (scope) => {
      await scope.register(forms, { nest: true });
      scope.post('/', echo).register(async (inner) => void inner.post('/inner', echo));
    });
    for (const url of ['/', '/inner']) {
      expect(await post(app, 'a[b]=1', url)).toEqual({ a: { b: '1' } });
      expect(await post(app, body(file('a[b]')), url)).toEqual({ a: { b: 'x:3' } });
    }
    expect(await post(app, 'a[b]=1', '/outer')).toEqual([{ 'a[b]': '1' }]);
    expect(await post(app, body(file('f')), '/outer')).toEqual(['x']);
  });

  test.each(['before', 'after'])(
    'only leaves uploads to a plugin that comes %s it',
    async (order) => {
      const plugins = [[multipart], [forms, { only: 'urlencoded', nest: true }]];
      const app = Fastify();
      for (const plugin of order === 'before' ? plugins : plugins.reverse())
        await app.register(...plugin);
      app.post('/', theirs).post('/ruled', { config: { form: { files: { f: {} } } } }, echo);
      expect([await post(app, 'a[b]=1'), await post(app, body(file('f')))]).toEqual([
        [{ a: { b: '1' } }],
        ['x'],
      ]);
      // The rules cannot hold there, and are not ignored.
      expect(await post(app, body(file('g')), '/ruled')).toBe(500);
    },
  );

  test('an application can still give urlencoded bodies to @fastify/formbody', async () => {
    const app = await Fastify().register(forms, { nest: true });
    app.removeContentTypeParser(URLENCODED);
    expect(await post(app.register(formbody).post('/', echo), 'a[b]=1')).toEqual({ 'a[b]': '1' });
  });

  test('@fastify/swagger publishes a binary schema as it was written', async () => {
    const app = Fastify();
    await app.register(require('@fastify/swagger'), { openapi: {} }).register(forms);
    app.post(
      '/',
      { schema: { consumes: ['multipart/form-data'], body: object({ f: BINARY }) } },
      echo,
    );
    expect(await post(app, body(file('f')))).toEqual({ f: 'x:3' });
    const { content } = app.swagger().paths['/'].post.requestBody;
    expect(content['multipart/form-data'].schema).toEqual(
      object({ f: { type: 'string', format: 'binary' } }),
    );
  });

  test.each(['#upload', 'upload'])('a binary schema is found by its $id %s', async ($id) => {
    const schema = { ...object({ f: { $ref: $id } }), definitions: { any: { $id, ...BINARY } } };
    const app = Fastify()
      .register(forms)
      .post('/', { schema: { body: schema } }, echo);
    expect(await post(app, body(file('f')))).toEqual({ f: 'x:3' });
  });

  test('a schema may be given for each content type', async () => {
    const schema = {
      body: { content: { 'multipart/form-data': { schema: object({ f: BINARY }) } } },
    };
    const app = Fastify().register(forms).post('/', { schema }, echo);
    expect(await post(app, body(file('f')))).toEqual({ f: 'x:3' });
  });
});

describe.each(FASTIFIES)('%s', (name) => {
  const Fastify = require(name);

  describe.each([true, false])('with register awaited: %s', (isAwaited) => {
    async function start(schema, options) {
      const app = Fastify().addSchema({ $id: 'file', ...BINARY });
      app.addSchema({
        $id: 'shared',
        definitions: { files: { type: 'array', items: { $ref: 'file#' } } },
      });
      app.register(forms, { nest: true });
      if (isAwaited) await app.after();
      return app.post('/', { schema: { body: schema }, ...options }, echo);
    }

    test.each([
      [
        { ...object({ f: BINARY }), required: ['f'], additionalProperties: false },
        ['f'],
        { f: 'x:3' },
      ],
      [object({ f: { type: 'array', items: BINARY } }), ['f', 'f'], { f: ['x:3', 'x:3'] }],
      [object({ f: { type: 'array', items: BINARY } }), ['f'], { f: ['x:3'] }],
      [object({ f: { type: 'array', items: BINARY, maxItems: 1 } }), ['f', 'f'], 400],
      [object({ u: object({ f: { $ref: 'file#' } }) }), ['u[f]'], { u: { f: 'x:3' } }],
      [object({ f: { $ref: 'shared#/definitions/files' } }), ['f[]'], { f: ['x:3'] }],
      [
        { ...object({ f: { $ref: '#/definitions/f' } }), definitions: { f: BINARY } },
        ['f'],
        { f: 'x:3' },
      ],
      [
        { type: 'object', allOf: [object({ f: { anyOf: [{ type: 'null' }, BINARY] } })] },
        ['f'],
        { f: 'x:3' },
      ],
      [{ type: 'object', additionalProperties: BINARY }, ['any'], { any: 'x:3' }],
      [{ type: 'object', patternProperties: { '^f': BINARY } }, ['f1'], { f1: 'x:3' }],
      [object({ f: object({ size: { type: 'number', maximum: 3 } }) }), ['f'], { f: 'x:3' }],
      [object({ f: { type: 'string' } }), ['f'], 400],
      [object({ f: BINARY }), ['f', 'f'], 400],
    ])('the schema %j and the files %j give %j', async (schema, names, expected) => {
      expect(await post(await start(schema), body(...names.map((one) => file(one))))).toEqual(
        expected,
      );
    });

    test('the error handler sees the file too', async () => {
      const errorHandler = (error, request, reply) =>
        reply.code(200).send([request.body.f instanceof UploadedFile]);
      const app = await start({ ...object({ f: BINARY }), required: ['g'] }, { errorHandler });
      expect(await post(app, body(file('f')))).toEqual([true]);
    });
  });

  test("the application's hooks see the file on both sides of validation", async () => {
    const seen = [];
    const look = async (request) => void seen.push(request.body.f instanceof UploadedFile);
    const app = await Fastify().register(forms);
    app.addHook('preValidation', look).addHook('preHandler', look);
    app.post('/', { schema: { body: object({ f: BINARY }) }, preValidation: look }, echo);
    await post(app, body(file('f')));
    expect(seen).toEqual([true, true, true]);
  });

  test.each([
    ['onProtoPoisoning', false, '__proto__', '{"__proto__":"1","a":"2"}'],
    ['onProtoPoisoning', true, 'u[__proto__][x]', 400],
    [
      'onConstructorPoisoning',
      true,
      'constructor[prototype][x]',
      '{"constructor":{"prototype":{"x":"1"}},"a":"2"}',
    ],
  ])('%s holds (nest: %s) for %s', async (setting, nest, key, whenIgnored) => {
    const results = [];
    for (const action of [undefined, 'remove', 'ignore']) {
      const app = Fastify(action && { [setting]: action }).register(forms, { nest });
      app.post('/', async (request) => [JSON.stringify(request.body)]);
      const [urlencoded, parts] = [
        `${key}=1&a=2`,
        body(part(`name="${key}"`, '1'), part('name=a', '2')),
      ];
      results.push([await post(app, urlencoded), await post(app, parts)].flat());
    }
    expect(results).toEqual([400, '{"a":"2"}', whenIgnored].map((result) => [result, result]));
  });

  test("a route's files undo an inherited only: 'urlencoded'", async () => {
    const app = Fastify().register(forms, { only: 'urlencoded' });
    app.post('/', { config: { form: { files: { f: {} } } } }, echo);
    expect([await post(app, body(file('f'))), await post(app, body(file('g')))]).toEqual([
      { f: 'x:3' },
      400,
    ]);
  });

  test('a change to status is the answer', async () => {
    const app = Fastify().register(forms);
    app.post('/', { config: { form: false } }, ({ raw }) =>
      readParts(raw, { maxFiles: 0 })
        .next()
        .catch((error) => Promise.reject(Object.assign(error, { status: 422 }))),
    );
    expect(await post(app, body(file('f')))).toBe(422);
  });

  test('after readParts has refused an upload, the connection and close() go on', async () => {
    const app = Fastify().register(forms);
    app.post('/', { config: { form: false } }, async ({ raw }) => {
      for await (const one of readParts(raw, { maxFileBytes: 10 })) await one.bytes();
      return [];
    });
    const pool = new (require('undici').Client)(await app.listen({ port: 0, host: '127.0.0.1' }));
    const statuses = [];
    for (const size of [600_000, 1]) {
      const headers = { 'content-type': MULTIPART };
      const answer = await pool.request({
        path: '/',
        method: 'POST',
        headers,
        body: body(file('f', 'x'.repeat(size))),
      });
      await answer.body.dump();
      statuses.push(answer.statusCode);
    }
    await Promise.all([pool.close(), app.close()]);
    expect(statuses).toEqual([413, 200]);
  });

  test('over HTTP/2 too, a file lasts until the answer to a client that has left', async () => {
    const uploadDir = fs.mkdtempSync(path.join(os.tmpdir(), 'fastify-test-'));
    const app = Fastify({ http2: true }).register(forms, { uploadDir });
    const read = new Promise((resolve) =>
      app.post('/', async (request, reply) => {
        session.destroy();
        await once(reply.raw, 'close');
        await sleep(30);
        resolve(await request.body.f.text().catch((error) => error));
        return [];
      }),
    );
    await app.ready();
    const session = http2.connect(await listen(app.server));
    session
      .request({ ':method': 'POST', 'content-type': MULTIPART })
      .on('error', () => {})
      .end(body(file('f')));
    expect([await read, await emptied(uploadDir)]).toEqual(['abc', []]);
    fs.rmdirSync(uploadDir);
  });
});
