// What each real consumer makes of a container that is given to it as it is.
const { execFile } = require('node:child_process');
const { promisify } = require('node:util');

const EXPECTED = {
  works: ['new Response', 'fetch', 'undici', 'axios', 'ky', 'node-fetch', 'URLSearchParams'],
  'throws the advice': [
    'res.writeHead',
    'res.writeHead, after setHeader',
    'res.writeHead, spread',
    'res.addTrailers',
    'node:http2 res.writeHead',
    'stream.respond',
    "Express 5's res.set",
    "Express 4's res.set",
    "Fastify's reply.headers",
    "Koa's ctx.set",
    "Hono's c.text",
    'http.get',
    'http.get, spread',
    'session.request',
    'got',
    'superagent',
    'ws',
    'fetch, spread',
    "got's searchParams",
  ],
  // A query may have any key, so these write the advice where the fields should be.
  'sends the advice': [
    'querystring.stringify',
    'qs.stringify',
    'url.format',
    "ky's searchParams",
    "axios's params",
    "superagent's query",
    "undici's query",
  ],
  // docs/node-apis.md lists these under "What cannot be caught".
  'keeps the last': ['res.setHeaders', 'axios, with two spellings'],
  loses: ["OpenTelemetry's default setter"],
};

test('each consumer works, or says what to use', async () => {
  const args = [require.resolve('./consumers.mjs')];
  const options = { env: process.env, timeout: 25_000 };
  const { stdout } = await promisify(execFile)(process.execPath, args, options);
  const rows = Object.entries(EXPECTED).flatMap(([outcome, names]) =>
    names.map((name) => [name, outcome]),
  );
  expect(JSON.parse(stdout)).toEqual(Object.fromEntries(rows));
});
