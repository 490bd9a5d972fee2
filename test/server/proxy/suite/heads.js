// What arrives of the two heads.
const assert = require('node:assert/strict');
const http2 = require('node:http2');
const net = require('node:net');
const { linesOf, sendRaw } = require('./clients');
const { eachPair, outlast, rig, test } = require('./parties');

const marked = (lines) => lines.filter((line) => /^(?:x-|set-cookie|link)/i.test(line));
const FIELDS = ['X-a', '1', 'X-B', '\xe9\xc3\xa9', 'x-A', '3', 'X-Empty', ''];
/** HTTP/2 has lower-case names, and node:http2 sends the values of one name together. */
const GROUPED = ['x-a: 1', 'x-a: 3', 'x-b: \xe9\xc3\xa9', 'x-empty: '];

eachPair('heads', ({ start, version, transport }) => {
  const isExact = version !== '2' && transport !== 'http2';

  for (const body of [undefined, 'sent']) {
    test(`a request keeps its fields and its path, with the body ${body}`, async () => {
      let seen;
      const { send } = await start((req, res) => res.end(void (seen = req)), { via: 'edge' });
      const path = '//a/../b?q=%zz&q="';
      assert.equal((await send({ path, fields: FIELDS, body })).status, 200);
      assert.deepEqual(marked(linesOf(seen.rawHeaders)), isExact ? linesOf(FIELDS) : GROUPED);
      const { host = seen.authority, via } = seen.headers;
      assert.deepEqual([seen.url, host, via], [path, 'front.test', `${version} edge`]);
    });
  }

  for (const [method, status] of [
    ['GET', 200],
    ['HEAD', 200],
    ['GET', 204],
    ['GET', 304],
  ]) {
    test(`a ${status} to ${method} keeps its fields`, async () => {
      const { send, errors } = await start((req, res) => {
        const length = status === 204 ? [] : ['Content-Length', '2'];
        const object = { 'x-a': ['1', '3'], 'x-b': FIELDS[3], 'x-empty': '' };
        if (transport === 'http2') res.writeHead(status, object);
        else res.writeHead(status, [...FIELDS, ...length]);
        res.end(Buffer.from('ok'));
      });
      for (let round = 0; round < 2; round++) {
        const answer = await send({ method });
        const body = method === 'GET' && status === 200 ? 'ok' : '';
        assert.deepEqual([answer.status, answer.body, answer.error], [status, body, undefined]);
        assert.deepEqual(marked(answer.lines), isExact ? linesOf(FIELDS) : GROUPED);
      }
      assert.deepEqual(errors, []);
    });
  }

  if (version === '1.1') {
    test('a request keeps its bytes beside an expectation', async () => {
      const { url } = await start((req, res) => res.end(req.headers['x-b'], 'latin1'));
      const head = `PUT / HTTP/1.1\r\nHost: h\r\nConnection: close\r\nX-B: ${FIELDS[3]}\r\n`;
      const answer = await sendRaw(
        url,
        `${head}Expect: 100-continue\r\nContent-Length: 1\r\n\r\na`,
      );
      assert.match(answer, new RegExp(`\n${FIELDS[3]}`));
    });
  }

  test('a 103 arrives with its bytes, unless the client could not read one', async () => {
    const { send } = await start((req, res) => {
      const link = '</caf\xc3\xa9>; rel=preload';
      if (transport === 'http2') res.stream.additionalHeaders({ ':status': 103, link });
      else res.socket.write(`HTTP/1.1 103 Early Hints\r\nlink: ${link}\r\n\r\n`, 'latin1');
      res.end('ok');
    });
    const { interim, body } = await send();
    assert.deepEqual(
      [interim.map(([status, ...lines]) => [status, ...marked(lines)]), body],
      [version === '1.0' ? [] : [[103, 'link: </caf\xc3\xa9>; rel=preload']], 'ok'],
    );
  });

  test('the head of an event stream comes at once, and the stream outlives the timeout', async () => {
    let stream;
    const { open } = await start(
      (req, res) =>
        (stream = res.setHeader('Content-Type', 'text/event-stream') ?? res).flushHeaders(),
      { timeout: 300 },
    );
    const call = open();
    call.request.end();
    assert.equal((await call.head).status, 200);
    await outlast(300);
    stream.end('data: 1\n\n');
    const { body, error } = await call.all();
    assert.deepEqual([body, error], ['data: 1\n\n', undefined]);
  });

  test('no path leaves the prefix, and no request chooses the host', async () => {
    const { send } = await start((req, res) => res.end(req.url), { prefix: '/v1/' });
    for (const path of ['/..', '/a/../../b', '/%2e%2E/b', '/.%2e%2fb', '/a\\..\\b', '/..;x/b']) {
      assert.equal((await send({ path })).status, 400, path);
    }
    for (const path of ['/', '//other.test/a', '/@other.test', '/a..b/...?c=/../']) {
      assert.equal((await send({ path, fields: ['Host', 'other.test'] })).body, `/v1${path}`);
    }
    if (version !== '2') assert.equal((await send({ path: 'http://other.test/a' })).body, '/v1/a');
  });
});

