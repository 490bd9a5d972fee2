// What holds in Express and in Fastify alike.
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const net = require('node:net');
const os = require('node:os');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const serverless = require('serverless-http');
const supertest = require('supertest');
const { body, MULTIPART, part, URLENCODED } = require('../forms/support');
const { listen } = require('../../support/servers');
const { emptied, FRAMEWORKS, posting, shown } = require('./support');

const echo = (req) => ({ body: shown(req.body), fields: req.form?.fields.size });
const FILE_HEAD = part('name="f"; filename="f.bin"', '').slice(0, -2);

let uploadDir;
beforeEach(() => (uploadDir = fs.mkdtempSync(path.join(os.tmpdir(), 'frameworks-test-'))));
afterEach(async () => {
  await emptied(uploadDir);
  // This fails if a file is left.
  fs.rmdirSync(uploadDir);
});

describe.each(Object.entries(FRAMEWORKS))('%s', (_, create) => {
  const start = async (options, handler = echo) => listen(await create(options, handler));

  test('gives fields and files in order, without an input that was left empty', async () => {
    const text = body(
      part('name=a', '1'),
      part('name=a; filename=x.txt', 'abc'),
      part('name=none; filename=""', ''),
      part('name=tag', 't'),
    );
    const url = await start({ uploadDir, lists: ['tag'], files: { a: {} } });
    const answer = await fetch(url, {
      method: 'POST',
      headers: { 'content-type': MULTIPART },
      body: text,
    });
    expect(await answer.json()).toEqual({ body: { a: ['1', 'x.txt:3'], tag: ['t'] }, fields: 2 });
  });

  test('nests either kind of form, and the query', async () => {
    const server = await create({ nest: true, query: { nest: true, lists: ['t'] } }, (req) => [
      shown(req.body),
      req.query,
    ]);
    const post = (query = '') => supertest(server).post(`/${query}`);
    await post('?q[a]=1&t=2')
      .type('form')
      .send('u[n]=ann&u[t][]=a')
      .expect([{ u: { n: 'ann', t: ['a'] } }, { q: { a: '1' }, t: ['2'] }]);
    await post()
      .field('u[n]', 'ann')
      .attach('u[f][]', Buffer.from('ab'), 'b.txt')
      .expect([{ u: { n: 'ann', f: ['b.txt:2'] } }, {}]);
    await post('?a=1&a[b]=2').expect(400);
    await post(`?a${'[b]'.repeat(33)}=1`).expect(413);
  });

  test('leaves other requests alone', async () => {
    const server = await create({ files: {} }, (req) => [req.form === undefined, req.body?.a]);
    await supertest(server).post('/').send({ a: 1 }).expect([true, 1]);
    await supertest(server).get('/').type('form').expect([true, null]);
    await supertest(server).post('/').type('form').send('').expect([false, null]);
  });

  test.each([
    [400, { files: {} }, 'f'],
    [413, { maxBytesPerFile: 100_000 }, 'f'],
    [413, { maxBytes: 3 }, 'a'],
    [415, { files: { f: { types: ['text/*'] } } }, 'f'],
    [400, { nest: true }, 'f[x]'],
  ])('answers %i for %j, and names the field', async (status, options, field) => {
    const url = await start({ uploadDir, ...options });
    const answer = await fetch(url, posting(['a', 'long'], ['f', 3e6], ['f[x]', '']));
    const text = (await answer.text()).replace(/&quot;|\\"/g, '"');
    expect([answer.status, text]).toEqual([status, expect.stringContaining(`"${field}"`)]);
  });

  test.each([undefined, 'route'])(
    'a filter that throws %j does not let the request in',
    async (thrown) => {
      const filter = () => {
        throw thrown;
      };
      expect((await fetch(await start({ filter }), posting(['f', 1]))).status).toBe(500);
    },
  );

  test('leaves no file when the handler throws, or the client goes', async () => {
    const url = await start({ uploadDir }, () => Promise.reject(new Error('slip')));
    expect((await fetch(url, posting(['f', 10]))).status).toBe(500);
    const client = http.request(url, { method: 'POST', headers: { 'content-type': MULTIPART } });
    while (fs.readdirSync(uploadDir).length > 0) await sleep(2);
    client.on('error', () => {}).write(`${FILE_HEAD}start`);
    while (fs.readdirSync(uploadDir).length === 0) await sleep(2);
    client.destroy();
  });

  test.each(['keep-alive', 'close'])(
    'a client that never stops gets its 413, and is cut off (%s)',
    async (connection) => {
      const server = await create({ maxFileBytes: 1000 }, echo);
      const socket = net.connect({
        port: new URL(await listen(server)).port,
        host: '127.0.0.1',
        allowHalfOpen: true,
      });
      const [served] = await once(server, 'connection');
      let answer = '';
      socket.on('error', () => {}).on('data', (chunk) => (answer += chunk));
      socket.write(
        `POST / HTTP/1.1\r\nHost: h\r\nConnection: ${connection}\r\nContent-Type: ${MULTIPART}\r\nContent-Length: 900000000\r\n\r\n${FILE_HEAD}`,
      );
      const chunk = Buffer.alloc(1 << 20);
      for (let sent = 0; sent < 200 && !socket.destroyed; sent++)
        await new Promise((done) => socket.write(chunk, done));
      expect([answer.slice(0, 12), served.destroyed]).toEqual(['HTTP/1.1 413', true]);
      expect(served.bytesRead).toBeLessThan(20e6);
    },
  );

  test('a client that waits within its body gets its answer at once', async () => {
    const client = http.request(await start({ files: {} }), {
      method: 'POST',
      headers: { 'content-type': MULTIPART },
    });
    client.on('error', () => {}).write(FILE_HEAD);
    client.write('more than may be held back as the start of a delimiter');
    expect((await once(client, 'response'))[0].statusCode).toBe(400);
  });

  test('a client that sends everything before it reads still gets its answer', async () => {
    const { port } = new URL(await start({ maxFileBytes: 1000 }));
    const socket = net.connect({ port, host: '127.0.0.1', allowHalfOpen: true }).pause();
    const text = body(part('name=f; filename=f', 'x'.repeat(12e6)));
    const head = `POST / HTTP/1.1\r\nHost: h\r\nContent-Type: ${MULTIPART}\r\nContent-Length: ${text.length}\r\n\r\n`;
    socket.on('error', () => {});
    const failure = await new Promise((done) => socket.write(head + text, done));
    expect(failure?.code).toBe(undefined);
    expect(String((await once(socket.resume(), 'data'))[0])).toMatch(/^HTTP\/1.1 413/);
  });

  test('works under serverless-http', async () => {
    const server = await create({ uploadDir, files: { f: {} } }, echo);
    const handle = serverless(server.listeners('request')[0]);
    const send = (type, text) =>
      handle(
        {
          httpMethod: 'POST',
          path: '/',
          headers: { 'content-type': type },
          body: text,
          requestContext: { identity: {} },
        },
        {},
      );
    expect(JSON.parse((await send(URLENCODED, 'a=1')).body).body).toEqual({ a: '1' });
    expect(
      JSON.parse((await send(MULTIPART, body(part('name=f; filename=x', 'ab')))).body).body,
    ).toEqual({ f: 'x:2' });
    expect((await send(MULTIPART, body(part('name=g; filename=x', 'ab')))).statusCode).toBe(400);
  });

  test.each([{ limits: {} }, { maxDepth: 3 }, { lists: 'a' }, { query: { maxFields: -1 } }])(
    'refuses %j at the start',
    (options) =>
      expect((async () => create(options, echo))()).rejects.toThrow(/option|needs nest|must be/),
  );
});
