// Handlers that never end their response. Their files go once they are done, and never sooner.
const { randomBytes } = require('node:crypto');
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const http2 = require('node:http2');
const os = require('node:os');
const path = require('node:path');
const { PassThrough, pipeline, Readable } = require('node:stream');
const { setTimeout: sleep } = require('node:timers/promises');
const { createGzip } = require('node:zlib');
const { form } = require('multidict-native/express');
const { forms } = require('multidict-native/fastify');
const { MULTIPART } = require('../forms/support');
const { listen } = require('../../support/servers');
const { emptied, FASTIFIES } = require('./support');

/** gzip cannot shrink it, so it fills the buffers of every stream. */
const CONTENT = randomBytes(2_000_000);
const UPLOAD = Buffer.concat([
  Buffer.from('--XX\r\nContent-Disposition: form-data; name=f; filename=f\r\n\r\n'),
  CONTENT,
  Buffer.from('\r\n--XX--\r\n'),
]);
const ignore = () => {};

let uploadDir, client;
beforeEach(() => (uploadDir = fs.mkdtempSync(path.join(os.tmpdir(), 'lifetime-test-'))));
afterEach(async () => {
  await emptied(uploadDir);
  // This fails if a file is left.
  fs.rmdirSync(uploadDir);
});

async function upload(server) {
  const options = { method: 'POST', headers: { 'content-type': MULTIPART }, agent: false };
  client = http.request(await listen(server), options).on('error', ignore);
  client.on('response', (answer) => answer.on('error', ignore)).end(UPLOAD);
}

const leave = (res) => Promise.all([once(res, 'close'), client.destroy()]);
const closed = (stream) => stream.closed || new Promise((done) => stream.once('close', done));

/** Whether the file can still be read, after the first few looks at the response. */
async function isKept(file) {
  await sleep(80);
  return file.bytes().then((bytes) => bytes.equals(CONTENT), String);
}

describe.each(['express4', 'express'])('%s', (name) => {
  /** Gives what the handler returns. */
  function run(handler) {
    return new Promise((resolve) => {
      const app = require(name)().set('env', 'test');
      const router = require(name).Router();
      router.post('/', form({ uploadDir }), (req, res, next) =>
        resolve(handler(req.body.f, res, next)),
      );
      upload(http.createServer(app.use(router)));
    });
  }

  test('the files go when the handler throws after it has written', async () => {
    await new Promise((resolve) =>
      run((file, res) => {
        res.once('close', resolve).write('a');
        throw new Error('late');
      }),
    );
    expect(await emptied(uploadDir)).toEqual([]);
  });

  test.each([
    ['the server closes the connection', (res) => (res.socket.destroy(), once(res, 'close'))],
    [
      'it has called next(), and the client leaves',
      (res, next) => (next(), sleep(20).then(() => leave(res))),
    ],
  ])('a handler that has written keeps them when %s', async (_, close) => {
    const kept = await run(async (file, res, next) => {
      res.write('a');
      await close(res, next);
      return isKept(file).finally(() => res.end());
    });
    expect(kept).toBe(true);
  });

  test.each([
    ['before pipe', async (source, res) => (await leave(res), source.pipe(createGzip()).pipe(res))],
    ['during pipe', (source, res) => (source.pipe(createGzip()).pipe(res), leave(res))],
    [
      'before a longer pipe',
      async (source, res) => {
        await leave(res);
        source.pipe(new PassThrough()).pipe(createGzip()).pipe(res);
      },
    ],
    ['during pipeline', (source, res) => (pipeline(source, createGzip(), res, ignore), leave(res))],
  ])(
    'a file sent through gzip is closed and removed when the client leaves %s',
    async (_, send) => {
      await run(async (file, res) => {
        const source = file.stream();
        await send(source, res);
        await closed(source);
      });
      expect(await emptied(uploadDir)).toEqual([]);
    },
  );

  test.each([
    ['pipe', (progress, res) => progress.pipe(res)],
    ['pipe and gzip', (progress, res) => progress.pipe(createGzip()).pipe(res)],
    ['pipeline', (progress, res) => pipeline(progress, res, ignore)],
    ['pipeline and gzip', (progress, res) => pipeline(progress, createGzip(), res, ignore)],
    [
      'a pipe that leaves the response open',
      (progress, res) => progress.end('a').pipe(res, { end: false }),
    ],
  ])('a handler that reports its progress by %s keeps them', async (_, connect) => {
    const kept = await run(async (file, res) => {
      const progress = new PassThrough();
      progress.write('started');
      connect(progress, res);
      await leave(res);
      return isKept(file).finally(() => res.end());
    });
    expect(kept).toBe(true);
  });

  test('a handler that pipes only the start of its answer keeps them', async () => {
    const kept = await run(async (file, res) => {
      const start = Readable.from(['a']);
      start.pipe(res, { end: false });
      await closed(start);
      await leave(res);
      return isKept(file).finally(() => res.end());
    });
    expect(kept).toBe(true);
  });

  test('a file in a pipeline to the response is removed when the client leaves', async () => {
    await run((file, res) => (pipeline(file.stream(), res, ignore), leave(res)));
    expect(await emptied(uploadDir)).toEqual([]);
  });

  test('an endless stream is not read for ever', async () => {
    const bytes = await run(async (file, res) => {
      let made = 0;
      const endless = new Readable({
        read() {
          made += 65_536;
          this.push(made > 50e6 ? null : Buffer.alloc(65_536));
        },
      });
      await leave(res);
      endless.pipe(new PassThrough()).pipe(res);
      while (made < CONTENT.length) await sleep(10);
      await sleep(30);
      res.end();
      return made;
    });
    expect(bytes).toBeLessThan(10e6);
  });
});

