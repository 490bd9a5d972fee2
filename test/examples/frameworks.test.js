const { execFile } = require('node:child_process');
const { promisify } = require('node:util');

test.each(['express', 'fastify'])(
  'examples/%s.js takes a profile, and refuses a large avatar',
  async (name) => {
    const script = require.resolve(`../../examples/${name}`);
    const { stdout } = await promisify(execFile)(process.execPath, [script], { env: process.env });
    expect(stdout.split('\n')).toEqual([
      "200 { user: { name: 'Ann' }, avatar: 1000 }",
      '413 The file is too large: the limit is 2000000 bytes (field "avatar")',
      '',
    ]);
  },
);
