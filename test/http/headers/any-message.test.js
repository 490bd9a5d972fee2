// `HeaderMap.fromIncoming` and `parseQuery` take whatever a framework or a client hands over.
const { execFile } = require('node:child_process');
const { once } = require('node:events');
const http = require('node:http');
const { promisify } = require('node:util');
const fastify = require('fastify');
const { createRequest } = require('node-mocks-http');
const { HeaderMap, LimitError, parseQuery } = require('multidict-native');
const { listen } = require('../../support/servers');

describe('in real frameworks', () => {
  let results;
  beforeAll(async () => {
    const args = [require.resolve('./any-message.mjs')];
    const options = { env: process.env, timeout: 25_000 };
    results = JSON.parse((await promisify(execFile)(process.execPath, args, options)).stdout);
  });

  test('every framework gives its raw lines, its edits and its query', () => {
    const query = 'q,1 next,/a?b q,café';
    const raw = { received: 'X-Tag,1 X-Gone,x x-tag,2', edited: 'X-Tag,1 x-tag,2', query };
    // Only Hono's context leads to Node's request.
    const joined = { received: 'x-tag,1, 2', edited: 'x-tag,1, 2', query };
    expect(results.ordinary).toEqual({
      'node:http req': raw,
      'node:http2 req': { received: 'x-tag,1 x-tag,2 x-gone,x', edited: 'x-tag,1 x-tag,2', query },
      'Express 5 req': raw,
      'Express 4 req': raw,
      'Fastify request': raw,
      'Koa ctx': raw,
      'Koa request': raw,
      'Hono c': raw,
      'Hono c.req': joined,
      'Hono c.req.raw': joined,
      'hapi request': raw,
      'h3 1 event': raw,
      'h3 event': raw,
      'h3 event.req': raw,
    });
  });

  describe.each(['HTTP/1', 'HTTP/2'])('over %s', (protocol) => {
    const isHttp2 = protocol === 'HTTP/2';
    const pseudo = isHttp2 ? [':authority', ':method', ':path', ':scheme'] : [];
    const tags = isHttp2 ? 'x-tag,1 x-tag,2' : 'X-Tag,1 x-tag,2';

    test.each(['h3 fetchWithEvent', 'h3 proxyRequest', 'Hono app.request'])(
      "a sub-request by %s has nothing of the visitor's",
      (name) => {
        const own = { authorization: ['service'], pseudo: [] };
        const inner = { received: own, edited: own, query: 'q,inner', form: 'f,inner' };
        expect(results[protocol][name]).toEqual(
          Array.from({ length: 20 }, (_, n) => ({ inner, outer: [`visitor ${n}`] })),
        );
      },
    );

    test.each(['h3', 'h3 mounted', 'Hono', 'Hono mounted', 'h3 1', 'hapi'])(
      '%s keeps the raw lines and the pseudo-headers when nothing is edited',
      (name) => {
        const { received, edited } = results[protocol][`${name} unedited`];
        expect(edited).toEqual(received);
        const names = received.map(([key]) => key);
        expect(names.filter((key) => key.startsWith(':')).sort()).toEqual(pseudo);
        expect(received.filter(([key]) => /^x-tag/i.test(key)).join(' ')).toBe(tags);
      },
    );

    test("Node middleware's edits hold, and the framework's object stays as it was", () => {
      const edited = `${tags} x-user,ann`;
      expect(results[protocol]).toMatchObject({
        'h3 1 after Node middleware': { edited },
        'h3 1 after both kinds': { edited: isHttp2 ? edited : `${tags} x-own,1 x-user,ann` },
        'h3 after Node middleware': { edited, theirs: null, keys: [] },
        'h3 before Node middleware': { theirs: null },
        'h3 after both kinds': { edited: `${edited} x-own,1`, pseudo },
        // Over HTTP/2, Hono itself never sees such an edit.
        'Hono after Node middleware': { edited, theirs: isHttp2 ? 'x' : null },
      });
    });

    // Express does not run on node:http2.
    test.each([...(isHttp2 ? [] : ['Express']), 'Fastify', 'Koa', 'hapi'])(
      'a query that %s rewrites is text',
      (name) => {
        expect(results[protocol][`${name} rewritten`]).toBe('q,café');
      },
    );
  });

  test.each(['Fastify', 'Koa', 'hapi'])('%s keeps the bytes of a query over HTTP/2', (name) => {
    expect(results['HTTP/2'][`${name} bytes`]).toBe('q,é中');
  });
});

