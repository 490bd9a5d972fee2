// Runs what the manual says of other libraries, where no example on its page does.
const { execFile } = require('node:child_process');
const http = require('node:http');
const http2 = require('node:http2');
const { promisify } = require('node:util');
const aws4 = require('aws4');
const qs = require('qs');
const { HeaderMap, nest, parseQuery } = require('multidict-native');
const { splitSetCookie } = require('multidict-native/fields');
const { listen } = require('../support/servers');

/** The result of an ES module's body. Jest cannot load those clients itself. */
async function resultOf(body) {
  const program = `import { HeaderMap, parseQuery, stringifyQuery } from 'multidict-native';
    const result = await (async () => { ${body} })();
    process.stdout.write(JSON.stringify(result), () => process.exit());`;
  const args = ['--input-type=module', '--eval', program];
  const options = { cwd: __dirname, env: process.env, timeout: 20_000 };
  return JSON.parse((await promisify(execFile)(process.execPath, args, options)).stdout);
}

test('queries.md: each client sends every field of a query', async () => {
  const url = await listen(http.createServer((req, res) => res.end(req.url)));
  const sent = await resultOf(`
    const load = async (name) => (await import(name)).default;
    const [url, query] = ['${url}', parseQuery('a=1&b=2&a=3')];
    const searchParams = new URLSearchParams(query.toJSON());
    return [
      (await (await load('axios')).get(url, { params: searchParams, proxy: false })).data,
      await (await load('got'))(url, { searchParams }).text(),
      await (await load('ky'))(url, { searchParams }).text(),
      (await (await load('superagent')).get(url).buffer().query(stringifyQuery(query))).text,
    ];`);
  expect(sent).toEqual(Array(4).fill('/?a=1&b=2&a=3'));
  expect(qs.stringify(parseQuery('a=1&b=2&a=3').mixed(), { arrayFormat: 'repeat' })).toBe(
    'a=1&a=3&b=2',
  );
});

test('queries.md: x-user-defined keeps every byte', () => {
  const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  const query = parseQuery(`a=${bytes.toString('hex').replace(/../g, '%$&')}`, {
    encoding: 'x-user-defined',
  });
  expect(Buffer.from(query.get('a'), 'latin1')).toEqual(bytes);
});

test.each([
  ['q[tags[]]=x', { q: { 'tags[]': 'x' } }, { 'q[tags[]]': 'x' }],
  ['age[>=]=18', { age: { '>=': '18' } }, { 'age[>': ']=18' }],
  ['age[>%3D]=18', { age: { '>=': '18' } }, { age: { '>=': '18' } }],
])('migrating.md: qs and nest on %s', (text, theirs, ours) => {
  expect([qs.parse(text), nest(parseQuery(text))]).toEqual([theirs, ours]);
});

test('node-apis.md: from toOutgoing, aws4 joins repeats as SigV4 does', () => {
  const headers = HeaderMap.parse('Host: h\nX-A: 1\nx-a: 2').toOutgoing();
  const signer = new aws4.RequestSigner(
    { service: 's3', headers },
    { accessKeyId: 'a', secretAccessKey: 'b' },
  );
  expect(signer.canonicalHeaders()).toBe('host:h\nx-a:1,2');
});

test('node-apis.md: where undici 7 joins the repeats of a raw response', async () => {
  const answer = (req, res) =>
    res.writeHead(200, { 'Set-Cookie': ['a=1', 'b=2'], A: ['1', '2'] }).end();
  const urls = await Promise.all(
    [http, http2].map(({ createServer }) => listen(createServer(answer))),
  );
  const [plain, retried, overHttp2] = await resultOf(`
    const { Agent, H2CClient, request, RetryAgent } = (await import('undici7')).default;
    const read = async (url, dispatcher) => {
      const headers = HeaderMap.fromIncoming(await request(url, { dispatcher, responseHeaders: 'raw' }));
      return [headers.getAll('A'), headers.getAll('Set-Cookie')];
    };
    const [url, url2] = ${JSON.stringify(urls)};
    return [await read(url, new Agent()), await read(url, new RetryAgent(new Agent())), await read(url2, new H2CClient(url2))];`);
  const cookies = ['a=1', 'b=2'];
  expect([plain, overHttp2]).toEqual([
    [['1', '2'], cookies],
    [['1, 2'], cookies],
  ]);
  expect([retried[1], splitSetCookie(retried[1])]).toEqual([['a=1,b=2'], cookies]);
});

test("headers.md: a token's newline, a Location with é, and a HAR list", () => {
  expect(new Headers({ A: 't\n' }).get('A')).toBe('t');
  expect(() => new HeaderMap({ A: 't\n' })).toThrow('U+000A');
  expect(new HeaderMap({ Location: new URL('http://h/é') }).get('Location')).toBe(
    'http://h/%C3%A9',
  );
  const list = [{ name: 'Set-Cookie', value: 'a=1\nb=2' }];
  const headers = new HeaderMap(list.map(({ name, value }) => [name, value.split('\n')]));
  expect(headers.getAll('Set-Cookie')).toEqual(['a=1', 'b=2']);
});
