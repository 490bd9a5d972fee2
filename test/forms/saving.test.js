// Keeping an upload: uploadDir, save on a file and on a part, and the conversions.
const { execFile } = require('node:child_process');
const { randomBytes } = require('node:crypto');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { promisify } = require('node:util');
const { readForm, readParts, UploadedFile } = require('multidict-native/forms');
const { serving } = require('../support/servers');
const { contents, multipart, MULTIPART, part, request } = require('./support');

const file = (content, filename = '../../f.bin') =>
  part(`name="f"; filename="${filename}"\r\nContent-Type: image/png`, content.toString('latin1'));
const large = randomBytes(1_300_000);
const onPosix = process.platform === 'win32' ? test.skip : test;
let uploadDir;
let kept;
const at = (name) => path.join(kept, name);
const holdsLarge = (name) => fs.readFileSync(at(name)).equals(large);
const failing = (code) => Object.assign(new Error(code), { code });

beforeEach(() => {
  [uploadDir, kept] = [0, 1].map(() => fs.mkdtempSync(path.join(os.tmpdir(), 'saving-test-')));
});

afterEach(() => {
  jest.restoreAllMocks();
  for (const folder of [uploadDir, kept]) fs.rmSync(folder, { recursive: true });
});

describe('with uploadDir', () => {
  const read = async (...more) => {
    const form = await readForm(multipart(file(large), ...more), { uploadDir });
    return [form.files.getone('f'), form];
  };

  onPosix('each file is private, has a name of ours, and goes on dispose', async () => {
    const [, form] = await read(file(''));
    const paths = form.files.getall('f').map((one) => one.path);
    expect(paths.toSorted()).toEqual(
      fs.readdirSync(uploadDir).map((name) => path.join(uploadDir, name)),
    );
    expect(paths.map((one) => [fs.statSync(one).mode & 0o777, fs.statSync(one).size])).toEqual([
      [0o600, large.length],
      [0o600, 0],
    ]);
    await form.dispose();
    expect([fs.readdirSync(uploadDir), form.files.getone('f').path]).toEqual([[], undefined]);
  });

  onPosix('the first save copies nothing, and no second one shares its content', async () => {
    const [upload, form] = await read();
    const { ino } = fs.statSync(upload.path);
    await Promise.all([upload.save(at('a')), upload.save(at('b'))]);
    await upload.save(pathToFileURL(at('c')), { mode: 0o640 });
    fs.writeFileSync(at('usual'), '');
    const [a, b, c, usual] = ['a', 'b', 'c', 'usual'].map((name) => fs.statSync(at(name)));
    expect([a, b, c].filter((one) => one.ino === ino)).toHaveLength(1);
    expect([a.mode, b.mode, c.mode & 0o777]).toEqual([usual.mode, usual.mode, 0o640]);
    expect([['a', 'b', 'c'].every(holdsLarge), upload.path, fs.readdirSync(uploadDir)]).toEqual([
      true,
      undefined,
      [],
    ]);
    for (const name of ['a', 'b']) fs.rmSync(at(name));
    expect((await upload.bytes()).equals(large)).toBe(true);
    await form.dispose();
    expect(fs.readdirSync(kept)).toEqual(['c', 'usual']);
  });

  test.each(['EXDEV', 'EPERM'])('a link that fails with %s becomes a copy', async (code) => {
    const [upload, form] = await read();
    jest.spyOn(fs.promises, 'link').mockRejectedValue(failing(code));
    await upload.save(at('a'));
    await form.dispose();
    expect([holdsLarge('a'), fs.readdirSync(kept), fs.readdirSync(uploadDir)]).toEqual([
      true,
      ['a'],
      [],
    ]);
  });

  test('a file that the application has moved is left to it', async () => {
    const [upload, form] = await read();
    fs.renameSync(upload.path, at('a'));
    await form.dispose();
    expect(holdsLarge('a')).toBe(true);
  });

  test("a folder that is missing is the server's fault", async () => {
    const error = await readForm(multipart(file('x')), { uploadDir: at('absent') }).catch(
      (error) => error,
    );
    expect([error.code, error.status, error.message]).toEqual([
      'ENOENT',
      undefined,
      expect.stringContaining('uploadDir'),
    ]);
  });
});

