const { execFile } = require('node:child_process');
const { promisify } = require('node:util');

test.each(['express', 'fastify'])(
  "Nest's %s adapter, with its own body parsers on",
  async (adapter) => {
    const args = [require.resolve('./nest-app.mjs'), adapter];
    const { stdout } = await promisify(execFile)(process.execPath, args, { env: process.env });
    const forged = '400 An object was sent in the place of a file (field "avatar")';
    expect(JSON.parse(stdout)).toEqual({
      upload: { user: { name: 'Ann' }, avatar: 'abc' },
      twoFiles: '413 There are too many files: the limit is 1 (field "avatar")',
      urlencoded: { user: { name: 'Ann' } },
      forgedByBrackets: forged,
      forgedByJson: forged,
      noBody: {},
    });
  },
);
