// Either side cuts, resets or stalls, at each stage.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const { bodyOf, codesOf, eachPair, outlast, test, until } = require('./parties');

const LARGE = ['Content-Length', '1000000'];

eachPair('failures', ({ start, version, transport }) => {
  /** Ends a response's connection in order, or resets it or its stream. */
  function drop(how, res, target) {
    if (how === 'reset' && transport === 'http2') return res.stream.destroy(new Error('reset'));
    for (const socket of target.sockets) socket[how === 'reset' ? 'resetAndDestroy' : 'destroy']();
  }

  test('a target that is not there is a 502, which does not name it', async () => {
    const { send, target, errors } = await start(() => {});
    target.close();
    await once(target, 'close');
    for (const body of [undefined, 'sent', 'x'.repeat(1e5)]) {
      const answer = await send({ body });
      assert.deepEqual([answer.status, answer.body], [502, 'Bad Gateway\n']);
    }
    for (const { status, message, cause } of errors) {
      assert.deepEqual([status, /127/.test(message), cause.code], [502, false, 'ECONNREFUSED']);
    }
    assert.equal(errors.length, 3);
  });

  test('a target that is silent is a 504, and one that stalls in its body is cut', async () => {
    const handler = (req, res) => req.url === '/body' && res.write('a');
    const { send, errors } = await start(handler, { timeout: 200 });
    assert.equal((await send()).status, 504);
    assert.equal((await send({ body: 'sent' })).status, 504);
    const { status, error } = await send({ path: '/body' });
    assert.deepEqual([status, error instanceof Error], [200, true]);
    assert.deepEqual(codesOf(errors), Array(3).fill('ERR_MULTIDICT_TIMEOUT'));
  });

  test('a client that stalls is not held against the target', async () => {
    const handler = async (req, res) => res.end(await bodyOf(req));
    const call = (await start(handler, { timeout: 250 })).open({
      method: 'POST',
      fields: ['Content-Length', '2'],
    });
    call.request.write('a');
    await outlast(250);
    call.request.end('b');
    assert.equal((await call.all()).body, 'ab');
  });

  for (const how of ['cut', 'reset']) {
    test(`a ${how} before the head is a 502, and the request is not sent again`, async () => {
      const seen = [];
      const { send, target } = await start((req, res) => {
        seen.push(req.url);
        if (req.url === '/warm') res.end();
        else drop(how, res, target);
      });
      for (const request of [
        { method: 'POST', body: '' },
        { method: 'PUT', body: 'sent' },
      ]) {
        await send({ path: '/warm' });
        assert.equal((await send(request)).status, 502);
      }
      assert.deepEqual(seen, ['/warm', '/', '/warm', '/']);
    });

    for (const length of [{}, { 'Content-Length': 9 }]) {
      for (const written of ['', 'part']) {
        test(`a ${how} after '${written}' of ${JSON.stringify(length)} is not whole`, async () => {
          let response;
          const { open, target, errors } = await start((req, res) => {
            (response = res).writeHead(200, length).write(written);
          });
          const call = open();
          call.request.end();
          await call.head;
          drop(how, response, target);
          const { status, error } = await call.all();
          assert.deepEqual([status, error instanceof Error, errors.length], [200, true, 1]);
        });
      }
    }
  }

  for (const how of ['leave', 'reset']) {
    for (const stage of ['head', 'body']) {
      test(`a client's ${how} as it waits for the ${stage} cancels the request`, async () => {
        let state;
        const { open, errors } = await start((req, res) => {
          state = 'open';
          res.on('close', () => (state = 'closed'));
          if (stage === 'body') res.write('a');
        });
        const call = open();
        call.request.end();
        await (stage === 'body' ? call.head : until(() => state));
        call[how]();
        await until(() => state === 'closed');
        assert.deepEqual(codesOf(errors), ['ERR_MULTIDICT_CLIENT_GONE']);
      });
    }

    for (const fields of version === '1.0' ? [LARGE] : [LARGE, []]) {
      test(`a client's ${how} in a body of [${fields}] is not passed on as its end`, async () => {
        let reading;
        const { open } = await start((req) => (reading = bodyOf(req)));
        const call = open({ method: 'POST', fields });
        call.request.write('part');
        await until(() => reading);
        call[how]();
        assert.equal(await reading, undefined);
      });
    }

    test(`a client's ${how} in a small body ends the exchange`, async () => {
      const bodies = [];
      const { open, errors, front } = await start(async (req) => bodies.push(await bodyOf(req)));
      const call = open({ method: 'POST', fields: ['Content-Length', '9'] });
      call.request.write('part');
      await once(front, 'request');
      call[how]();
      await until(() => errors.length === 1);
      assert.deepEqual(bodies.filter(Boolean), []);
    });
  }
});