describe.each([
  ['a file', () => ({})],
  ['a file in uploadDir', () => ({ uploadDir })],
  ['a part', undefined],
])('saving %s', (_, options) => {
  async function using(use) {
    if (options) {
      const { files, dispose } = await readForm(multipart(file(large)), options());
      await use(files.getone('f')).finally(dispose);
    } else {
      for await (const one of readParts(multipart(file(large)))) await use(one);
    }
    expect(fs.readdirSync(uploadDir)).toEqual([]);
  }

  test('fails on a missing folder or a taken name, and can be tried again', () =>
    using(async (upload) => {
      fs.writeFileSync(at('a'), 'older', { mode: 0o640 });
      const { mode } = fs.statSync(at('a'));
      await expect(upload.save(at('no/a'))).rejects.toMatchObject({
        code: 'ENOENT',
        path: at('no/a'),
      });
      await expect(upload.save(at('a'))).rejects.toMatchObject({ code: 'EEXIST', path: at('a') });
      await expect(upload.save(kept, { overwrite: true })).rejects.toMatchObject({
        code: 'EISDIR',
      });
      expect(fs.readFileSync(at('a'), 'utf8')).toBe('older');
      await upload.save(at('a'), { overwrite: true });
      expect([holdsLarge('a'), fs.statSync(at('a')).mode, fs.readdirSync(kept)]).toEqual([
        true,
        mode,
        ['a'],
      ]);
    }));

  test('does not replace a file that comes there meanwhile', () =>
    using(async (upload) => {
      const { lstat } = fs.promises;
      jest
        .spyOn(fs.promises, 'lstat')
        .mockImplementation((name) => lstat(name).finally(() => fs.writeFileSync(name, 'other')));
      await expect(upload.save(at('a'))).rejects.toMatchObject({ code: 'EEXIST' });
      expect([fs.readFileSync(at('a'), 'utf8'), fs.readdirSync(kept)]).toEqual(['other', ['a']]);
    }));
});

test('a part that is cut leaves what was there', async () => {
  fs.writeFileSync(at('a'), 'older');
  const { value } = await readParts(request(MULTIPART, file(large))).next();
  await expect(value.save(at('a'), { overwrite: true })).rejects.toMatchObject({ status: 400 });
  expect([fs.readFileSync(at('a'), 'utf8'), fs.readdirSync(kept)]).toEqual(['older', ['a']]);
});

onPosix('1,000 files are read and saved at once under a limit of 256 descriptors', async () => {
  async function work(uploadDir, kept) {
    const { readForm } = require('multidict-native/forms');
    const { text } = require('node:stream/consumers');
    const texts = Array.from({ length: 1000 }, (_, at) => String(at).padEnd(400));
    const body = new FormData();
    for (const one of texts) body.append('f', new Blob([one]), 'f');
    for (const options of [{ uploadDir }, {}]) {
      const form = await readForm(new Request('http://h/', { method: 'POST', body }), options);
      const files = form.files.getall('f');
      await Promise.all(files.map((one, at) => one.save(`${kept}/${at}`, { overwrite: true })));
      const read = await Promise.all(
        files.map((one, at) => (at % 2 ? one.text() : text(one.stream()))),
      );
      await form.dispose();
      console.log(read.join() === texts.join());
    }
  }
  const args = [
    '-c',
    'ulimit -n 256 && exec "$@"',
    'sh',
    process.execPath,
    '--eval',
    `(${work})(...process.argv.slice(1))`,
    uploadDir,
    kept,
  ];
  const { stdout } = await promisify(execFile)('sh', args, { cwd: __dirname, env: process.env });
  expect([stdout, fs.readdirSync(uploadDir), fs.readdirSync(kept).length]).toEqual([
    'true\ntrue\n',
    [],
    1000,
  ]);
});

describe('a form', () => {
  const read = () =>
    readForm(
      multipart(
        file('1', 'a.png'),
        part('name=t', 'x'),
        file('2', 'b.png'),
        part('name=csrf', 'y'),
      ),
    );

  test('gives its entries in the order sent', async () => {
    const { entries } = await read();
    expect(
      Array.from(entries(), ([name, value]) => [
        name,
        value instanceof UploadedFile ? value.name : value,
      ]),
    ).toEqual([
      ['f', 'a.png'],
      ['t', 'x'],
      ['f', 'b.png'],
      ['csrf', 'y'],
    ]);
    expect(() => new UploadedFile()).toThrow('only readForm makes one');
  });

  test('is sent on by fetch after dispose, with the changes made to it', async () => {
    const form = await read();
    form.fields.delete('csrf');
    const [body] = await Promise.all([form.toFormData(), form.dispose()]);
    expect([...body.keys()]).toEqual(['f', 't', 'f']);
    const echo = async (req, res) => res.end(JSON.stringify(await contents(readForm(req))));
    expect(
      await serving(echo, async (url) => (await fetch(url, { method: 'POST', body })).json()),
    ).toEqual({
      fields: [['t', 'x']],
      files: [
        ['f', 'a.png', 'image/png', '1'],
        ['f', 'b.png', 'image/png', '2'],
      ],
    });
  });

  test('has files that convert, and warn once when made a string', async () => {
    const upload = (await read()).files.getone('f');
    const real = await upload.toFile();
    expect([real instanceof File, real.name, real.type, await real.text()]).toEqual([
      true,
      'a.png',
      'image/png',
      '1',
    ]);
    expect([...new Uint8Array(await upload.arrayBuffer()), upload.path]).toEqual([0x31, undefined]);
    const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
    for (const name of ['a', 'b']) new FormData().append(name, upload);
    expect(warn.mock.calls).toEqual([[expect.stringContaining('toFile()'), expect.anything()]]);
  });
});
