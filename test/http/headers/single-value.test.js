// The lists of names that Node keeps once, against the Node that runs the test.
const http = require('node:http');
const http2 = require('node:http2');
const { hdrs } = require('multidict-native');
const lists = require('../../../lib/http/workarounds/single-value-headers');
const { exchange } = require('../../support/loopback');
const { listen } = require('../../support/servers');

const { SINGLE_VALUE_IN_HTTP1, SINGLE_VALUE_IN_HTTP2 } = lists;
const known = Object.entries(http2.constants).filter(([key]) => key.startsWith('HTTP2_HEADER_'));
const candidates = [
  ...known.map(([, name]) => name),
  ...Object.values(hdrs),
  ...Object.values(lists),
];
const CONNECTION =
  /^(?:connection|http2-settings|keep-alive|proxy-connection|te|transfer-encoding|upgrade)$/;
const NAMES = [...new Set(candidates.flat().map((name) => String(name).toLowerCase()))]
  .filter((name) => /^[\w-]+$/.test(name) && !CONNECTION.test(name))
  .sort();

test('node:http keeps the first value of exactly the listed names', async () => {
  // Node refuses a request that repeats Content-Length, and answers Expect itself.
  const sent = NAMES.filter((name) => name !== 'content-length' && name !== 'expect');
  const url = await listen(http.createServer((req, res) => res.end(JSON.stringify(req.headers))));
  const { body } = await exchange(
    url,
    sent.flatMap((name) => [`${name}: 1`, `${name}: 2`]),
  );
  const headers = JSON.parse(body);
  const kept = NAMES.filter((name) => headers[name] === '1' || name === 'content-length');
  expect(kept).toEqual(SINGLE_VALUE_IN_HTTP1);
});

test('node:http2 refuses to repeat exactly the listed names', async () => {
  const session = http2.connect(await listen(http2.createServer())).on('error', () => {});
  const refused = NAMES.filter((name) => {
    try {
      session.request({ [name]: ['1', '2'] }).on('error', () => {});
      return false;
    } catch (error) {
      return error.code === 'ERR_HTTP2_HEADER_SINGLE_VALUE';
    }
  });
  session.destroy();
  expect(refused).toEqual(SINGLE_VALUE_IN_HTTP2);
});