describe('HeaderMap.fromIncoming', () => {
  const BYTES = Buffer.from('中').toString('latin1');
  const answering = () =>
    listen(
      http.createServer((req, res) =>
        HeaderMap.fromRaw(['A', '1', 'a', '2', 'Set-Cookie', ['a=1', 'b=2'], 'B', BYTES])
          .writeHead(res, 200)
          .end(),
      ),
    );

  test.each([
    ['fetch', (url) => fetch(url), ['1, 2']],
    ['undici 6', (url) => require('undici').request(url), ['1', '2']],
    [
      'undici 6, raw',
      (url) => require('undici').request(url, { responseHeaders: 'raw' }),
      ['1', '2'],
    ],
    ['undici 7', (url) => require('undici7').request(url), ['1', '2']],
  ])('reads a response of %s', async (_, get, values) => {
    const headers = HeaderMap.fromIncoming(await get(await answering()));
    expect([headers.getAll('a'), headers.getAll('set-cookie'), headers.get('b')]).toEqual([
      values,
      ['a=1', 'b=2'],
      BYTES,
    ]);
  });

  test.each([
    ['a fetch Request', () => new Request('http://h/', { headers: { A: '1' } })],
    ['node-mocks-http', () => createRequest({ headers: { a: '1' } })],
    ['a double', () => ({ headers: { a: 1, b: undefined, c: null } })],
    ['a double with a map', () => ({ headers: new HeaderMap({ a: '1' }) })],
    ['a host with a map', () => ({ rawHeaders: [], headers: new HeaderMap({ a: '1' }) })],
  ])('reads %s, with or without edits', (_, make) => {
    expect(HeaderMap.fromIncoming(make()).toRaw()).toEqual(['a', '1']);
    expect(HeaderMap.fromIncoming(make(), { edits: true }).toRaw()).toEqual(['a', '1']);
  });

  test('follows the headers that a hook has set on a Fastify request', async () => {
    const app = fastify().get('/', (request) => {
      request.headers = { 'x-user': 'ann' };
      return [undefined, { edits: true }].map((edits) =>
        HeaderMap.fromIncoming(request, edits).has('x-user'),
      );
    });
    expect((await app.inject('/')).json()).toEqual([false, true]);
  });

  test('an invalid field of a request is a 400, and of a response is not', () => {
    const headers = { a: '\n' };
    expect(() => HeaderMap.fromIncoming({ headers })).toThrow(
      expect.objectContaining({ status: 400 }),
    );
    expect(() => HeaderMap.fromIncoming({ headers, statusCode: 200 })).toThrow(
      expect.not.objectContaining({ status: 400 }),
    );
  });

  test.each([
    [undefined],
    ['A: 1'],
    [{ host: 'h' }],
    [new Headers()],
    [Promise.resolve()],
    [new http.ServerResponse(new http.IncomingMessage())],
  ])('says what it takes when given %#', (given) => {
    expect(() => HeaderMap.fromIncoming(given)).toThrow(/expected a received request or response/);
  });

  test('refuses a Lambda event, whose `headers` lack its cookies', () => {
    const event = { rawPath: '/', requestContext: { http: { method: 'GET' } }, headers: {} };
    expect(() => HeaderMap.fromIncoming(event)).toThrow('use fromEvent');
  });
});

describe('parseQuery', () => {
  const SOURCES = {
    'a request': (target) => ({ url: target }),
    'node-mocks-http': (url) => createRequest({ url }),
    'a fetch Request': (target) => new Request(`http://h${target}`),
    'a URL': (target) => new URL(target, 'http://h'),
    'a URLSearchParams': (target) => new URL(target, 'http://h').searchParams,
  };

  describe.each(Object.entries(SOURCES))('of %s', (name, make) => {
    test.each([
      ['/search', []],
      ['/a=1&b', []],
      ['/#a?b=1', []],
      ['/?a=1#b=2', [['a', '1']]],
      ['/??a=?', [['?a', '?']]],
      ['/?a=b+%2B', [['a', 'b +']]],
    ])('reads %s', (target, pairs) => expect(parseQuery(make(target)).toJSON()).toEqual(pairs));

    test('takes every option', () => {
      expect(() => parseQuery(make('/?a&b'), { maxFields: 1 })).toThrow(LimitError);
      expect(() => parseQuery(make('/?a=123'), { maxBytes: 4 })).toThrow(LimitError);
      expect(parseQuery(make('/long/path?a=12'), { maxBytes: 4 }).get('a')).toBe('12');
      const decode = () => parseQuery(make('/?a=%D6%D0'), { encoding: 'gbk' }).get('a');
      if (name === 'a URLSearchParams') expect(decode).toThrow('decoded as UTF-8 already');
      else expect(decode()).toBe('中');
    });
  });

  test('a string is still the query itself', () => {
    expect([...parseQuery('/search?q=1').keys()]).toEqual(['/search?q']);
  });

  test('says what it takes, and takes no response', async () => {
    const url = await listen(http.createServer((req, res) => res.end()));
    const [received] = await once(http.get(`${url}/?a=1`), 'response');
    for (const given of [1, { a: '1' }, [['a', '1']], received, await fetch(url)]) {
      expect(() => parseQuery(given)).toThrow('expected a string, bytes, a request with a url');
    }
  });
});
