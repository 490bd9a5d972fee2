// An HTTP/2 target: refusals, resets and GOAWAY.
const assert = require('node:assert/strict');
const { randomBytes } = require('node:crypto');
const { once } = require('node:events');
const http2 = require('node:http2');
const { bodyOf, outlast, rig, test, until } = require('./parties');

const {
  NGHTTP2_CANCEL,
  NGHTTP2_ENHANCE_YOUR_CALM,
  NGHTTP2_FLAG_END_STREAM,
  NGHTTP2_INTERNAL_ERROR,
  NGHTTP2_REFUSED_STREAM,
} = http2.constants;

/** Refuses the first `count` requests, each once `when(req)` has settled, and echoes the others. */
function refusing(count, when = () => {}) {
  const handler = async (req, res) => {
    if (++handler.seen > count) return res.end((await bodyOf(req)) + req.rawTrailers, 'latin1');
    await when(req);
    req.stream.close(NGHTTP2_REFUSED_STREAM);
  };
  return Object.assign(handler, { seen: 0 });
}

test('after a GOAWAY, an exchange under way finishes and the next has a new session', async () => {
  const sessions = new Set();
  const { send } = await rig('1.1', 'http2', (req, res) => {
    const { session } = req.stream;
    sessions.add(session);
    session.ping(() => (session.close(), res.end('ok')));
  });
  for (let count = 0; count < 3; count++) assert.equal((await send({ body: 'a' })).body, 'ok');
  assert.equal(sessions.size, 3);
});

for (const size of [0, 7, 65_536]) {
  for (const when of [undefined, bodyOf]) {
    test(`a POST of ${size} bytes that is refused ${when ? 'late' : 'at once'} is sent again`, async () => {
      const { send, errors } = await rig('1.1', 'http2', refusing(1, when));
      const body = randomBytes(size).toString('latin1');
      assert.deepEqual([(await send({ body })).body === body, errors], [true, []]);
    });
  }
}

test('a body that is refused half-way goes on in the second attempt, with its trailers', async () => {
  const handler = refusing(1, (req) => once(req, 'data'));
  const call = (await rig('1.1', 'http2', handler)).open({ method: 'POST' });
  call.request.write('first,');
  await until(() => handler.seen === 2);
  call.trail({ sum: '1' });
  call.request.end('x'.repeat(1e6));
  assert.ok((await call.all()).body === `first,${'x'.repeat(1e6)}sum,1`);
});

for (const [title, handler, body, seen] of [
  ['a body over 64 KiB', refusing(1, bodyOf), 'x'.repeat(65_537), 1],
  ['a second refusal', refusing(9), 'sent', 2],
]) {
  test(`${title} is a 502`, async () => {
    const { send } = await rig('1.1', 'http2', handler);
    assert.deepEqual([(await send({ body })).status, handler.seen], [502, seen]);
  });
}

for (const [title, fail] of [
  ['is reset', (stream) => stream.close(NGHTTP2_INTERNAL_ERROR)],
  ['is reset for load', (stream) => stream.close(NGHTTP2_ENHANCE_YOUR_CALM)],
  ['is within a GOAWAY', ({ session, id }) => session.goaway(NGHTTP2_INTERNAL_ERROR, id)],
  [
    'is within a GOAWAY that says REFUSED',
    ({ session, id }) => session.goaway(NGHTTP2_REFUSED_STREAM, id),
  ],
  [
    'has had a 103',
    (stream) => {
      stream.additionalHeaders({ ':status': 103 });
      stream.session.ping(() => stream.close(NGHTTP2_REFUSED_STREAM));
    },
  ],
]) {
  test(`a POST that ${title} may have been processed, and is not sent again`, async () => {
    let seen = 0;
    const { send } = await rig('1.1', 'http2', (req) => (seen++, fail(req.stream)));
    assert.deepEqual([(await send({ body: 'sent' })).status, seen], [502, 1]);
  });
}

test('16 MiB of bodies are kept at most, and that room is given back', async () => {
  const body = 'x'.repeat(65_536);
  const { send, target } = await rig(
    '1.1',
    'http2',
    http2.createServer({ maxSessionRejectedStreams: 1000 }),
  );
  for (const [count, failures] of [
    [260, 4],
    [20, 0],
  ]) {
    const first = [];
    target.removeAllListeners('stream').on('stream', (stream) => {
      stream.on('error', () => {}).resume();
      stream.on('end', () => {
        if (first.length === count) return stream.respond({}, { endStream: true });
        if (first.push(stream) === count) first.forEach((one) => one.close(NGHTTP2_REFUSED_STREAM));
      });
    });
    const answers = await Promise.all(Array.from({ length: count }, () => send({ body })));
    assert.equal(answers.filter(({ status }) => status !== 200).length, failures);
  }
});

test('a target that allows one stream serves a request beside an event stream', async () => {
  const target = http2.createServer({ settings: { maxConcurrentStreams: 1 } }, (req, res) => {
    if (req.url === '/') res.end('ok');
    else res.writeHead(200, { 'Content-Type': 'text/event-stream' }).write(':\n');
  });
  const { open, send } = await rig('1.1', 'http2', target);
  const events = open({ path: '/events' });
  events.request.end();
  assert.deepEqual([(await events.head).status, (await send()).body], [200, 'ok']);
});

