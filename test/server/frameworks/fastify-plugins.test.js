// The plugin among Fastify's other plugins, its schemas and its settings.
const { once } = require('node:events');
const fs = require('node:fs');
const http2 = require('node:http2');
const os = require('node:os');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { forms } = require('multidict-native/fastify');
const { filesOf, readParts, UploadedFile } = require('multidict-native/forms');
const { body, MULTIPART, part, URLENCODED } = require('../forms/support');
const { listen } = require('../../support/servers');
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

    test.each([
      [{ maxLength: 1000 }, [0, 1000], [1001, 5000]],
      [{ minLength: 100 }, [100, 5000], [0, 99]],
      [{ minLength: 1, maxLength: 3 }, [1, 3], [0, 4, 50]],
      [{ maxLength: 0 }, [0], [1]],
      [{ allOf: [{ minLength: 40 }, { maxLength: 50 }] }, [40, 50], [39, 51]],
      [{ anyOf: [{ maxLength: 2 }, { minLength: 60 }] }, [2, 60], [3, 59]],
    ])('%j measures the bytes of a file', async (bounds, accepted, refused) => {
      const bounded = { ...BINARY, ...bounds };
      const app = await start(object({ f: bounded, list: { type: 'array', items: bounded } }));
      const send = (size) => {
        const content = 'é'.repeat(size >> 1) + 'x'.repeat(size & 1);
        return Promise.all(['f', 'list'].map((key) => post(app, body(file(key, content)))));
      };
      for (const size of accepted)
        expect(await send(size)).toEqual([{ f: `x:${size}` }, { list: [`x:${size}`] }]);
      for (const size of refused) expect(await send(size)).toEqual([400, 400]);
    });

    test.each([
      ['a plain schema', {}, {}],
      ['an async schema', { $async: true }, {}],
      ['a failure that is attached', { required: ['g'] }, { attachValidation: true }],
      ['a failure', { required: ['g'] }, {}],
    ])('only the validator sees a stand-in, with %s', async (_, more, options) => {
      const seen = [];
      const look = async (request) => void seen.push(request.body.f instanceof UploadedFile);
      const app = Fastify();
      const addHooks = () =>
        ['preValidation', 'preHandler', 'onError'].forEach((hook) => app.addHook(hook, look));
      addHooks();
      app.register(forms);
      if (isAwaited) await app.after();
      addHooks();
      const schema = { body: { ...object({ f: BINARY }), ...more } };
      app.post('/', { schema, preValidation: look, ...options }, echo);
      const isRefused = 'required' in more && !options.attachValidation;
      for (let round = 0; round < 2; round++)
        expect(await post(app, body(file('f')))).toEqual(isRefused ? 400 : { f: 'x:3' });
      expect(seen).toEqual(Array(10).fill(true));
    });

    test("a validator of the application's own may copy the body, or throw", async () => {
      const validatorCompiler = () => (data) => {
        if (data.fail) throw new Error('broken');
        return { value: { type: typeof data.f, moved: [data.f] } };
      };
      const errorHandler = (error, request, reply) => reply.code(200).send(shown(request.body));
      const app = await start(object({ f: BINARY }), { validatorCompiler, errorHandler });
      expect(await post(app, body(file('f')))).toEqual({ type: 'string', moved: ['x:3'] });
      expect(await post(app, body(file('f'), part('name=fail', '1')))).toEqual({
        f: 'x:3',
        fail: '1',
      });
    });

    test('the error handler sees the file too', async () => {
      const errorHandler = (error, request, reply) =>
        reply.code(200).send([request.body.f instanceof UploadedFile]);
      const app = await start({ ...object({ f: BINARY }), required: ['g'] }, { errorHandler });
      expect(await post(app, body(file('f')))).toEqual([true]);
    });
  });

  test('a file that is too long is named in the answer, and text is measured as before', async () => {
    const schema = { body: object({ f: { ...BINARY, maxLength: 2 } }) };
    const app = Fastify().register(forms).post('/', { schema }, echo);
    const headers = { 'content-type': MULTIPART };
    const answer = await app.inject({
      method: 'POST',
      url: '/',
      headers,
      payload: body(file('f')),
    });
    expect(answer.json().message).toBe('body/f must NOT have more than 2 characters');
    expect([await post(app, 'f=ab'), await post(app, 'f=abc')]).toEqual([{ f: 'ab' }, 400]);
  });

  const SITE = 'https://example.com/schemas';
  test.each([
    ['a sibling', { $id: `${SITE}/form.json` }, { $ref: 'file.json' }],
    ['a parent', { $id: `${SITE}/forms/one.json` }, { $ref: '../file.json#' }],
    ['a path', { $id: `${SITE}/form.json` }, { $ref: '/schemas/parts/all.json#/definitions/f' }],
    ['a shared schema', {}, { $ref: `${SITE}/parts/all.json#/definitions/f` }],
    ['a nested $id', {}, { $ref: `${SITE}/parts/all.json#/definitions/inner/definitions/f` }],
    ['an embedded schema', {}, { $ref: `${SITE}/parts/deep/embedded.json` }],
    ['a relative $id', { $id: 'local/form' }, { $ref: 'file' }],
    ['a URN', {}, { $ref: 'urn:example:all#/definitions/f' }],
  ])('a $ref is relative to its $id: %s', async (_, root, f) => {
    const app = Fastify().register(forms);
    app.addSchema({ $id: `${SITE}/file.json`, ...BINARY });
    app.addSchema({ $id: 'local/file', ...BINARY }).addSchema({ $id: 'file', type: 'object' });
    app.addSchema({
      $id: 'urn:example:all',
      definitions: { f: { $ref: '#/definitions/g' }, g: BINARY },
    });
    const inner = {
      $id: 'deep/inner.json',
      definitions: { f: { $ref: '../../file.json' }, g: { $id: 'embedded.json', ...BINARY } },
    };
    app.addSchema({
      $id: `${SITE}/parts/all.json`,
      definitions: { f: { $ref: '../file.json' }, inner },
    });
    app.post('/', { schema: { body: { ...root, ...object({ f }) } } }, echo);
    expect(await post(app, body(file('f')))).toEqual({ f: 'x:3' });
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

describe.each(FASTIFIES)("%s with another plugin's request.form", (name) => {
  const setting = (hook) => (app) =>
    app.addHook(hook, async (request) => void (request.form = { theirs: true }));

  test.each([
    ['declared as null', (app) => app.decorateRequest('form', null)],
    ['read-only', (app) => app.decorateRequest('form', { getter: () => 'theirs' })],
    ['set before the body is read', setting('onRequest')],
    ['set after it', setting('preValidation')],
  ])('%s', async (_, theirs) => {
    const files = { f: { required: true, maxFiles: 1 } };
    const app = require(name)();
    theirs(app);
    await app.register(forms, { files });
    app.get('/', async () => 'plain');
    const schema = { body: object({ f: BINARY }) };
    app.post('/', { schema }, async (request) => [filesOf(request, files).f.size]);
    app.post('/json', async () => 'unchecked');
    const json = await app.inject({ method: 'POST', url: '/json', payload: {} });
    expect([
      (await app.inject('/')).body,
      await post(app, body(file('f'))),
      json.statusCode,
    ]).toEqual(['plain', [3], 400]);
  });
});
