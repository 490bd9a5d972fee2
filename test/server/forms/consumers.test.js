// What a part's stream is piped to, when the client cuts the upload short.
const { execFile } = require('node:child_process');
const { createHash } = require('node:crypto');
const { PassThrough, Transform, Writable } = require('node:stream');
const { promisify } = require('node:util');
const { readParts } = require('multidict-native/forms');
const { MULTIPART, part } = require('./support');

const HEAD = part('name=f; filename=f', 'x'.repeat(1000));
const discard = (_, __, done) => done();

test.each([
  ['a Transform', () => new Transform({ transform: discard }), () => createHash('md5')],
  ['a Writable', () => new Writable({ write: discard }), () => createHash('md5')],
  [
    "a Writable like the AWS SDK's",
    () => new Writable({ write: discard }),
    () => ({ digest() {}, reset() {} }),
  ],
])("%s with a hash of its own leaves the stream's listeners alone", async (_, create, hash) => {
  const source = Object.assign(new PassThrough(), { headers: { 'content-type': MULTIPART } });
  source.write(HEAD);
  const parts = readParts(source);
  const stream = (await parts.next()).value.stream();
  const hasher = Object.assign(create(), { hash: hash() });
  const hashing = new Promise((resolve, reject) => {
    stream.pipe(hasher).on('finish', resolve);
    stream.on('error', reject);
  });
  setImmediate(() => source.destroy());
  await expect(hashing).rejects.toMatchObject({ code: 'ERR_MULTIDICT_TRUNCATED' });
  expect(hasher.destroyed).toBe(true);
});

test('with the AWS SDK, a cut part does not end the process, and can abort the command', async () => {
  const program = `
    const { PassThrough } = require('node:stream');
    const { standIn } = require(${JSON.stringify(require.resolve('../../support/s3'))});
    const { PutObjectCommand } = require('@aws-sdk/client-s3');
    const { readParts } = require('multidict-native/forms');
    (async () => {
      const { s3, objects, close } = await standIn({ idleMs: 0 });
      const source = Object.assign(new PassThrough(), { headers: { 'content-type': '${MULTIPART}' } });
      source.write(${JSON.stringify(HEAD)});
      const Body = (await readParts(source).next()).value.stream();
      Body.once('resume', () => setImmediate(() => source.destroy()));
      const command = new PutObjectCommand({ Bucket: 'b', Key: 'k', Body, ContentLength: 5000 });
      const controller = new AbortController();
      Body.on('error', (error) => controller.abort(error));
      await s3
        .send(command, { abortSignal: controller.signal })
        .catch(({ name }) => console.log(name, objects.size));
      close();
    })();`;
  const options = { cwd: __dirname, env: process.env };
  const { stdout } = await promisify(execFile)(process.execPath, ['--eval', program], options);
  expect(stdout).toBe('AbortError 0\n');
});
