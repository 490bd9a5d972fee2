// Whole requests, answered.
const { once } = require('node:events');
const http = require('node:http');
const { cpuUnderWrk, inMemory, underWrk, withoutWrk } = require('../load');
const { sixGets, sixProperties } = require('../reads');

const BODY = 'hello';
const [SESSION, REGION] = ['session=5b1e0c7a9d3f4e62a8c1; Path=/; HttpOnly', 'region=eu; Path=/'];
const LENGTH = ['Content-Length', String(BODY.length)];

// Every reply also has X-Seen, which depends on the request.
const FOUR = [['Set-Cookie', SESSION], ['Set-Cookie', REGION], LENGTH];
const TWELVE = [
  ['Content-Type', 'text/plain; charset=utf-8'],
  ['Cache-Control', 'private, max-age=0, must-revalidate'],
  ['Content-Security-Policy', "default-src 'self'; frame-ancestors 'none'"],
  ['Strict-Transport-Security', 'max-age=63072000; includeSubDomains'],
  ['X-Content-Type-Options', 'nosniff'],
  ['Referrer-Policy', 'strict-origin-when-cross-origin'],
  ['Vary', 'Accept-Encoding'],
  ['ETag', '"9c2f-61b7a0d4e8f00"'],
  ...FOUR,
];
const NO_LENGTH = [TWELVE[0], ...FOUR.slice(0, 2)];

const fromNewMap =
  (fields, { HeaderMap }) =>
  (req, res) => {
    const reply = new HeaderMap();
    for (const [name, value] of fields) reply.append(name, value);
    reply.append('X-Seen', String(sixGets(HeaderMap.fromIncoming(req))));
    reply.writeHead(res, 200).end(BODY);
  };

function fromCopy(fields, { HeaderMap }) {
  const prepared = new HeaderMap(fields);
  return (req, res) => {
    const seen = String(sixGets(HeaderMap.fromIncoming(req)));
    prepared.copy().set('X-Seen', seen).writeHead(res, 200).end(BODY);
  };
}

const appending = (fields) => (req, res) => {
  for (const [name, value] of fields) res.appendHeader(name, value);
  res.appendHeader('X-Seen', String(sixProperties(req.headers)));
  res.end(BODY);
};

/** The fastest lossy way. The literal is compiled from the fields, as if it had been written out. */
function withLiteral(fields) {
  const properties = Array.from(new Map(fields), ([name, value]) =>
    [name, name === 'Set-Cookie' ? [SESSION, REGION] : value]
      .map((part) => JSON.stringify(part))
      .join(': '),
  );
  const literal = new Function('seen', `return { ${properties.join(', ')}, 'X-Seen': seen };`);
  return (req, res) => res.writeHead(200, literal(String(sixProperties(req.headers)))).end(BODY);
}

function answering(title, fields, handler, atLeast, load = inMemory) {
  const serve = (listener) => load(http.createServer(listener));
  return {
    title,
    unit: 'ns/request',
    turns: load === inMemory ? 100 : 5,
    missing: load === inMemory ? undefined : withoutWrk,
    ours: ({ lib }) => serve(handler(fields, lib)),
    peers: {
      appendHeader: () => serve(appending(fields)),
      'object literal': () => serve(withLiteral(fields)),
    },
    targets: atLeast && [
      { over: ['appendHeader'], atLeast },
      ...(handler === fromCopy ? [{ over: ['object literal'], atLeast: 1 }] : []),
    ],
  };
}

async function answerWith(sum) {
  const server = http.createServer((req, res) => res.end(String(sum(req))));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return cpuUnderWrk(server);
}

/** The smallest whole request, of which reading the headers is a part. */
const wholeRequest = {
  title: 'a whole request that reads 6 headers',
  unit: 'ns of CPU',
  turns: 20,
  missing: withoutWrk,
  ours: ({ lib }) => answerWith((req) => sixGets(lib.HeaderMap.fromIncoming(req))),
  peers: { 'req.headers': () => answerWith((req) => sixProperties(req.headers)) },
};

module.exports = [
  wholeRequest,
  answering('answer with 4 fields, new map', FOUR, fromNewMap, 1.05),
  answering('answer with 12 fields, new map', TWELVE, fromNewMap, 1.15),
  answering('answer with 12 fields, prepared map', TWELVE, fromCopy, 1.25),
  answering('answer with 4 fields and no length, new map', NO_LENGTH, fromNewMap),
  answering('answer with 4 fields, new map, under wrk', FOUR, fromNewMap, undefined, underWrk),
  answering(
    'answer with 12 fields, prepared map, under wrk',
    TWELVE,
    fromCopy,
    undefined,
    underWrk,
  ),
];
