const { execFile, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const http2 = require('node:http2');
const { promisify } = require('node:util');
const express = require('express');
const fastify = require('fastify');
const { readForm } = require('multidict-native/forms');
const { serving } = require('../../support/servers');
const { contents, MULTIPART, part, URLENCODED } = require('./support');

const echo = (options) => (request, response) =>
  contents(readForm(request, options)).then(
    (form) => response.end(JSON.stringify(form)),
    (error) => {
      const headers = request.httpVersionMajor === 1 ? { connection: 'close' } : {};
      response.writeHead(error.status, headers).end(error.message);
    },
  );

function sample(content = 'hello') {
  const data = new FormData();
  data.append('tag', 'a');
  data.append('doc', new Blob([content], { type: 'text/csv' }), 'résumé "1".csv');
  data.append('tag', '中');
  return { method: 'POST', body: data };
}

const SAMPLE = {
  fields: [
    ['tag', 'a'],
    ['tag', '中'],
  ],
  files: [['doc', 'résumé "1".csv', 'text/csv', 'hello']],
};

test('fetch posts FormData and URLSearchParams', () =>
  serving(echo(), async (url) => {
    expect(await (await fetch(url, sample())).json()).toEqual(SAMPLE);
    const response = await fetch(url, { method: 'POST', body: new URLSearchParams(SAMPLE.fields) });
    expect(await response.json()).toEqual({ fields: SAMPLE.fields, files: [] });
  }));

// curl hangs at start-up under the runtime that `npm run test:sanitized` preloads.
const env = { ...process.env, LD_PRELOAD: '' };
const withCurl = spawnSync('curl', ['--version'], { env }).status === 0 ? test : test.skip;

withCurl('curl posts both kinds', () =>
  serving(echo(), async (url) => {
    const curl = async (...args) => {
      const { stdout } = await promisify(execFile)(
        'curl',
        ['-sS', '--noproxy', '*', ...args, url],
        { env },
      );
      return JSON.parse(stdout);
    };
    const upload = `doc=@"${__filename}";type=text/csv;filename="résumé \\"1\\".csv"`;
    expect(await curl('-F', 'tag=a', '-F', upload, '-F', 'tag=中')).toEqual({
      fields: SAMPLE.fields,
      files: [SAMPLE.files[0].with(3, fs.readFileSync(__filename, 'latin1'))],
    });
    expect((await curl('-d', 'tag=a', '--data-urlencode', 'tag=中')).fields).toEqual(SAMPLE.fields);
  }),
);

test('the 413 reaches a client that has not finished sending', () =>
  serving(echo({ maxFileBytes: 10 }), async (url) => {
    const request = http.request(url, { method: 'POST', headers: { 'content-type': MULTIPART } });
    request.write(part('name=f; filename=f', 'x'.repeat(1000)));
    const [response] = await once(request, 'response');
    expect(response.statusCode).toBe(413);
    expect(String(await response.toArray())).toMatch('raise maxFileBytes');
  }));

test('a client that goes away gives no partial form', () =>
  serving(undefined, async (url, server) => {
    const client = http.request(url, { method: 'POST', headers: { 'content-type': URLENCODED } });
    client.on('error', () => {}).write('a=1');
    const [request] = await once(server, 'request');
    const reading = readForm(request);
    client.destroy();
    await expect(reading).rejects.toMatchObject({ status: 400, code: 'ERR_MULTIDICT_TRUNCATED' });
  }));

test.each([
  [{}, undefined],
  [{ 'content-type': MULTIPART }, ''],
  [{ 'content-type': 'multipart/form-data' }, ''],
])('a POST with %j and no body is an empty form', (headers, body) =>
  serving(echo(), async (url) => {
    const response = await fetch(url, { method: 'POST', headers, body });
    expect(await response.json()).toEqual({ fields: [], files: [] });
  }),
);

describe('after the answer over HTTP/1', () => {
  const afterAnswer = (wait) =>
    serving(undefined, async (url, server) => {
      const headers = { 'content-type': URLENCODED };
      const client = http.request(url, { method: 'POST', headers }).on('error', () => {});
      client.flushHeaders();
      const [request, response] = await once(server, 'request');
      response.end();
      if (wait) await once(response, 'finish');
      const reading = contents(readForm(request));
      client.end('a=1');
      return reading;
    });

  test('a body that is asked for at once is read', async () => {
    expect((await afterAnswer(false)).fields).toEqual([['a', '1']]);
  });

  test('one that Node has discarded is refused', () =>
    expect(afterAnswer(true)).rejects.toThrow('discards an unread body'));
});

describe('http2', () => {
  const post = (url) => {
    const session = http2.connect(url).on('error', () => {});
    return session.request({ ':method': 'POST', 'content-type': URLENCODED }).on('error', () => {});
  };
  const servingHttp2 = (handler, use) => serving(handler, use, http2.createServer);

  test('a form is read, and a limit answered', () =>
    servingHttp2(echo({ maxFields: 2 }), async (url) => {
      const chunks = await post(url).end('tag=a&tag=%E4%B8%AD').toArray();
      expect(JSON.parse(Buffer.concat(chunks)).fields).toEqual(SAMPLE.fields);
      const stream = post(url);
      stream.write('a&b&c');
      expect((await once(stream, 'response'))[0][':status']).toBe(413);
    }));

  test.each([
    ['end', { fields: [['a', '1']], files: [] }],
    ['destroy', 'ERR_MULTIDICT_TRUNCATED'],
  ])('a body that the client ends by %s after a 202', (ending, expected) =>
    servingHttp2(undefined, async (url, server) => {
      const stream = post(url);
      stream.write('a=1');
      const [request, response] = await once(server, 'request');
      const reading = contents(readForm(request)).catch(({ code }) => code);
      response.writeHead(202).end();
      await once(stream, 'response');
      stream[ending]();
      expect(await reading).toEqual(expected);
    }),
  );

  test('a refused stream can be closed after its answer', () =>
    servingHttp2(undefined, async (url, server) => {
      const stream = post(url);
      stream.write('a'.repeat(1_000_000));
      const answered = once(stream, 'response');
      const [request, response] = await once(server, 'request');
      const { status } = await readForm(request, { maxBytes: 10 }).catch((error) => error);
      response.writeHead(status).end();
      setImmediate(() => request.stream.close());
      await once(request.resume().stream, 'close');
      expect((await answered)[0][':status']).toBe(413);
    }));

  test.each([
    ['a reset stream', (stream) => stream.destroy(new Error('gone'))],
    ['a lost session', (stream) => stream.session.destroy()],
  ])('%s gives no partial form', (_, abort) =>
    servingHttp2(undefined, async (url, server) => {
      const stream = post(url);
      stream.write('a=1');
      const [request] = await once(server, 'request');
      const reading = readForm(request);
      abort(stream);
      await expect(reading).rejects.toMatchObject({ status: 400 });
    }),
  );
});

describe('frameworks answer with the status of the error', () => {
  const read = (request) => contents(readForm(request, { maxFileBytes: 100 }));
  async function check(url) {
    expect(await (await fetch(url, sample())).json()).toEqual(SAMPLE);
    expect((await fetch(url, sample('x'.repeat(101)))).status).toBe(413);
    expect(
      (await fetch(url, { method: 'POST', body: new Blob(['a'], { type: 'a/b' }) })).status,
    ).toBe(415);
  }

  test('Express', () => {
    const app = express().set('env', 'test');
    app.post('/', async (request, response) => response.json(await read(request)));
    return serving(app, check);
  });

  test('Fastify', async () => {
    const app = fastify();
    app.addContentTypeParser('*', (request, payload, done) => done(null));
    app.post('/', (request) => read(request.raw));
    await app.ready();
    await serving(app.routing, check);
  });
});

test('a request that the handler has just resumed is read', () =>
  serving(
    (req, res) =>
      readForm(req.resume()).then(
        ({ fields }) => res.end(fields.get('a')),
        ({ code }) => res.end(code),
      ),
    async (url) => {
      const answer = await fetch(url, { method: 'POST', body: new URLSearchParams('a=1') });
      expect(await answer.text()).toBe('1');
    },
  ));
