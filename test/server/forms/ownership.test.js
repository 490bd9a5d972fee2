// Every stream, promise and file has an owner who ends it. test/server/matrix/ tries every combination.
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { PassThrough, Writable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { readForm, readParts } = require('multidict-native/forms');
const { serving } = require('../../support/servers');
const { multipart, MULTIPART, part } = require('./support');

const file = (size) => part('name="f"; filename="f"', 'x'.repeat(size));

/** A request whose file has begun, and never ends. */
function stalled() {
  const source = Object.assign(new PassThrough(), { headers: { 'content-type': MULTIPART } });
  source.write(file(100_000));
  return source;
}

afterEach(() => jest.restoreAllMocks());

describe.each([
  ['in memory', 1000, false],
  ['on disk', 5_000_000, false],
  ['in uploadDir', 5_000_000, true],
])('a file %s', (_, size, hasFolder) => {
  let folder;
  const read = () => readForm(multipart(file(size)), hasFolder ? { uploadDir: folder } : {});
  beforeEach(() => (folder = fs.mkdtempSync(path.join(os.tmpdir(), 'ownership-test-'))));
  // This fails unless the folder is empty.
  afterEach(() => fs.rmdirSync(folder));

  test('that is piped to a response outlasts dispose', () =>
    serving(
      async (req, res) => {
        const { files, dispose } = await read();
        try {
          files.getone('f').stream().pipe(res);
        } finally {
          await dispose();
        }
      },
      async (url) => expect((await (await fetch(url)).text()).length).toBe(size),
    ));

  test('can be read by a stream that was opened before dispose, and by none after', async () => {
    const { files, dispose } = await read();
    const [early, bytes] = [files.getone('f').stream(), files.getone('f').bytes()];
    await dispose();
    expect([(await buffer(early)).length, (await bytes).length]).toEqual([size, size]);
    const target = files.getone('f').stream().pipe(new PassThrough());
    await expect(once(target, 'finish')).rejects.toMatchObject({ code: 'ERR_MULTIDICT_DISPOSED' });
  });

  test('is let go when the target of its pipe goes', async () => {
    const { files, dispose } = await read();
    const stream = files.getone('f').stream();
    const target = stream.pipe(new Writable({ write() {} }));
    await dispose();
    target.destroy();
    await once(stream, 'close');
    expect(stream.errored).toBe(null);
  });

  test('is let go when it was piped to a target that had gone already', async () => {
    const { files, dispose } = await read();
    const [stream, target] = [files.getone('f').stream(), new Writable().destroy()];
    await once(target, 'close');
    stream.pipe(target);
    await Promise.all([dispose(), once(stream, 'close')]);
    while (fs.readdirSync(folder).length > 0) await new Promise(setImmediate);
    expect(stream.errored).toBe(null);
  });
});

test.each([
  [['error', 'end'], ['ERR_MULTIDICT_FORM_CONSUMED']],
  [['end'], []],
])(
  "leaving the loop closes a part's stream, and listeners of %j hear %j",
  async (events, heard) => {
    const found = [];
    let stream;
    for await (const one of readParts(stalled())) {
      stream = one.stream().resume();
      for (const event of events) stream.on(event, (error) => found.push(error?.code ?? event));
      break;
    }
    if (!stream.closed) await new Promise((resolve) => stream.on('close', resolve));
    await new Promise(setImmediate);
    expect(found).toEqual(heard);
  },
);

describe('a reading that fails although its part is whole', () => {
  const given = () =>
    multipart(part('name=a\r\nContent-Type: text/plain; charset=utf-7', 'x'), part('name=b', 'y'));
  const READINGS = [
    ['text', (one) => one.text(), 'ERR_MULTIDICT_FORM_UNSUPPORTED'],
    ['save', (one) => one.save(path.join(__dirname, 'absent', 'x')), 'ENOENT'],
  ];

  test.each(READINGS)('%s rejects alone if the program listens', async (_, read, code) => {
    const all = [];
    for await (const one of readParts(given()))
      all.push(one.name === 'a' ? read(one).catch((error) => error.code) : one.text());
    expect(await Promise.all(all)).toEqual([code, 'y']);
  });

  test.each(READINGS)('%s fails the loop if nothing listens', async (_, read, code) => {
    const parts = readParts(given());
    read((await parts.next()).value);
    await expect(parts.next()).rejects.toMatchObject({ code });
  });
});

test("a pipe whose target fails rejects the loop with the target's error", async () => {
  const error = new Error('the sink failed');
  const parts = readParts(stalled());
  const sink = new Writable({ write: (_, __, done) => setImmediate(done, error) });
  (await parts.next()).value.stream().pipe(sink.on('error', () => {}));
  await expect(parts.next()).rejects.toBe(error);
});

test.each([
  ['a signal', (source, controller) => controller.abort(), { name: 'AbortError' }],
  ['a reset', (source) => source.destroy(), { status: 400 }],
])('%s ends a loop that waits for a reader who stands still', async (_, fail, expected) => {
  const [source, controller] = [stalled(), new AbortController()];
  const parts = readParts(source, { signal: controller.signal });
  const sink = (await parts.next()).value.stream().pipe(new Writable({ write() {} }));
  setTimeout(fail, 5, source, controller);
  await expect(parts.next()).rejects.toMatchObject(expected);
  expect([sink.destroyed, sink.writableEnded]).toEqual([true, false]);
});

test('a response that a cut part was piped to can still give the error', () =>
  serving(
    async (req, res) => {
      const source = Object.assign(new PassThrough(), { headers: { 'content-type': MULTIPART } });
      source.end(file(0).slice(0, -2));
      try {
        for await (const one of readParts(source)) one.stream().pipe(res);
      } catch ({ status }) {
        res.writeHead(status).end();
      }
    },
    async (url) => expect((await fetch(url)).status).toBe(400),
  ));

test('an argument that a reading does not take is a warning', async () => {
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
  for await (const one of readParts(multipart(file(2)))) await one.bytes({ maxBytes: 1 });
  (await readForm(multipart(file(2)))).files.getone('f').stream({ start: 1 });
  expect(warn.mock.calls.map(([message]) => message)).toEqual([
    'bytes: there is no option "maxBytes"; it takes none',
    'stream: there is no option "start"; it takes none',
  ]);
});
