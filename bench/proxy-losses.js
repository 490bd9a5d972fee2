// Sends the same exchanges through each proxy of the benchmark, and prints what arrived whole.
//
// usage: node scripts/with-setup.js bench/proxy-losses.js
const { once } = require('node:events');
const net = require('node:net');
const { setTimeout: sleep } = require('node:timers/promises');
const proxies = require('./proxies');

const head = (...lines) => `${lines.join('\r\n')}\r\n\r\n`;
const get = (...lines) => head('GET / HTTP/1.1', 'Host: h', ...lines);
const ok = (...lines) => head('HTTP/1.1 200 OK', ...lines, 'Content-Length: 0');
const CHUNKED = `${head('HTTP/1.1 200 OK', 'Transfer-Encoding: chunked')}2\r\nok\r\n`;
const MIXED = ['X-a: 1', 'B: 2', 'x-A: 3'];
const exactly = (text) => text.includes(MIXED.join('\r\n'));

/** The request, the upstream's answer, and whether what the upstream and the client got is right. */
const CASES = {
  'An ordinary exchange, as a control': [
    get('A: 1'),
    ok('B: 2'),
    (sent, got) => /\na: 1/i.test(sent) && /^HTTP\/1.1 200[^]*\nb: 2/i.test(got),
  ],
  'Order, case and repeats of request fields': [get(...MIXED), ok(), exactly],
  'Order, case and repeats of response fields': [get(), ok(...MIXED), (_, got) => exactly(got)],
  'A second Referer': [get('Referer: /a', 'Referer: /b'), ok(), (sent) => sent.includes('/b')],
  'Two different Authorizations are not made one': [
    get('Authorization: a', 'Authorization: b'),
    ok(),
    (sent) => sent.match(/authorization/gi)?.length !== 1,
  ],
  'The target, byte for byte': [
    head('GET //a/./b?q=\'%zz" HTTP/1.1', 'Host: h'),
    ok(),
    (sent) => sent.startsWith('GET //a/./b?q=\'%zz" '),
  ],
  'A field that Connection names stays behind': [
    get('Connection: X-Hop', 'X-Hop: 1'),
    ok('Connection: X-Hop', 'X-Hop: 1'),
    (sent, got) => !/x-hop: 1/i.test(sent + got),
  ],
  '103 Early Hints': [
    get(),
    head('HTTP/1.1 103 Early Hints', 'Link: </a>') + ok(),
    (_, got) => got.includes(' 103 '),
  ],
  Trailers: [get(), `${CHUNKED}0\r\nSum: 1\r\n\r\n`, (_, got) => /sum: 1/i.test(got)],
};

async function passes(start, [request, answer, isRight]) {
  let [sent, got] = ['', ''];
  const upstream = net.createServer((socket) => {
    socket.on('error', () => {}).once('data', (bytes) => ((sent += bytes), socket.end(answer)));
  });
  await once(upstream.listen(0, '127.0.0.1'), 'listening');
  const proxy = await start(`http://127.0.0.1:${upstream.address().port}`);
  const client = net.connect(proxy.address().port, '127.0.0.1').on('error', () => {});
  client.on('data', (bytes) => (got += bytes)).write(request);
  await once(client, 'data', { signal: AbortSignal.timeout(5000) });
  await sleep(100);
  return isRight(sent, got);
}

async function main() {
  const rows = {};
  for (const [title, exchange] of Object.entries(CASES)) {
    rows[title] = {};
    for (const [name, start] of Object.entries(proxies))
      rows[title][name] = await passes(start, exchange);
  }
  console.table(rows);
  process.exit();
}

main();