describe.each(FASTIFIES)('%s', (name) => {
  describe.each([true, false])('with register awaited: %s', (isAwaited) => {
    /** Gives what the handler reports. */
    async function run(handler) {
      const app = require(name)({ bodyLimit: 1e7 });
      app.register(forms, { uploadDir });
      if (isAwaited) await app.after();
      const reported = new Promise((report) =>
        app.post('/', (request, reply) => handler(request.body.f, reply, report)),
      );
      await app.ready();
      await upload(app.server);
      return reported;
    }

    test('the client has left, and an async handler returns nothing', async () => {
      const kept = await run(async (file, reply, report) => {
        await leave(reply.raw);
        report(await isKept(file));
      });
      expect([kept, await emptied(uploadDir)]).toEqual([true, []]);
    });

    // Before 5.2.2, Fastify itself ends the response of these two when the client leaves.
    const returningReply = [
      ['is async and returns reply', async (reply) => reply],
      ['returns reply', (reply) => reply],
    ];
    test.each([
      ...(require(`${name}/package.json`).version.startsWith('4.') ? [] : returningReply),
      ['hijacks the reply', async (reply) => void reply.hijack()],
      ['is not async', ignore],
    ])('a handler that %s, and goes on in a callback, keeps its files', async (_, result) => {
      const kept = await run((file, reply, report) => {
        leave(reply.raw)
          .then(() => isKept(file))
          .then((outcome) => (reply.raw.end(), report(outcome)));
        return result(reply);
      });
      expect(kept).toBe(true);
    });
  });

  test('over HTTP/2, an async handler that returns reply keeps its files', async () => {
    const app = require(name)({ bodyLimit: 1e7, http2: true }).register(forms, { uploadDir });
    const kept = new Promise((report) =>
      app.post('/', async (request, reply) => {
        leave(reply.raw)
          .then(() => isKept(request.body.f))
          .then((outcome) => (reply.send(), report(outcome)));
        return reply;
      }),
    );
    await app.ready();
    client = http2.connect(await listen(app.server)).on('error', ignore);
    client
      .request({ ':method': 'POST', 'content-type': MULTIPART })
      .on('error', ignore)
      .end(UPLOAD);
    expect(await kept).toBe(true);
  });
});
