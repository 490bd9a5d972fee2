// What middleware did to `req.headers`.
const http = require('node:http');
const http2 = require('node:http2');
const Fastify = require('fastify');
const { hdrs, HeaderMap } = require('multidict-native');
const { forwardRequest } = require('multidict-native/proxy');
const { exchange, exchange2, linesOf, own } = require('../../support/loopback');
const { listen } = require('../../support/servers');

/** What `use` gives for a request of these lines. */
async function received(lines, use, options = {}) {
  let result;
  const server = http.createServer(options, (req, res) => {
    result = (async () => use(req))().finally(() => res.end());
    result.catch(() => {});
  });
  await exchange(await listen(server), ['Host: h', ...lines]);
  return result;
}

const edited = (req) => linesOf(HeaderMap.fromIncoming(req, { edits: true }).toRaw());
const forwarded = (req, options) => linesOf(forwardRequest(req, options).headers.toRaw());
const SENT = ['X-User: forged', 'Via: a', 'x-user: again', 'Accept: b', 'VIA: c'];

test.each([{}, { joinDuplicateHeaders: true }])(
  'what Node makes of repeats is no edit, with %j',
  async (options) => {
    const framing = /^(host|content-length|transfer-encoding|upgrade|expect|connection)$/i;
    const names = [...Object.values(hdrs).map(String), '__proto__', 'constructor', '7'].filter(
      (name) => /^[\w-]+$/.test(name) && !framing.test(name),
    );
    const lines = names.flatMap((name) => [`${name}: 1`, `${name.toUpperCase()}: 2`]);
    expect(names.length).toBeGreaterThan(50);
    expect((await received(lines, edited, options)).slice(1, -1)).toEqual(lines);
  },
);

test.each([
  ['a deletion', (headers) => delete headers['x-user'], ['Via: a', 'Accept: b', 'VIA: c']],
  ['undefined', (headers) => (headers['x-user'] = undefined), ['Via: a', 'Accept: b', 'VIA: c']],
  [
    'a change',
    (headers) => (headers['x-user'] = 7),
    ['X-User: 7', 'Via: a', 'Accept: b', 'VIA: c'],
  ],
  ['the first of two', (headers) => (headers.via = 'a'), SENT.slice(0, 4)],
  [
    'another spelling',
    (headers) => (headers['X-USER'] = 'ann'),
    ['X-User: ann', 'Via: a', 'Accept: b', 'VIA: c'],
  ],
  ['an addition', (headers) => (headers['X-New'] = ['1', '2']), [...SENT, 'X-New: 1', 'X-New: 2']],
])('%s holds, and every other name keeps its lines', async (_, edit, expected) => {
  const results = await received(SENT, (req) => {
    edit(req.headers);
    return [
      edited(req),
      forwarded(req),
      forwarded(req, { edits: false }),
      linesOf(HeaderMap.fromIncoming(req).toRaw()),
    ];
  });
  expect(results.map((lines) => own(lines).slice(1))).toEqual([expected, expected, SENT, SENT]);
});

test('a renaming that keeps the value and the place is seen', async () => {
  const rename = (req) => {
    req.headers = { host: 'h', 'x-safe': '1', connection: 'close' };
    return forwarded(req);
  };
  expect(await received(['X-User: 1'], rename)).toEqual(['Host: h', 'x-safe: 1']);
});

test('a client cannot name away what middleware set, nor middleware reframe a body', async () => {
  const lines = await received(
    ['Connection: X-User, X-Hop', 'X-Hop: 1', 'Content-Length: 0'],
    (req) => {
      Object.assign(req.headers, {
        'x-user': 'ann',
        host: 'inner',
        'content-length': '5',
        'transfer-encoding': 'chunked',
      });
      return forwarded(req);
    },
  );
  expect(lines).toEqual(['Host: inner', 'Content-Length: 0', 'x-user: ann']);
});

test('an edit cannot add a line', async () => {
  const inject = (req) => ((req.headers.a = '1\r\nb: 2'), forwarded(req));
  await expect(received([], inject)).rejects.toMatchObject({ code: 'ERR_MULTIDICT_HEADER_VALUE' });
});

test('edits hold over HTTP/2, and in a request that a tool has made up', async () => {
  const server = http2.createServer((req, res) => {
    delete req.headers['x-user'];
    req.url = '/other';
    res.end(JSON.stringify([forwardRequest(req).path, forwarded(req).slice(1)]));
  });
  const { body } = await exchange2(await listen(server), {
    'x-user': 'forged',
    cookie: ['a=1', 'b=2'],
    via: ['a', 'b'],
  });
  expect(JSON.parse(body)).toEqual(['/other', ['cookie: a=1; b=2', 'via: a', 'via: b']]);

  const app = Fastify().get(
    '/',
    async ({ headers, raw }) => (delete headers['x-user'], edited(raw)),
  );
  const answer = await app.inject({
    url: '/',
    headers: { 'x-user': 'forged', age: 5, 'user-agent': undefined },
  });
  expect(answer.json()).toEqual(['age: 5', 'host: localhost:80']);
});

test('applyTo takes a fetch Headers, and keeps its cookies', () => {
  const headers = new Headers({ 'Set-Cookie': 'early=1', Vary: 'A', Link: 'old', Kept: '1' });
  new HeaderMap({
    ':status': 200,
    'Set-Cookie': ['a=1', 'b=2'],
    Vary: 'B',
    Link: ['x', 'y'],
  }).applyTo(headers);
  expect([...headers].map((pair) => pair.join(': '))).toEqual([
    'kept: 1',
    'link: x, y',
    'set-cookie: early=1',
    'set-cookie: a=1',
    'set-cookie: b=2',
    'vary: A, B',
  ]);
});
