const { execFile } = require('node:child_process');
const { promisify } = require('node:util');

test.each([
  ['express', 'its own body parsers on', false],
  ['fastify', 'its own body parsers on', true],
  ['fastify', 'bodyParser: false', false],
  ['fastify', 'useBodyParser', false],
])("Nest's %s adapter, with %s", async (adapter, setup, warns) => {
  const args = [require.resolve('./nest-app.mjs'), adapter, setup];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, args, {
    env: process.env,
  });
  expect(stderr.includes('MULTIDICT_PARSER_REPLACED')).toBe(warns);
  const forged = '400 An object was sent in the place of a file (field "avatar")';
  expect(JSON.parse(stdout)).toEqual({
    upload: { user: { name: 'Ann' }, avatar: 'abc' },
    twoFiles: '413 There are too many files: the limit is 1 (field "avatar")',
    urlencoded: { user: { name: 'Ann' } },
    forgedByBrackets: forged,
    forgedByJson: forged,
    noBody: {},
  });
});
