const { randomBytes } = require('node:crypto');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { PassThrough } = require('node:stream');
const { readForm } = require('multidict-native/forms');
const { body, multipart, MULTIPART, part, request } = require('./support');

const file = (content) => part('name="f"; filename="f.bin"', content.toString('latin1'));
const large = randomBytes(300_000);
const { open } = fs.promises;
let tempDir;
let opened;

beforeEach(() => {
  tempDir = fs.mkdtempSync(path.join(os.tmpdir(), 'forms-test-'));
  opened = [];
  jest.spyOn(fs.promises, 'open').mockImplementation(async (...args) => {
    opened.push(await open(...args));
    return opened.at(-1);
  });
});

afterEach(() => {
  jest.restoreAllMocks();
  fs.rmSync(tempDir, { recursive: true });
});

function fillDisk() {
  const error = Object.assign(new Error('full'), { code: 'ENOSPC' });
  jest.spyOn(Object.getPrototypeOf(opened[0]), 'writev').mockRejectedValue(error);
}

const stillOpen = () => opened.map(({ fd }) => fd >= 0);

describe.each([
  ['in memory', Infinity, 0],
  ['on disk', undefined, 1],
])('files %s', (_, bufferBytes, descriptors) => {
  const read = () =>
    readForm(multipart(file('\x80'), file(large), file('é')), { tempDir, bufferBytes });

  test('can be read in every way, at once and again', async () => {
    const form = await read();
    const [first, second, third] = form.files.getall('f');
    expect(opened).toHaveLength(descriptors);
    const target = path.join(tempDir, 'saved');
    (await first.bytes()).fill(0);
    const [bytes, chunks] = await Promise.all([
      second.bytes(),
      second.stream().toArray(),
      second.save(target),
    ]);
    for (const found of [bytes, Buffer.concat(chunks), fs.readFileSync(target)]) {
      expect(found.equals(large)).toBe(true);
    }
    expect([await first.text('latin1'), await third.text(), second.size]).toEqual([
      '€',
      '\ufffd',
      300_000,
    ]);
    await form.dispose();
  });

  test('are gone after dispose', async () => {
    const form = await read();
    await form[Symbol.asyncDispose]();
    expect(stillOpen()).toEqual(Array(descriptors).fill(false));
    await form.dispose();
    const one = form.files.getone('f');
    for (const use of [
      () => one.bytes(),
      () => one.stream().toArray(),
      () => one.save(`${tempDir}/x`),
    ]) {
      await expect(use()).rejects.toMatchObject({ code: 'ERR_MULTIDICT_DISPOSED' });
    }
    expect(fs.readdirSync(tempDir)).toEqual([]);
  });
});

test('a file keeps its headers as sent', async () => {
  const { files } = await readForm(
    multipart(part('name=f; filename=f\r\nX-a: 1\r\nB: 2\r\nx-A: 3', '')),
  );
  expect(files.getone('f').headers.toRaw().slice(2)).toEqual(['X-a', '1', 'B', '2', 'x-A', '3']);
});

test('1,000 files share one private, nameless temporary file', async () => {
  const texts = Array.from({ length: 1000 }, (_, at) => String(at).padEnd(500));
  const form = await readForm(multipart(...texts.map(file)), { tempDir });
  expect(stillOpen()).toEqual([true]);
  if (process.platform !== 'win32') {
    const { mode, nlink } = await opened[0].stat();
    expect([mode & 0o777, nlink, fs.readdirSync(tempDir)]).toEqual([0o600, 0, []]);
  }
  expect(await Promise.all(form.files.getall('f').map((one) => one.text()))).toEqual(texts);
  await form.dispose();
});

test.each([
  ['a limit', body(file(large), file('x')), { maxFiles: 1 }, 413],
  ['a cut', file(large), {}, 400],
  ['a late unknown charset', body(file(large), part('name=_charset_', 'x')), {}, 415],
])('the temporary file goes on %s', async (_, text, options, status) => {
  const reading = readForm(request(MULTIPART, text), { tempDir, bufferBytes: 1000, ...options });
  await expect(reading).rejects.toMatchObject({ status });
  expect(stillOpen()).toEqual([false]);
});

test.each(['signal', 'destroy'])('the temporary file goes on abort by %s', async (how) => {
  const controller = new AbortController();
  const stream = Object.assign(new PassThrough(), { headers: { 'content-type': MULTIPART } });
  stream.write(file(large), 'latin1');
  const reading = readForm(stream, { tempDir, signal: controller.signal });
  while (opened.length === 0) await new Promise(setImmediate);
  if (how === 'signal') controller.abort();
  else stream.destroy();
  await expect(reading).rejects.toThrow('aborted');
  expect(stillOpen()).toEqual([false]);
});

test("a directory that cannot be written is the server's fault", async () => {
  const options = { tempDir: path.join(tempDir, 'absent') };
  const error = await readForm(multipart(file(large)), options).catch((error) => error);
  expect([error.code, error.status]).toEqual(['ENOENT', undefined]);
});

test('save replaces a file only when told to, and leaves no half of one', async () => {
  const form = await readForm(multipart(file('new'), file(large)), { tempDir });
  const [small, big] = form.files.getall('f');
  const target = path.join(tempDir, 'kept');
  fs.writeFileSync(target, 'older');
  await expect(small.save(target)).rejects.toMatchObject({ code: 'EEXIST' });
  expect(fs.readFileSync(target, 'utf8')).toBe('older');
  await small.save(target, { overwrite: true });
  expect(fs.readFileSync(target, 'utf8')).toBe('new');

  fillDisk();
  await expect(big.save(path.join(tempDir, 'half'))).rejects.toMatchObject({ code: 'ENOSPC' });
  expect((await big.bytes()).equals(large)).toBe(true);
  await form.dispose();
  expect(fs.readdirSync(tempDir)).toEqual(['kept']);
});

test('overwriting keeps the mode, and the old content if it fails', async () => {
  const target = path.join(tempDir, 'report');
  fs.writeFileSync(target, 'older', { mode: 0o640 });
  const { mode } = fs.statSync(target);
  const form = await readForm(multipart(file(large)), { tempDir });
  const upload = form.files.getone('f');
  await upload.save(target, { overwrite: true });
  expect([fs.readFileSync(target).equals(large), fs.statSync(target).mode]).toEqual([true, mode]);

  fs.writeFileSync(target, 'older');
  fillDisk();
  await expect(upload.save(target, { overwrite: true })).rejects.toMatchObject({ code: 'ENOSPC' });
  await form.dispose();
  expect([fs.readFileSync(target, 'utf8'), fs.readdirSync(tempDir)]).toEqual(['older', ['report']]);
});
