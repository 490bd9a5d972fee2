const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const net = require('node:net');
const os = require('node:os');
const path = require('node:path');
const http2 = require('node:http2');
const { Duplex, PassThrough, Readable, Writable } = require('node:stream');
const { buffer, text } = require('node:stream/consumers');
const { setImmediate: nextTurn } = require('node:timers/promises');
const { forwardBody } = require('multidict-native/proxy');
const { listen } = require('../../support/servers');

const slowSink = () =>
  new Writable({ highWaterMark: 1, write: (chunk, encoding, done) => setTimeout(done, 15) });

describe.each([
  ['before the answer', false],
  ['after the answer', true],
])('an HTTP/2 body without a length, %s', (_, answered) => {
  test.each([
    ['end', true, () => new PassThrough().resume()],
    ['end', true, slowSink],
    ['destroy', false, () => new PassThrough().resume()],
    ['destroy', false, slowSink],
  ])('that the client ends by %s is whole: %s (%#)', async (ending, whole, sink) => {
    const server = http2.createServer();
    const session = http2.connect(await listen(server));
    const stream = session.request({ ':method': 'POST' }).resume();
    const [req, res] = await once(server, 'request');
    const target = sink();
    const result = forwardBody(req, target);
    if (answered) res.end();
    for (let count = 0; count < 4; count++)
      await new Promise((done) => stream.write('part', () => session.ping(done)));
    stream[ending]();
    expect([await result, target.writableEnded]).toEqual([whole, whole]);
    session.destroy();
  });
});

describe('an HTTP/2 response that has closed by the time of its event', () => {
  const finishWith = (stream, close) => stream.write('part', () => setImmediate(close));

  test.each([
    ['its last frame', true, (stream) => stream.end('part')],
    ['trailers', true, (stream) => stream.end('part')],
    ['a reset with NO_ERROR', false, (stream) => finishWith(stream, () => stream.destroy())],
  ])('after %s is whole: %s', async (ending, whole, finish) => {
    const server = http2.createServer().on('stream', (stream) => {
      stream.respond({}, { waitForTrailers: ending === 'trailers' });
      finish(stream.on('wantTrailers', () => stream.sendTrailers({ sum: '1' })));
    });
    const url = await listen(server);
    // As TLS may, this connection hands over all of the response within one callback.
    const socket = net.connect(new URL(url).port, '127.0.0.1');
    const connection = new Duplex({
      read() {},
      write(chunk, _, done) {
        if (socket.writable) socket.write(chunk);
        done();
      },
    });
    const session = http2.connect(url, { createConnection: () => connection });
    const stream = session.request();
    const target = new PassThrough();
    const result = new Promise((resolve) => {
      stream.on('response', () =>
        resolve(Promise.all([stream.closed, forwardBody(stream, target)])),
      );
    });
    const [sent] = await once(server, 'stream');
    await once(sent, 'close');
    // A reset is written a turn later.
    await nextTurn();
    const bytes = await buffer(socket.end());
    setImmediate(() => connection.push(bytes));
    expect([await result, target.writableEnded]).toEqual([[true, whole], whole]);
    session.destroy();
  });
});

test('a body that had ended before the call is whole', async () => {
  const server = http2.createServer();
  const session = http2.connect(await listen(server));
  session.request({ ':method': 'POST' }).end('all');
  const [req] = await once(server, 'request');
  // The server has read every frame that was sent before a ping that it has answered.
  await new Promise((done) => session.ping(done));
  const target = new PassThrough();
  expect([await forwardBody(req, target), await text(target)]).toEqual([true, 'all']);
  session.destroy();
});

test('carries trailers between HTTP/2 streams', async () => {
  const server = http2.createServer().on('stream', (stream) => {
    stream.respond({}, { waitForTrailers: true });
    forwardBody(stream, stream);
  });
  const session = http2.connect(await listen(server));
  const stream = session.request({ ':method': 'POST' }, { waitForTrailers: true });
  stream
    .on('wantTrailers', () => stream.sendTrailers({ sum: ['1', '2'], host: 'other' }))
    .end('all');
  const [[trailers], body] = await Promise.all([once(stream, 'trailers'), text(stream)]);
  expect([Object.entries(trailers), body]).toEqual([[['sum', '1, 2']], 'all']);
  session.destroy();
});

test('a slow target holds the source back, and one that closes releases it', async () => {
  let made = 0;
  const source = new Readable({ read: () => source.push(Buffer.alloc(++made && 65_536)) });
  const target = new Writable({ write() {} });
  const result = forwardBody(source, target);
  await once(source, 'pause');
  await nextTurn();
  target.destroy();
  expect([await result, source.destroyed, made < 5]).toEqual([false, true, true]);
});

test('an upload goes on after its response has come whole', async () => {
  const server = net.createServer((socket) => {
    let received = 0;
    socket.once('data', () => socket.write('HTTP/1.1 202 Accepted\r\nContent-Length: 0\r\n\r\n'));
    socket.on('data', ({ length }) => (received += length) > 2e7 && server.emit('whole'));
  });
  const headers = { 'Content-Length': 2e7, Connection: 'keep-alive' };
  const request = http.request(await listen(server), { method: 'PUT', headers, agent: false });
  const source = new PassThrough();
  const result = forwardBody(source, request);
  source.write(Buffer.alloc(1e6));
  (await once(request, 'response'))[0].resume();
  Readable.from(Array(19).fill(Buffer.alloc(1e6))).pipe(source);
  expect((await Promise.all([result, once(server, 'whole')]))[0]).toBe(true);
});

test('a body that was read already is not passed off as empty', async () => {
  const source = Readable.from([Buffer.from('read')]);
  await text(source);
  const target = new PassThrough();
  expect([await forwardBody(source, target), target.destroyed]).toEqual([false, true]);
  expect(() => forwardBody('body', target)).toThrow('expected a readable and a writable stream');
});

test.each([204, 200])('an HTTP/2 response %i of one HEADERS frame is whole', async (status) => {
  const server = http2.createServer();
  server.on('stream', (stream) => stream.respond({ ':status': status }, { endStream: true }));
  const session = http2.connect(await listen(server));
  const stream = session.request();
  await once(stream, 'response');
  const target = new PassThrough();
  expect([await forwardBody(stream, target), await text(target)]).toEqual([true, '']);
  session.destroy();
});

test('a cut body to an HTTP/1.0 client on a Unix socket resolves false', async () => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'body-test-'));
  const name = process.platform === 'win32' ? `\\\\?\\pipe\\${folder}` : path.join(folder, 's');
  const server = http.createServer().listen(name);
  const client = net.connect(name).resume();
  client.write('GET / HTTP/1.0\r\n\r\n');
  const [, res] = await once(server, 'request');
  const source = new PassThrough();
  const result = forwardBody(source, res);
  source.destroy();
  expect(await result).toBe(false);
  await once(server.close(), 'close');
  fs.rmSync(folder, { recursive: true });
});

test.each([
  ['throws', () => new Writable({ write: (chunk, encoding, done) => done() }), [{}]],
  [
    'fails on the last bytes',
    () => new Writable({ write: (_, __, done) => setImmediate(done, new Error('full')) }),
    ['x'],
  ],
])('a target that %s gives false, and nothing is uncaught', async (_, create, chunks) => {
  expect(await forwardBody(Readable.from(chunks), create())).toBe(false);
});
