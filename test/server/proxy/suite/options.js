// Hooks, rewriting, and what createProxy refuses.
const assert = require('node:assert/strict');
const https = require('node:https');
const { createProxy } = require('multidict-native/proxy');
const { bodyOf, eachPair, rig, test } = require('./parties');

const valuesOf = (name, lines) =>
  lines
    .filter((line) => line.toLowerCase().startsWith(name))
    .map((line) => line.split(/: (.*)/)[1]);

eachPair('hooks', ({ start }) => {
  test('change the path and the fields, and cannot unframe a body', async () => {
    const handler = async (req, res) =>
      res.end(`${req.url} ${req.headers.user} ${await bodyOf(req)}`);
    const { send } = await start(handler, {
      onRequest(head, req) {
        head.path = `/new${req.url}`;
        head.headers.set('User', 'ann').set('Content-Length', 1);
      },
      onResponse: (headers, status) => headers.set('Was', status).set('Content-Length', 1),
    });
    const { body, lines } = await send({ path: '/a', fields: ['User', 'eve'], body: 'sent' });
    assert.deepEqual([body, valuesOf('was', lines)], ['/new/a ann sent', ['200']]);
  });

  test('that throw are answered with their status, and nothing more', async () => {
    const refuse = (stage, req) => {
      if (req.url === `/${stage}`) throw Object.assign(new Error('secret'), { status: 403 });
      if (req.url === `/${stage}/bug`) throw new Error('secret');
    };
    const { send, errors } = await start((req, res) => res.end('secret'), {
      onRequest: (_, req) => refuse('in', req),
      onResponse: (_, __, req) => refuse('out', req),
    });
    for (const path of ['/in', '/out']) {
      assert.equal((await send({ path, body: 'a' })).body, 'Forbidden\n');
      assert.equal((await send({ path: `${path}/bug` })).body, 'Internal Server Error\n');
    }
    assert.equal(errors.length, 4);
  });
});

for (const [onRequest, status, message] of [
  [async (head) => (head.method = await 'PUT'), 500, /may change head.path/],
  [(head) => (head.method = 'PUT'), 500, /may change head.path/],
  [(head) => (head.path = 'http://other.test/'), 500, /starts with \//],
  [(head) => (head.path = '/v1/a b'), 500, /is escaped/],
  [(head) => (head.path = '/v1/../a'), 400, /dot segment/],
]) {
  test(`the hook ${onRequest} is refused`, async () => {
    const { send, errors } = await rig('1.1', 'http1', assert.fail, { onRequest, prefix: '/v1' });
    assert.equal((await send()).status, status);
    assert.match(errors[0].message, message);
  });
}

test('a hook that leaves an empty path asks for /', async () => {
  const onRequest = (head) => (head.path = head.path.replace(/^\/api/, ''));
  const { send } = await rig('1.1', 'http1', (req, res) => res.end(req.url), { onRequest });
  assert.equal((await send({ path: '/api' })).body, '/');
  assert.equal((await send({ path: '/api?x=1' })).body, '/?x=1');
});

test('behind trusted proxies, a Location gets the host and scheme that the first one saw', async () => {
  const outer = ['X-Forwarded-Host', 'outer.test:8443, middle', 'X-Forwarded-Proto', 'https, http'];
  const redirect = (req, res) => res.writeHead(302, { Location: 'http://front.test/a' }).end();
  for (const [forwarded, fields, seen] of [
    ['append', outer, 'https://outer.test:8443/a'],
    ['append', ['Forwarded', 'host=outer.test;proto=https, host=middle'], 'https://outer.test/a'],
    ['append', ['X-Forwarded-Host', 'other.test/@'], 'http://front.test/a'],
    ['replace', outer, 'http://front.test/a'],
  ]) {
    const { send } = await rig('1.1', 'http1', redirect, { location: true, forwarded });
    assert.deepEqual(valuesOf('location', (await send({ fields })).lines), [seen]);
  }
});

test('a Location that points at the target becomes the client’s view', async () => {
  const { send, origin } = await rig(
    '1.1',
    'http1',
    (req, res) => res.writeHead(302, { Location: req.headers.to }).end(),
    { prefix: '/v1', location: true },
  );
  for (const [to, seen = to] of [
    [`${origin}/v1/a?b#c`, 'http://front.test/a?b#c'],
    ['http://front.test/v1/a', 'http://front.test/a'],
    ['/v1/a', '/a'],
    ['/v1?a', '/?a'],
    ['/v1//other.test', 'http://front.test//other.test'],
    ['/v10/a'],
    ['a/b'],
    ['https://other.test/v1/a'],
    [`${origin}.other.test/v1/a`],
  ]) {
    assert.deepEqual(valuesOf('location', (await send({ fields: ['To', to] })).lines), [seen]);
  }
});

test('the Domain and Path of each cookie are rewritten', async () => {
  const cookies = [
    ['a=1; Domain=.Inner.test; Path=/v1/x; Secure', 'a=1; Domain=front.test; Path=/x; Secure'],
    ['path=/v1; domain=other.test;path=/v1', 'path=/v1;path=/'],
    ['c=3; Path=/v10', 'c=3; Path=/v10'],
  ];
  const { send } = await rig(
    '1.1',
    'http1',
    (req, res) => res.writeHead(200, { 'Set-Cookie': cookies.map(([sent]) => sent) }).end(),
    { cookieDomain: { 'inner.test': 'front.test', '*': '' }, cookiePath: { '/v1': '/' } },
  );
  assert.deepEqual(
    valuesOf('set-cookie', (await send()).lines),
    cookies.map(([, seen]) => seen),
  );
});

test('host and forwarded are as those of forwardRequest', async () => {
  const echo = ({ headers }, res) => res.end(`${headers.host} ${headers['x-forwarded-for']}`);
  const { send } = await rig('1.1', 'http1', echo, { host: 'inner.test', forwarded: 'replace' });
  assert.equal((await send({ fields: ['X-Forwarded-For', 'a'] })).body, 'inner.test 127.0.0.1');
});

test('a bad target or option throws at once', () => {
  for (const target of [
    undefined,
    '127.0.0.1:80',
    'ftp://h',
    'http://',
    'http://a:secret@h',
    'http://h?a',
  ]) {
    assert.throws(() => createProxy(target), /^TypeError: createProxy: the target (?!.*secret)/);
  }
  for (const options of [
    { changeOrigin: true },
    { via: 'a b' },
    { forwarded: true },
    { timeout: -1 },
    { http2: 'yes' },
    { http2: true, dispatcher: { dispatch() {} } },
    { dispatcher: {} },
    { agent: new https.Agent() },
    { tls: {} },
    { cookiePath: '/' },
    { cookieDomain: { a: 'b; Secure' } },
    { onError: true },
  ]) {
    const message = new RegExp(`^createProxy: .*${Object.keys(options)[0]}`);
    assert.throws(() => createProxy('http://127.0.0.1:1', options), { message });
  }
});