test('a GET that is reset for load is not sent again, and its session is closed', async () => {
  let seen = 0;
  const { send, target } = await rig('1.1', 'http2', (req, res) => {
    if (seen++ === 0) res.end();
    else req.stream.close(NGHTTP2_ENHANCE_YOUR_CALM);
  });
  await send();
  assert.deepEqual([(await send()).status, seen], [502, 2]);
  await until(() => target.sockets.size === 0);
});

test('a POST that crosses a GOAWAY is sent again, on a new session', async () => {
  const sessions = [];
  const { send } = await rig('1.1', 'http2', async (req, res) => {
    const { session, id } = req.stream;
    if (sessions.push(session) === 2) session.goaway(0, id - 2);
    else res.end(await bodyOf(req));
  });
  await send();
  assert.equal((await send({ body: 'sent' })).body, 'sent');
  assert.deepEqual(
    sessions.map((one) => one === sessions[0]),
    [true, true, false],
  );
  // After its GOAWAY, the target reads no more, and so would not notice the close.
  sessions[0].destroy();
});

test('a target refuses an expectation, and the client leaves', async () => {
  const { open, target } = await rig('1.1', 'http2', assert.fail);
  const streams = [];
  target.on('checkContinue', (req, res) => {
    streams.push(req.stream);
    res.writeHead(401).end();
  });
  for (let count = 0; count < 50; count++) {
    const call = open({
      method: 'POST',
      fields: ['Expect', '100-continue', 'Content-Length', '4'],
    });
    assert.equal((await call.head).status, 401);
    call.leave();
  }
  await until(() => streams.every(({ closed }) => closed));
});

test('a request that is given up is cancelled, and its body is not ended first', async () => {
  const { open, target } = await rig('1.1', 'http2', http2.createServer(), { timeout: 300 });
  const call = open({ method: 'POST', fields: ['Expect', '100-continue'] });
  const [stream] = await once(target, 'stream');
  let wasEnded = false;
  stream.on('end', () => (wasEnded = !stream.closed)).resume();
  await once(stream, 'close');
  assert.deepEqual(
    [(await call.head).status, stream.rstCode, wasEnded],
    [504, NGHTTP2_CANCEL, false],
  );
});

test('a response of one frame stays one frame', async () => {
  const target = http2.createServer().on('stream', (stream) => {
    stream.respond({ 'grpc-status': '5' }, { endStream: true });
  });
  const session = http2.connect((await rig('2', 'http2', target)).url);
  const [headers, flags] = await once(session.request(), 'response');
  session.destroy();
  assert.deepEqual([headers['grpc-status'], flags & NGHTTP2_FLAG_END_STREAM], ['5', 1]);
});

for (const [title, options] of [
  ['', {}],
  [' behind a hook', { onResponse: () => outlast(0) }],
]) {
  for (const [head, isWhole] of [
    [{ 'content-length': 4 }, true],
    [{ 'content-length': 5 }, false],
    [{ 'content-length': 4, trailer: 'sum' }, false],
    [{}, false],
  ]) {
    test(`4 bytes of ${JSON.stringify(head)} and a reset${title} are whole: ${isWhole}`, async () => {
      const target = http2.createServer().on('stream', (stream) => {
        stream.respond(head);
        stream.write('part', () => stream.session.ping(() => stream.destroy()));
      });
      const { send, errors } = await rig('1.1', 'http2', target, options);
      const { status, body, error } = await send();
      const arrived = status === 200 && body === 'part' && error === undefined;
      assert.deepEqual([arrived, errors.length], [isWhole, isWhole ? 0 : 1]);
    });
  }
}

test('clients that cancel 200 streams do not fail the requests of another', async () => {
  let hanging = 0;
  const { url, open, send, errors } = await rig('2', 'http2', async (req, res) => {
    if (req.url === '/hang') hanging++;
    else res.end(await bodyOf(req));
  });
  const slow = open({ method: 'POST' });
  slow.request.write('be');
  const sessions = Array.from({ length: 4 }, () => http2.connect(url));
  const streams = sessions.flatMap((session) =>
    Array.from({ length: 50 }, () => session.request({ ':path': '/hang' })),
  );
  await until(() => hanging === 200);
  for (const stream of streams) stream.close(NGHTTP2_CANCEL);
  do assert.equal((await send({ body: 'sent' })).body, 'sent');
  while (errors.length < 200);
  slow.request.end('gun');
  assert.deepEqual([(await slow.all()).body, errors.length], ['begun', 200]);
  for (const session of sessions) session.destroy();
});

test('a target that closes its connection while the client is behind loses nothing', async () => {
  const { send, target, errors } = await rig(
    '1.1',
    'http2',
    (req, res) => {
      const { session } = req.stream;
      // The proxy has read every frame that was sent before a ping that it has answered.
      res.on('close', () => session.ping(() => target.sockets.forEach((one) => one.destroy())));
      res.addTrailers({ sum: '1' });
      res.end('x'.repeat(2e6));
    },
    { onResponse: () => until(() => target.sockets.size === 0).then(() => outlast(0)) },
  );
  const { body, trailers } = await send();
  assert.deepEqual([body.length, trailers, errors], [2e6, ['sum: 1'], []]);
});

test('a client that leaves with every byte, before the stream has ended, is no failure', async () => {
  const target = http2.createServer().on('stream', (stream) => {
    stream.respond({ 'content-length': 3 });
    stream.write('all');
  });
  const { send, errors } = await rig('1.1', 'http2', target);
  const [[stream], { body }] = await Promise.all([once(target, 'stream'), send()]);
  await until(() => stream.closed);
  assert.deepEqual([body, errors], ['all', []]);
});
