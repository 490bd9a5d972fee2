const { execFile, spawn } = require('node:child_process');
const { once } = require('node:events');
const http = require('node:http');
const { promisify } = require('node:util');
const { checkRefusals } = require('../docs/uploads');

test.each(['express', 'fastify'])(
  'examples/%s.js takes one avatar, and refuses anything else',
  async (name) => {
    const script = require.resolve(`../../examples/${name}`);
    const { stdout } = await promisify(execFile)(process.execPath, [script], { env: process.env });
    const missing = '400 A file is required (field "avatar")';
    expect(stdout.split('\n')).toEqual([
      "one avatar: 200 { user: { name: 'Ann' }, avatar: 1000 }",
      'a large one: 413 The file is too large: the limit is 2000000 bytes (field "avatar")',
      'two avatars: 413 There are too many files: the limit is 1 (field "avatar")',
      ...['no avatar', 'text', 'JSON', 'no body'].map((what) => `${what}: ${missing}`),
      '',
    ]);
  },
);

/** Sends a request in one write, since this server closes the connection as soon as it has refused one. */
async function send(request) {
  const body = Buffer.from(await request.arrayBuffer());
  const options = { method: 'POST', headers: Object.fromEntries(request.headers), agent: false };
  const [answer] = await once(http.request(request.url, options).end(body), 'response');
  return { status: answer.resume().statusCode };
}

test('examples/form-server.js refuses anything but one attachment', async () => {
  const script = require.resolve('../../examples/form-server');
  const server = spawn(process.execPath, [script, '0'], { env: process.env });
  try {
    const [url] = /http:\S+/.exec(await once(server.stdout, 'data'));
    await expect(checkRefusals(send, { name: 'attachment', url })).resolves.toBe(undefined);
  } finally {
    server.kill();
  }
});
