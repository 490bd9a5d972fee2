// Bodies, trailers, expectations and back-pressure.
const assert = require('node:assert/strict');
const { randomBytes } = require('node:crypto');
const { flood, HUGE, linesOf } = require('./clients');
const { bodyOf, eachPair, outlast, test, until } = require('./parties');

const lower = (lines) => lines.map((line) => line.toLowerCase());

eachPair('bodies', ({ start, version, transport }) => {
  test('of each size go there and back', async () => {
    const { send, errors } = await start(async (req, res) => res.end(await bodyOf(req), 'latin1'));
    for (const size of [0, 1, 65_536, 65_537, 2e6]) {
      const body = randomBytes(size).toString('latin1');
      assert.ok((await send({ body })).body === body, `${size} bytes`);
    }
    assert.deepEqual(errors, []);
  });

  test('a slow client slows the target', async () => {
    let flooding;
    const { open, errors } = await start((req, res) => (flooding = flood(res)), { timeout: 300 });
    const call = open();
    call.request.end();
    await call.head;
    assert.ok((await flooding) < HUGE / 4);
    await outlast(300);
    assert.deepEqual(errors, []);
    call.leave();
  });

  test('a slow target slows the client', async () => {
    let held;
    const { open } = await start((req) => (held = req.on('error', () => {})));
    const call = open({ method: 'PUT', fields: ['Content-Length', String(HUGE)] });
    assert.ok((await flood(call.request)) < HUGE / 4);
    call.reset();
    held.resume();
  });

  for (const [status, size, close] of [
    [413, 30e6, false],
    [401, 4e6, true],
  ]) {
    test(`a ${status} reaches a client that is sending ${size} bytes`, async () => {
      const { send } = await start((req, res) => {
        res.writeHead(status, close && transport !== 'http2' ? { Connection: 'close' } : {});
        res.end('no');
      });
      const answer = await send({ body: Buffer.alloc(size) });
      assert.deepEqual([answer.status, answer.body], [status, 'no']);
    });
  }

  test('a target that says yes at once still gets all of the body', async () => {
    let reading;
    const { open } = await start((req, res) => {
      reading = bodyOf(req);
      res.writeHead(202).write('ok');
      reading.then(() => res.end());
    });
    const call = open({ method: 'POST', fields: ['Content-Length', '100001'] });
    call.request.write('a');
    assert.equal((await call.head).status, 202);
    call.request.end(Buffer.alloc(1e5));
    assert.deepEqual([(await call.all()).body, (await reading).length], ['ok', 100_001]);
  });

  if (version === '1.0') return;

  test('trailers go both ways', async () => {
    let seen;
    const { open } = await start(async (req, res) => {
      seen = [await bodyOf(req), ...lower(linesOf(req.rawTrailers))];
      res.writeHead(200, { Trailer: 'Sum', ...(transport === 'http2' && { 'content-length': 2 }) });
      res.addTrailers({ Sum: ['1', '2'] });
      res.end('ok');
    });
    const call = open({ method: 'POST', fields: ['Trailer', 'Digest'] });
    call.trail({ Digest: 'abc' });
    call.request.end('sent');
    const { body, trailers } = await call.all();
    assert.deepEqual([body, ...lower(trailers)], ['ok', 'sum: 1', 'sum: 2']);
    assert.deepEqual(seen, ['sent', 'digest: abc']);
  });

  test('TE: trailers passes, and so do trailers that were not announced', async () => {
    const { send } = await start((req, res) => {
      res.writeHead(200, transport === 'http2' ? { 'content-length': 2 } : {});
      res.addTrailers({ seen: req.headers.te });
      res.end('ok');
    });
    assert.deepEqual((await send({ fields: ['TE', 'trailers'] })).trailers, ['seen: trailers']);
  });

  for (const accepts of [true, false]) {
    test(`a target that ${accepts ? 'accepts' : 'refuses'} an expectation decides`, async () => {
      const { open, target } = await start(async (req, res) => res.end(await bodyOf(req)));
      if (!accepts) target.on('checkContinue', (req, res) => res.writeHead(401).end());
      const fields = ['Expect', '100-continue', 'Content-Length', '4'];
      const call = open({ method: 'POST', fields });
      if (accepts) await until(() => call.answer.interim.length > 0);
      if (accepts) call.request.end('sent');
      const { status, body, interim } = await call.all();
      call.leave();
      assert.deepEqual([status, body, interim.length], accepts ? [200, 'sent', 1] : [401, '', 0]);
    });
  }
});
