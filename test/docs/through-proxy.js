// Drives a proxy of docs/proxy.md, in the process that runs its code block.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const http = require('node:http');
const { text } = require('node:stream/consumers');
const { HeaderMap } = require('multidict-native');
const { WebSocket, WebSocketServer } = require('ws');

async function originOf(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

async function echo(req, res) {
  const headers = HeaderMap.fromIncoming(req);
  const body = await text(req);
  const seen = [req.url, headers.getAll('x-a'), headers.has('x-hop'), headers.get('via'), body];
  new HeaderMap({ 'Set-Cookie': ['a=1', 'b=2'] }).writeHead(res, 201).end(JSON.stringify(seen));
}

/** Puts `serverFor(origin)` before an upstream, and then ends the process. */
async function check(serverFor) {
  const proxy = await originOf(serverFor(await originOf(http.createServer(echo))));
  const path = '//a/../b?q=%zz';
  async function send(method, more, body) {
    const headers = ['Host', 'h', 'X-A', '1', 'Connection', 'X-Hop', 'X-Hop', '1', 'x-a', '2'];
    const request = http.request(proxy, { method, path, headers: [...headers, ...more] });
    return (await once(request.end(body), 'response'))[0];
  }
  for (const [method, more, body] of [
    ['GET', [], ''],
    ['POST', ['Content-Length', '4'], 'sent'],
    ['POST', ['Transfer-Encoding', 'chunked'], 'sent'],
  ]) {
    const answer = await send(method, more, body);
    assert.deepEqual([answer.statusCode, answer.headers['set-cookie']], [201, ['a=1', 'b=2']]);
    assert.deepEqual(JSON.parse(await text(answer)), [path, ['1', '2'], false, '1.1 edge', body]);
  }
  assert.equal((await send('GET', ['Host', 'other'])).statusCode, 400);
  process.exit();
}

/** Checks that the target of `serverFor(origin)` is asked for `expected`, by HTTP and by WebSocket. */
async function checkPaths(serverFor, expected, { upgrades = false } = {}) {
  const target = http.createServer((req, res) => res.end(req.url));
  new WebSocketServer({ server: target }).on('connection', (ws, req) => ws.send(req.url));
  const proxy = await originOf(serverFor(await originOf(target)));
  for (const [path, seen] of Object.entries(expected)) {
    for (const headers of [{}, { Connection: 'Upgrade', Upgrade: 'h2c' }]) {
      const [answer] = await once(http.get(proxy + path, { headers }), 'response');
      assert.equal(answer.statusCode === 200 ? await text(answer) : answer.statusCode, seen);
    }
    if (!upgrades) continue;
    const message = once(new WebSocket(proxy + path), 'message');
    if (typeof seen === 'string') assert.equal(String((await message)[0]), seen);
    else await assert.rejects(message, new RegExp(String(seen)));
  }
  process.exit();
}

module.exports = { check, checkPaths };
