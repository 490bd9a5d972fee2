// The calls that docs/node-apis.md gives for HTTP clients. Several are ES modules alone, which Jest
// cannot load, so each runs in a process of its own.
const { execFile } = require('node:child_process');
const http = require('node:http');
const { promisify } = require('node:util');
const { WebSocketServer } = require('ws');
const { HeaderMap } = require('multidict-native');
const { listen } = require('../../../support/servers');

const ANSWER = [
  'B',
  '1',
  'Set-Cookie',
  'a=1; Expires=Wed, 01 Jan 2031 00:00:00 GMT',
  'b',
  '2',
  'set-cookie',
  'b=2',
];
const APART = ['1', '3'];
const JOINED = ['1, 3'];

test.each([
  [
    'axios',
    'client.get(url, { headers, proxy: false })',
    'HeaderMap.fromIncoming(got.request.res)',
    APART,
    ['1', '2'],
  ],
  ['got', 'client(url, { headers })', 'HeaderMap.fromIncoming(got)', APART, ['1', '2']],
  [
    'ky',
    'client(url, { headers: map.toFetch() })',
    'HeaderMap.fromIncoming(got)',
    JOINED,
    ['1, 2'],
  ],
  ['node-fetch', 'client(url, { headers })', 'HeaderMap.fromIncoming(got)', ['1,3'], ['1', '2']],
  ['node-fetch2', 'client(url, { headers })', 'HeaderMap.fromIncoming(got)', ['1,3'], ['1, 2']],
  [
    'ws',
    "once(new client(url, { headers }), 'upgrade')",
    'HeaderMap.fromIncoming(got[0])',
    APART,
    ['1', '2'],
  ],
])('%s sends and receives every value', async (name, send, receive, sent, received) => {
  let request;
  const server = http.createServer((req, res) => {
    request = HeaderMap.fromIncoming(req);
    res.writeHead(200, ANSWER).end();
  });
  new WebSocketServer({ server }).on('headers', (lines, req) => {
    request = HeaderMap.fromIncoming(req);
    lines.push(...HeaderMap.fromRaw(ANSWER).toString().trim().split('\r\n'));
  });
  const program = `
    import { once } from 'node:events';
    import { HeaderMap } from 'multidict-native';
    import client from '${name}';
    const url = '${await listen(server)}';
    const map = HeaderMap.parse('A: 1\\nCookie: x=1\\na: 3\\ncookie: y=2');
    const headers = map.toOutgoing();
    const got = await ${send};
    process.stdout.write(JSON.stringify(${receive}), () => process.exit());`;
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--input-type=module', '--eval', program],
    {
      cwd: __dirname,
      env: process.env,
      timeout: 20_000,
    },
  );
  const answer = new HeaderMap(JSON.parse(stdout));
  expect([request.getAll('a'), request.getAll('cookie')]).toEqual([sent, ['x=1; y=2']]);
  expect([answer.getAll('b'), answer.getAll('set-cookie')]).toEqual([received, [ANSWER[3], 'b=2']]);
});

test("node-fetch's Headers give their cookies apart, and another raw() is not called", () => {
  const headers = new (require('node-fetch2').Headers)();
  for (const cookie of ['a=1', 'b=2']) headers.append('Set-Cookie', cookie);
  expect(new HeaderMap(headers).getAll('Set-Cookie')).toEqual(['a=1', 'b=2']);
  const other = Object.assign(new Map([['A', '1']]), { raw: () => 'A: 1' });
  expect(new HeaderMap(other).toRaw()).toEqual(['A', '1']);
});
