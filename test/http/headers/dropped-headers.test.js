// A request from which node:http has dropped headers is never passed on as if it were whole.
const http = require('node:http');
const { createProxy } = require('multidict-native/proxy');
const { headersKept } = require('../../support/header-limit');
const { exchange, recorder } = require('../../support/loopback');
const { listen } = require('../../support/servers');

/** Such a request passes only if the running Node leaves a longer one looking different. */
const AT_LIMIT = '204 or 431';

test.each([
  [10, 10, AT_LIMIT],
  [31, 31, AT_LIMIT],
  [null, 1000, AT_LIMIT],
  [null, 999, 204],
  [null, 1001, 431],
  [null, 1200, 431],
  [10, 9, 204],
  [10, 11, 431],
  [10, 100, 431],
  [31, 100, 431],
  [0, 1200, 204],
])('with maxHeadersCount %s, %i headers get a %s', async (maxHeadersCount, count, status) => {
  if (status === AT_LIMIT) {
    status = (await headersKept(maxHeadersCount, count + 100)) === count ? 431 : 204;
  }
  const target = await recorder();
  const proxy = createProxy(target.url, { onError() {} });
  const url = await listen(Object.assign(http.createServer(proxy), { maxHeadersCount }));
  // Host and Connection are the other two.
  const lines = Array(count - 2).fill('a: 1');
  const { startLine } = await exchange(url, ['Host: h', ...lines]);
  await proxy.close();
  expect(startLine).toContain(` ${status} `);
  const received = target.heads.map((head) => head.filter((line) => line === 'a: 1'));
  expect(received).toEqual(status === 204 ? [lines] : []);
});
