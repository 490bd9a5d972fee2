// Keeping an upload: uploadDir, save on a file and on a part, and the conversions.
const { AsyncLocalStorage } = require('node:async_hooks');
const { execFile } = require('node:child_process');
const { randomBytes } = require('node:crypto');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { Readable } = require('node:stream');
const { setTimeout: sleep } = require('node:timers/promises');
const { pathToFileURL } = require('node:url');
const { promisify } = require('node:util');
const { readForm, readParts, UploadedFile } = require('multidict-native/forms');
const { serving } = require('../../support/servers');
const { contents, multipart, MULTIPART, part, request } = require('./support');

const file = (content, filename = '../../f.bin') =>
  part(`name="f"; filename="${filename}"\r\nContent-Type: image/png`, content.toString('latin1'));
const large = randomBytes(1_300_000);
// Windows has no permission bits and no `ulimit`.
const onPosix = process.platform === 'win32' ? test.skip : test;
/** A group that this process may give to a file, other than its own. */
const GROUP =
  process.getuid?.() === 0 ? 4242 : process.getgroups?.().find((id) => id !== process.getgid());
const withGroups = GROUP === undefined ? test.skip : test;
let uploadDir;
let kept;
const at = (name) => path.join(kept, name);
const holdsLarge = (name) => fs.readFileSync(at(name)).equals(large);
const failing = (code) => Object.assign(new Error(code), { code });

