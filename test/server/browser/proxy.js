const assert = require('node:assert/strict');
const { once } = require('node:events');
const http = require('node:http');
const http2 = require('node:http2');
const { test } = require('node:test');
const { createProxy } = require('multidict-native/proxy');
const { Pool } = require('undici');
const { listen, withPage } = require('./chromium');

for (const [name, protocol, optionsFor] of [
  ['node:http', http, () => ({})],
  ['node:http2', http2, () => ({ http2: true })],
  ['undici', http, (origin) => ({ dispatcher: new Pool(origin) })],
]) {
  test(`EventSource opens before any event, and closes the target's stream, by ${name}`, async () => {
    let stream;
    const target = protocol.createServer((req, res) => {
      res.setHeader('Content-Type', req.url === '/events' ? 'text/event-stream' : 'text/html');
      if (req.url === '/events') (stream = res).flushHeaders();
      else res.end();
    });
    const origin = await listen(target);
    const proxy = createProxy(origin, { timeout: 1000, ...optionsFor(origin) });
    await withPage(async (page) => {
      await page.goto(await listen(http.createServer(proxy)));
      await page.evaluate(`new Promise((resolve) => {
        (window.source = new EventSource('/events')).onopen = () => resolve();
        window.heard = new Promise((hear) => (source.onmessage = ({ data }) => hear(data)));
      })`);
      setTimeout(() => stream.write('data: é\n\n'), 1200);
      assert.equal(await page.evaluate('heard'), 'é');
      await Promise.all([once(stream, 'close'), page.evaluate('source.close()')]);
    });
    await proxy.close();
  });
}
