// Real requests over loopback: a request read and answered, what a HeaderMap keeps, and what comes
// through the example gateway and proxy.
const { createHmac } = require('node:crypto');
const { once } = require('node:events');
const http = require('node:http');
const http2 = require('node:http2');
const net = require('node:net');
const { text } = require('node:stream/consumers');
const { backend, HeaderMap, parseHead, parseQuery } = require('multidict-native');
const { editingGateway } = require('./editing-gateway');
const { createProxy } = require('./proxy');

const COOKIES = [
  ['Set-Cookie', 'id=7; Expires=Wed, 01 Jan 2031 00:00:00 GMT'],
  ['Set-Cookie', 'theme=dark'],
];
const REPEATS = [
  ['A', '1'],
  ['B', '2'],
  ['a', '3'],
];
const TWO_AUTHORIZATIONS = [
  ['Authorization', 'Bearer first'],
  ['authorization', 'Bearer second'],
];

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

const close = (server) => new Promise((resolve) => server.close(resolve));
const linesOf = (pairs) => Array.from(pairs, ([name, value]) => `${name}: ${value}`);

function printColumns(title, left, right) {
  console.log(`\n${title}`);
  const width = Math.max(...left.map((line) => line.length)) + 3;
  for (let row = 0; row < Math.max(left.length, right.length); row++) {
    console.log(`  ${(left[row] ?? '').padEnd(width)}${right[row] ?? ''}`.trimEnd());
  }
}

async function get(url, fields) {
  const headers = new HeaderMap([['Host', 'shop.example'], ...fields]).toRaw();
  const [res] = await once(http.get(url, { headers, agent: false }), 'response');
  return { status: res.statusCode, headers: HeaderMap.fromIncoming(res), body: await text(res) };
}

/** Reads a request's headers and query, strips what is internal, and answers with a map. */
async function readAndAnswer() {
  const server = http.createServer((req, res) => {
    const headers = HeaderMap.fromIncoming(req).stripHopByHop();
    headers.delete(/^x-internal-/);
    const query = parseQuery(req);
    const answer = new HeaderMap([...COOKIES, ['Location', new URL('https://shop.example/café')]]);
    printColumns(
      `GET ${req.url}`,
      ['headers, less X-Internal-*', ...linesOf(headers)],
      ['query', ...linesOf(query)],
    );
    try {
      res.writeHead(303, answer);
    } catch (error) {
      console.log(`\nres.writeHead(303, map) throws:\n  ${error.message}`);
    }
    res.setHeader('Vary', 'Origin');
    answer.set('Vary', 'origin, Accept').writeHead(res, 303).end();
  });
  const url = `${await listen(server)}/find?tag=a&page=2&tag=b+c`;
  const { status, headers } = await get(url, [...REPEATS, ['X-INTERNAL-User', 'root']]);
  printColumns(
    'map.writeHead(res, 303)',
    [`the client received ${status}`, ...linesOf(headers.stripHopByHop())],
    [],
  );
  await close(server);
}

/** Parses each request's bytes itself, then lets node:http parse the same bytes. */
async function compareWithNode() {
  const nodeServer = http.createServer((req, res) => {
    const ours = req.socket.head;
    const theirs = Object.entries(req.headers);
    printColumns(
      ours.startLine,
      [`HeaderMap kept ${ours.headers.size} fields`, ...linesOf(ours.headers)],
      [`req.headers kept ${theirs.length}`, ...linesOf(theirs)],
    );
    res.end();
  });
  const server = net.createServer((socket) => {
    let received = Buffer.alloc(0);
    socket.on('error', () => socket.destroy());
    socket.on('data', function onData(chunk) {
      received = Buffer.concat([received, chunk]);
      try {
        socket.head = parseHead(received, { resume: socket, maxBytes: 16_384 });
      } catch (error) {
        return socket.destroy(error);
      }
      if (socket.head === undefined) return;
      socket.off('data', onData).pause().unshift(received);
      nodeServer.emit('connection', socket);
      socket.resume();
    });
  });

  const url = await listen(server);
  await get(`${url}/basket`, [
    ['Accept', 'text/html'],
    ['X-Trace', 'edge'],
    ['ACCEPT', 'application/json'],
    ['x-trace', 'gateway'],
  ]);
  await get(`${url}/account`, TWO_AUTHORIZATIONS);
  await close(server);
}

async function throughTheProxy() {
  let arrived;
  const upstream = http.createServer((req, res) => {
    arrived = HeaderMap.fromIncoming(req);
    res.sendDate = false;
    new HeaderMap([...REPEATS, ...COOKIES]).writeHead(res, 200).end();
  });
  const origin = await listen(upstream);
  const proxies = [createProxy(origin), createProxy(origin, { http2: true })];
  const [url, http2Url] = await Promise.all(proxies.map(listen));
  const show = (title, status, headers) =>
    printColumns(
      title,
      ['the upstream received', ...linesOf(arrived)],
      [`the client received ${status}`, ...linesOf(headers)],
    );

  const hopByHop = [
    ['Connection', 'close, X-Hop'],
    ['X-Hop', 'for the proxy only'],
  ];
  const first = await get(url, [...REPEATS, ...hopByHop]);
  show('Through the proxy, HTTP/1 to HTTP/1', first.status, first.headers);

  const session = http2.connect(http2Url);
  const sent = new HeaderMap([[':authority', 'shop.example'], ...REPEATS]);
  const stream = session.request(sent.toHttp2());
  const [{ ':status': status }, , rawHeaders] = await once(stream, 'response');
  await text(stream);
  session.close();
  show('Through the proxy, HTTP/2 to HTTP/1', status, HeaderMap.fromIncoming({ rawHeaders }));

  const twice = await get(url, TWO_AUTHORIZATIONS);
  console.log(`\nTwo different Authorization values: ${twice.status} ${twice.body.trim()}`);
  await close(upstream);
  const dead = await get(url, []);
  console.log(`With the upstream stopped: ${dead.status} ${dead.body.trim()}`);
  await Promise.all(proxies.map(close));
}

/** Sends a signed URL and awkward cookies through a gateway that edits one field of each. */
async function throughTheGateway() {
  const sign = (path) => createHmac('sha256', 'key').update(path).digest('hex').slice(0, 16);
  const signed = '/video?raw&t=exp=9~acl=/v/*&ids=3,4&bin=%FF';
  const path = `${signed}&sig=${sign(signed)}&limit=9999`;
  const cookie = 'sid=s%3Aab%2Bc; gateway=1; ids=1,2;prefs={"a": 1}; bare';
  const target = http.createServer((req, res) => {
    const [, part, signature] = /(.*)&sig=(\w*)/.exec(req.url);
    console.log(`\nThrough a gateway that sets limit and removes its own cookie
  the client sent      ${path}
  the target received  ${req.url}
  the client sent      Cookie: ${cookie}
  the target received  Cookie: ${req.headers.cookie}`);
    res.end(sign(part) === signature ? 'holds' : 'is broken');
  });
  const proxy = editingGateway(await listen(target));
  const gateway = http.createServer(proxy).on('close', proxy.close);
  const { body } = await get((await listen(gateway)) + path, [['Cookie', cookie]]);
  console.log(`  the target says that the signature ${body}`);
  await Promise.all([gateway, target].map(close));
}

async function tour() {
  console.log(`engine: ${backend.name}${backend.reason ? ` (fallback: ${backend.reason})` : ''}`);
  await throughTheGateway();
  await readAndAnswer();
  await compareWithNode();
  await throughTheProxy();
}

module.exports = { tour };
