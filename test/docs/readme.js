// Sends the requests whose results the README shows, in the process that runs its code blocks.
const assert = require('node:assert');
const { once } = require('node:events');
const http = require('node:http');
const { text } = require('node:stream/consumers');
const { checkRefusals } = require('./uploads');

async function originOf(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

function upload(size) {
  const body = new FormData();
  for (const tag of 'ab') body.append('tag', tag);
  body.append('avatar', new Blob([Buffer.alloc(size)], { type: 'image/png' }), 'me.png');
  return body;
}

function echo({ rawHeaders: raw }, res) {
  res.end(
    raw
      .flatMap((name, at) => (/^(x-id|b)$/i.test(name) ? `${name}: ${raw[at + 1]}` : []))
      .join(', '),
  );
}

async function sendRepeats(server) {
  const headers = ['Host', 'h', 'Authorization', 'a', 'authorization', 'b'];
  const url = `${await originOf(server)}/find?raw&id=3,4&id=%FF&page=1`;
  const [answer] = await once(http.get(url, { headers }), 'response');
  assert.deepStrictEqual(answer.headers['set-cookie'], ['page=1', 'seen=1']);
  process.exit();
}

async function show(app, api, gateway) {
  const print = (who, what, ...result) => console.log(who.padEnd(8), what.padEnd(24), ...result);
  const post = (origin, body) => fetch(origin, { method: 'POST', body });
  const express = await originOf(http.createServer(app.set('env', 'test')));
  const stored = await post(express, upload(4));
  print('Express', 'tag=a, tag=b, me.png', `${stored.status}`, await stored.text());
  await checkRefusals(fetch, { url: express });
  print('Express', 'an avatar of 3 MB', `${(await post(express, upload(3e6))).status}`);
  const query = 'user[name]=ann&tag[]=a';
  const nested = await post(
    await api.listen({ port: 0, host: '127.0.0.1' }),
    new URLSearchParams(query),
  );
  print('Fastify', query, `${nested.status}`, await nested.text());
  const front = await originOf(gateway(await originOf(http.createServer(echo))));
  const [answer] = await once(
    http.get(front, { headers: ['Host', 'h', 'X-Id', '1', 'B', '2', 'x-id', '3'] }),
    'response',
  );
  print('Proxy', 'X-Id: 1, B: 2, x-id: 3', `${answer.statusCode}`, await text(answer));
  process.exit();
}

async function sendCookies(gateway, lines) {
  const target = http.createServer((req, res) => res.end(req.headers.cookie ?? 'no header'));
  const url = await originOf(http.createServer(gateway(await originOf(target))));
  for (const cookie of lines) {
    console.log(cookie, 'arrives as', await (await fetch(url, { headers: { cookie } })).text());
  }
  process.exit();
}

module.exports = { sendCookies, sendRepeats, show };
