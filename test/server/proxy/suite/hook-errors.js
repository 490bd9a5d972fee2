// The headers of an error that a hook throws.
const assert = require('node:assert/strict');
const http = require('node:http');
const express = require('express');
const { HeaderMap } = require('multidict-native');
const clients = require('./clients');
const { eachPair, listen, listenInFront, proxyTo, test } = require('./parties');

const CHALLENGES = ['Basic realm="a"', 'Bearer'];
const LINES = CHALLENGES.map((challenge) => `www-authenticate: ${challenge}`.toLowerCase());
const SHAPES = {
  'an object': () => ({ 'WWW-Authenticate': CHALLENGES }),
  'a HeaderMap': () => new HeaderMap({ 'WWW-Authenticate': CHALLENGES }),
};

const throwing = (members) => () => {
  throw Object.assign(new Error('secret'), members);
};
const named = ({ lines }, name) =>
  lines.map((line) => line.toLowerCase()).filter((line) => name.test(line));

eachPair(
  "the headers of a hook's error",
  ({ start, version }) => {
    const answerTo = async (options) => {
      const { send, errors } = await start((req, res) => res.end(), options);
      return { ...(await send()), errors };
    };

    for (const [shape, create] of Object.entries(SHAPES)) {
      test(`are sent from ${shape}, by either hook`, async () => {
        const hook = throwing({ status: 401, headers: create() });
        for (const options of [{ onRequest: hook }, { onResponse: async () => hook() }]) {
          const answer = await answerTo(options);
          assert.deepEqual([answer.status, named(answer, /^www/)], [401, LINES]);
        }
      });
    }

    test('cannot reframe the answer', async () => {
      const headers = {
        'content-length': 1,
        'Content-Encoding': 'gzip',
        'Transfer-Encoding': 'chunked',
        Trailer: 'a',
        Upgrade: 'other',
      };
      const answer = await answerTo({ onRequest: throwing({ statusCode: 426, headers }) });
      assert.deepEqual(
        [answer.body, named(answer, /^(content|tra)/)],
        ['Upgrade Required\n', ['content-type: text/plain', 'content-length: 17']],
      );
    });

    test('are not sent without a status', async () => {
      const answer = await answerTo({ onRequest: throwing({ headers: { 'X-Secret': 'a' } }) });
      assert.deepEqual([answer.status, named(answer, /secret/)], [500, []]);
    });

    const differing = version === '2' ? [{ Location: ['/a', '/b'] }] : [];
    for (const headers of [{ A: 'a\r\nB: b' }, { 'a b': '1' }, 'A: 1', ...differing]) {
      test(`that are ${JSON.stringify(headers)} give a 500 that names the cause`, async () => {
        const { status, errors } = await answerTo({
          onRequest: throwing({ status: 401, headers }),
        });
        assert.deepEqual([status, errors[0].cause.status], [500, 401]);
        assert.match(errors[0].message, /the headers of a hook's error cannot be sent: ./);
      });
    }
  },
  { versions: ['1.1', '2'], transports: /http1/ },
);

for (const [shape, create] of Object.entries(SHAPES)) {
  test(`Express sends the headers of a hook's error from ${shape}`, async () => {
    const onRequest = throwing({ status: 401, headers: create() });
    const app = express().set('env', 'test');
    app.use(proxyTo(await listen(http.createServer()), { onRequest }));
    const answer = await clients.send('1.1', await listenInFront(http.createServer(app)));
    assert.deepEqual([answer.status, named(answer, /^www/)], [401, LINES]);
  });
}