eachPair(
  'heads of HTTP/1',
  ({ start }) => {
    const answering = (text) =>
      net.createServer((socket) =>
        socket.on('error', () => {}).once('data', () => socket.end(text, 'latin1')),
      );

    test('ambiguous framing is a 400, and reaches no target', async () => {
      let reached = 0;
      const { url } = await start((req, res) => res.end(String(++reached)));
      for (const rest of [
        '1.1\r\nContent-Length: 5\r\nTransfer-Encoding: chunked',
        '1.1\r\nContent-Length: 5\r\nContent-Length: 4',
        '1.0\r\nTransfer-Encoding: chunked',
        '1.1\r\nHost: second\r\nContent-Length: 5',
      ]) {
        const request = `POST / HTTP/${rest}\r\nHost: h\r\nConnection: close\r\n\r\n0\r\n\r\n`;
        assert.match(await sendRaw(url, request), /^HTTP\/1.1 400 /);
      }
      assert.equal(reached, 0);
    });

    test('a reason phrase passes, and what Connection names does not', async () => {
      const head = 'HTTP/1.1 299 Tr\xc3\xa8s bien\r\nConnection: close, X-Hop\r\nX-Hop: 1\r\n';
      const { send } = await start(answering(`${head}Content-Length: 0\r\n\r\n`));
      const { status, reason, lines } = await send();
      assert.deepEqual([status, reason, marked(lines)], [299, 'Tr\xc3\xa8s bien', []]);
    });

    test('an answer that is not HTTP, or is framed twice, is a 502', async () => {
      for (const text of [
        'SSH-2.0\r\n',
        'HTTP/1.1 200 OK\r\nContent-Length: 5\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n',
        'HTTP/1.1 101 Switching Protocols\r\nConnection: upgrade\r\nUpgrade: other\r\n\r\n',
      ]) {
        assert.equal((await (await start(answering(text))).send()).status, 502, text);
      }
    });

    test('the error for a malformed or oversized head names the cause', async () => {
      for (const [field, cause] of [
        ['X-A : b', /not valid HTTP: Invalid header token|name cannot hold U\+0020/],
        [`X-A: ${'a'.repeat(3e5)}`, /head .* over (the limit of 262144 bytes|.* maxHeaderSize)/],
      ]) {
        const { send, errors } = await start(answering(`HTTP/1.1 200 OK\r\n${field}\r\n\r\n`));
        assert.equal((await send()).status, 502);
        assert.match(errors[0].message, cause);
      }
    });

    test('a client that names no host gets the target’s', async () => {
      const { url, origin } = await start((req, res) => res.end(req.headers.host));
      assert.ok((await sendRaw(url, 'GET / HTTP/1.0\r\n\r\n')).endsWith(new URL(origin).host));
    });
  },
  { versions: ['1.1'], transports: /http1|undici/ },
);

for (const [transport, count] of [
  ['http1', 60],
  ['http2', 25],
]) {
  test(`a response head of ${count * 4} KB passes by ${transport}`, async () => {
    const cookies = Array.from({ length: count }, (_, at) => `c${at}=${'x'.repeat(4000)}`);
    const handler = (req, res) => res.writeHead(200, { 'set-cookie': cookies }).end();
    const options = { maxSendHeaderBlockLength: 1e6 };
    const target = transport === 'http2' ? http2.createServer(options, handler) : handler;
    const { url } = await rig('1.1', transport, target);
    assert.equal(
      (await sendRaw(url, 'GET / HTTP/1.0\r\n\r\n')).match(/set-cookie/g)?.length,
      count,
    );
  });
}

for (const ending of ['end', 'write']) {
  test(`a head that the HTTP/2 server will not send is reported, after ${ending}`, async () => {
    const handler = (req, res) => res.writeHead(200, { 'x-a': 'X'.repeat(1e5) })[ending]('a');
    const { send, errors } = await rig('2', 'http1', handler);
    assert.ok((await send()).error);
    assert.match(errors.join(), /^[^,]*maxSendHeaderBlockLength$/);
  });
}

eachPair(
  'a 205 with a body',
  ({ start }) => {
    for (const rest of [
      'Content-Length: 2\r\n\r\nok',
      'Transfer-Encoding: chunked\r\n\r\n1\r\no\r\n',
    ]) {
      test(`is empty: ${rest.split(':')[0]}`, async () => {
        const text = `HTTP/1.1 205 Reset Content\r\n${rest}`;
        const target = net.createServer((s) =>
          s.on('error', () => {}).once('data', () => s.write(text)),
        );
        const { send, errors } = await start(target);
        const { status, body, error } = await send();
        assert.deepEqual([status, body, error, errors], [205, '', undefined, []]);
      });
    }
  },
  { versions: ['2'], transports: /http1|undici/ },
);