/** Makes a call of node:fs/promises fail, by a file's name and by its handle. */
async function refuse(call) {
  const handle = await fs.promises.open(__filename);
  await handle.close();
  for (const owner of [fs.promises, Object.getPrototypeOf(handle)])
    jest.spyOn(owner, call).mockRejectedValue(failing('EPERM'));
}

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

  const edit = (name) => fs.writeFileSync(at(name), 'edited', { flag: 'r+' });
  const CHANGED = { code: 'ERR_MULTIDICT_FILE_CHANGED', message: expect.stringContaining('saved') };

  test.each([
    ['edited in place', edit],
    ['made shorter', (name) => fs.writeFileSync(at(name), 'edited')],
    ['made longer', (name) => fs.appendFileSync(at(name), 'edited')],
  ])('a saved file that is %s is never read as the upload', async (_, change) => {
    const [upload, form] = await read();
    await upload.save(at('a'));
    const begun = upload.stream()[Symbol.asyncIterator]();
    await begun.next();
    change('a');
    for (const use of [
      () => upload.save(at('b')),
      () => upload.text(),
      () => upload.toFile(),
      () => Readable.from(begun).toArray(),
    ]) {
      await expect(use()).rejects.toMatchObject(CHANGED);
    }
    await form.dispose();
    expect([fs.readdirSync(kept), fs.readdirSync(uploadDir)]).toEqual([['a'], []]);
  });

  test('an edit is noticed although the clock has not moved since the upload', async () => {
    const [upload, form] = await read();
    fs.utimesSync(upload.path, 1e9, 1e9);
    await upload.save(at('a'));
    edit('a');
    fs.utimesSync(at('a'), 1e9, 1e9);
    await expect(upload.bytes()).rejects.toMatchObject(CHANGED);
    await form.dispose();
  });

  test('an edit is noticed in each of more files than are kept open', async () => {
    const form = await readForm(multipart(...Array(70).fill(file('upload'))), { uploadDir });
    for (const [index, upload] of form.files.getall('f').entries()) {
      await upload.save(at(`${index}`));
      edit(`${index}`);
      await expect(upload.text()).rejects.toMatchObject(CHANGED);
    }
    await form.dispose();
  });

  test('the upload is still read after its saved file is dated, moved or replaced', async () => {
    const [upload, form] = await read(file('other'));
    await upload.save(at('a'));
    fs.utimesSync(at('a'), 1e9, 1e9);
    fs.renameSync(at('a'), at('b'));
    await form.files.getall('f')[1].save(at('b'), { overwrite: true });
    await upload.save(at('c'));
    await form.dispose();
    expect([fs.readFileSync(at('b'), 'utf8'), holdsLarge('c')]).toEqual(['other', true]);
  });

  test('where times cannot be set, so that an edit might not show, a save copies', async () => {
    const [upload, form] = await read();
    await refuse('utimes');
    await upload.save(at('a'));
    edit('a');
    expect((await upload.bytes()).equals(large)).toBe(true);
    await form.dispose();
  });

  withGroups('a save that changes the group still copies nothing', async () => {
    const [upload, form] = await read();
    const { ino } = fs.statSync(upload.path);
    fs.chownSync(kept, -1, GROUP);
    fs.chmodSync(kept, 0o2770);
    await upload.save(at('a'));
    await form.dispose();
    expect(fs.statSync(at('a'))).toMatchObject({ ino, gid: GROUP });
  });

  describe("under Windows' rule that an open file cannot be replaced", () => {
    const platform = Object.getOwnPropertyDescriptor(process, 'platform');
    const { open, rename } = fs.promises;
    let refusals;

    beforeEach(() => {
      Object.defineProperty(process, 'platform', { value: 'win32' });
      const opened = [];
      refusals = 0;
      jest.spyOn(fs.promises, 'open').mockImplementation(async (...args) => {
        const handle = await open(...args);
        opened.push([handle, fs.fstatSync(handle.fd).ino]);
        return handle;
      });
      jest.spyOn(fs.promises, 'rename').mockImplementation(async (from, to) => {
        const target = fs.statSync(to).ino;
        if (!opened.some(([{ fd }, ino]) => fd >= 0 && ino === target)) return rename(from, to);
        refusals++;
        throw failing('EPERM');
      });
    });

    afterEach(() => Object.defineProperty(process, 'platform', platform));

    test('a saved upload does not block an overwrite, even while it is read', async () => {
      const [upload, form] = await read(file('other'));
      await upload.save(at('a'));
      const readings = Promise.all(Array.from({ length: 8 }, () => upload.stream().toArray()));
      await form.files.getall('f')[1].save(at('a'), { overwrite: true });
      expect((await readings).every((chunks) => Buffer.concat(chunks).equals(large))).toBe(true);
      await form.dispose();
      expect([refusals, fs.readFileSync(at('a'), 'utf8'), fs.readdirSync(uploadDir)]).toEqual([
        0,
        'other',
        [],
      ]);
    });

    test('an overwrite waits for another reader, but not for ever', async () => {
      const [upload, form] = await read();
      const other = await fs.promises.open(at('a'), 'w');
      const save = () => upload.save(at('a'), { overwrite: true });
      const waits = jest
        .spyOn(globalThis, 'setTimeout')
        .mockImplementation((go) => setImmediate(go));
      await expect(save()).rejects.toMatchObject({ code: 'EPERM' });
      expect(waits.mock.calls.reduce((sum, [, ms]) => sum + ms, 0)).toBe(1270);
      waits.mockRestore();
      expect([fs.statSync(at('a')).size, fs.readdirSync(kept)]).toEqual([0, ['a']]);
      refusals = 0;
      const saving = save();
      while (refusals === 0) await sleep(1);
      await other.close();
      await saving;
      await form.dispose();
      expect(holdsLarge('a')).toBe(true);
    });

    test('dispose waits for a scanner that has the file open', async () => {
      const [, form] = await read();
      jest.spyOn(fs.promises, 'unlink').mockRejectedValueOnce(failing('EBUSY'));
      await form.dispose();
      expect(fs.readdirSync(uploadDir)).toEqual([]);
    });
  });

  test.each([
    ['its own path', (one) => one.save(one.path, { overwrite: true })],
    [
      'its own path, twice at once',
      (one) => Promise.all([0, 1].map(() => one.save(one.path, { overwrite: true }))),
    ],
    [
      'its own path, spelt otherwise',
      (one) => one.save(path.relative('.', one.path), { overwrite: true }),
    ],
    [
      'its own path, without hard links',
      (one) => {
        jest.spyOn(fs.promises, 'link').mockRejectedValue(failing('EPERM'));
        return one.save(one.path, { overwrite: true });
      },
    ],
    [
      'the path that it had before an earlier save',
      (one, name) => one.save(at('a')).then(() => one.save(name)),
    ],
  ])('a file that is saved to %s stays there', async (_, save) => {
    const [one, form] = await read();
    const name = one.path;
    await save(one, name);
    expect((await one.bytes()).equals(large)).toBe(true);
    await form.dispose();
    expect(fs.readdirSync(uploadDir)).toEqual([path.basename(name)]);
    expect(fs.readFileSync(name).equals(large)).toBe(true);
  });

  test("a file that is saved to another's path stays there, and the other is still read", async () => {
    const [one, form] = await read(file('other'));
    const other = form.files.getall('f')[1];
    const name = other.path;
    await one.save(name, { overwrite: true });
    expect(await other.text()).toBe('other');
    await other.save(at(path.basename(other.path)));
    await form.dispose();
    expect(fs.readdirSync(uploadDir)).toEqual([path.basename(name)]);
    expect(fs.readFileSync(name).equals(large)).toBe(true);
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

  const permissions = (name) => {
    const { gid, mode } = fs.statSync(at(name));
    return [gid, mode & 0o777];
  };

  withGroups.each(['permitted', 'refused'])(
    'gives the group of a setgid folder, where chown is %s',
    (chown) =>
      using(async (upload) => {
        fs.chownSync(kept, -1, GROUP);
        fs.chmodSync(kept, 0o2770);
        if (chown === 'refused') await refuse('chown');
        await upload.save(at('a'), { mode: 0o640 });
        fs.writeFileSync(at('usual'), '', { mode: 0o640 });
        expect([permissions('a'), holdsLarge('a')]).toEqual([
          [GROUP, permissions('usual')[1]],
          true,
        ]);
      }),
  );

  withGroups.each(['permitted', 'refused'])(
    "keeps the old file's group, or not, where chown is %s",
    (chown) =>
      using(async (upload) => {
        fs.writeFileSync(at('a'), 'older');
        const [usual] = permissions('a');
        fs.chownSync(at('a'), -1, GROUP);
        fs.chmodSync(at('a'), 0o660);
        if (chown === 'refused') await refuse('chown');
        await upload.save(at('a'), { overwrite: true });
        expect([...permissions('a'), holdsLarge('a')]).toEqual([
          chown === 'refused' ? usual : GROUP,
          0o660,
          true,
        ]);
      }),
  );

  test.each([
    ['a new file', 0o640, false],
    ['a new file', 0o400, false],
    ['an old file', 0o640, true],
  ])('works on a mount that refuses chmod, for %s of mode %d', (_, mode, overwrite) =>
    using(async (upload) => {
      fs.writeFileSync(at('usual'), '', { mode });
      if (overwrite) fs.writeFileSync(at('a'), 'older', { mode });
      await refuse('chmod');
      await upload.save(at('a'), overwrite ? { overwrite } : { mode });
      expect([permissions('a'), holdsLarge('a'), fs.readdirSync(kept)]).toEqual([
        permissions('usual'),
        true,
        ['a', 'usual'],
      ]);
    }),
  );

  onPosix('does not replace a private file with one that such a mount shows to all', () =>
    using(async (upload) => {
      fs.writeFileSync(at('a'), 'older', { mode: 0o400 });
      await refuse('chmod');
      const { open } = fs.promises;
      jest.spyOn(fs.promises, 'open').mockImplementation((name, flags) => open(name, flags, 0o666));
      await expect(upload.save(at('a'), { overwrite: true })).rejects.toMatchObject({
        code: 'EPERM',
      });
      expect([fs.readFileSync(at('a'), 'utf8'), fs.readdirSync(kept)]).toEqual(['older', ['a']]);
    }),
  );

  test('takes a name in another case as the file system does', () =>
    using(async (upload) => {
      fs.writeFileSync(at('a'), 'older');
      const folds = fs.existsSync(at('A'));
      if (folds) await expect(upload.save(at('A'))).rejects.toMatchObject({ code: 'EEXIST' });
      await upload.save(at('A'), { overwrite: true });
      expect([holdsLarge('A'), fs.readdirSync(kept)]).toEqual([true, folds ? ['a'] : ['A', 'a']]);
    }));

  test.each(['NUL', 'aux.txt', 'a.'])('makes a real file of %s, which Windows reserves', (name) =>
    using(async (upload) => {
      await upload.save(at(name));
      expect([holdsLarge(name), fs.readdirSync(kept)]).toEqual([true, [name]]);
    }),
  );

  test('refuses a colon on Windows, where that names a stream of another file', () =>
    using(async (upload) => {
      const platform = Object.getOwnPropertyDescriptor(process, 'platform');
      Object.defineProperty(process, 'platform', { value: 'win32' });
      const error = await upload.save(at('12:30.png')).catch((error) => error);
      Object.defineProperty(process, 'platform', platform);
      expect(error).toMatchObject({ code: 'EINVAL', message: expect.stringContaining('a colon') });
      expect(fs.readdirSync(kept)).toEqual([]);
      const name = process.platform === 'win32' ? '1230.png' : '12:30.png';
      await upload.save(at(name));
      expect(holdsLarge(name)).toBe(true);
    }));

  onPosix('says so when it is to replace a link that leads nowhere', () =>
    using(async (upload) => {
      fs.symlinkSync(at('gone'), at('a'));
      await expect(upload.save(at('a'), { overwrite: true })).rejects.toMatchObject({
        code: 'ENOENT',
        message: `save: '${at('a')}' is a symbolic link to a file that does not exist`,
      });
      expect([fs.readdirSync(kept), fs.readlinkSync(at('a'))]).toEqual([['a'], at('gone')]);
    }),
  );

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

test.each([
  ['saved', () => ({}), (one, name) => one.save(at(name))],
  ['saved from uploadDir', () => ({ uploadDir }), (one, name) => one.save(at(name))],
  ['read from uploadDir', () => ({ uploadDir }), (one) => one.bytes()],
])("a file is %s while another form's files wait for the disk", async (_, options, use) => {
  const many = await readForm(multipart(...Array(20).fill(file('slow'))), options());
  const small = await readForm(multipart(file('small')), options());
  const { open } = fs.promises;
  const slowWork = new AsyncLocalStorage();
  let resume;
  const stalled = new Promise((resolve) => (resume = resolve));
  const reached = new Promise((resolve) => {
    jest.spyOn(fs.promises, 'open').mockImplementation(async (...args) => {
      if (slowWork.getStore()) await (resolve(), stalled);
      return open(...args);
    });
  });
  const slow = slowWork.run(true, () => many.files.getall('f').map((one, n) => use(one, `${n}`)));
  await reached;
  await use(small.files.getone('f'), 'small');
  resume();
  expect(await Promise.all(slow)).toHaveLength(20);
  await Promise.all([many.dispose(), small.dispose()]);
});

onPosix('1,000 files, or 300 forms, are saved at once with 256 descriptors', async () => {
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
    const single = new FormData();
    single.append('f', new Blob(['a']), 'f');
    const posted = () => new Request('http://h/', { method: 'POST', body: single });
    const forms = await Promise.all(texts.slice(700).map(() => readForm(posted())));
    const saveOne = ({ files }, at) => files.get('f').save(`${kept}/${at}`, { overwrite: true });
    await Promise.all(forms.map(saveOne));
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
