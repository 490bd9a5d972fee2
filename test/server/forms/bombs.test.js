// Small bodies that decode to much: every decoded byte counts towards a limit.
const zlib = require('node:zlib');
const { readForm } = require('multidict-native/forms');
const {
  body,
  contents,
  multipart,
  MULTIPART,
  part,
  request,
  splits,
  URLENCODED,
} = require('./support');

const gzippedTwice = (text) =>
  request(MULTIPART, zlib.gzipSync(zlib.gzipSync(text)), { 'content-encoding': 'gzip, gzip' });

test('the heads of all parts count together', async () => {
  const padded = part(`name="a"\r\nX: ${'x'.repeat(1900)}`, '');
  const read = (count) =>
    readForm(gzippedTwice(body(padded.repeat(count))), { maxHeaderBytes: 2000 });
  expect((await read(1024)).fields.size).toBe(1024);
  await expect(read(2500)).rejects.toMatchObject({ status: 413, option: 'maxHeaderBytes' });
});

test.each([
  ['quoted-printable', `=${' '.repeat(1000)}\r\nx`],
  ['base64', `${' '.repeat(1000)}eHh4`],
])('padding in %s counts as content would', async (coding, unit) => {
  const limits = { maxBytes: 100_000, maxFileBytes: 100_000 };
  for (const [more, option] of [
    ['', 'maxBytes'],
    ['; filename=f', 'maxFileBytes'],
  ]) {
    const text = body(
      part(`name=a${more}\r\nContent-Transfer-Encoding: ${coding}`, unit.repeat(200)),
    );
    await expect(readForm(gzippedTwice(text), limits)).rejects.toMatchObject({
      status: 413,
      option,
    });
  }
});

test('what an encoder needs does not', async () => {
  const given = multipart(
    part(
      'name=a; filename=f\r\nContent-Transfer-Encoding: quoted-printable',
      '=FF=\r\n'.repeat(5000),
    ),
  );
  expect((await readForm(given, { maxFileBytes: 5000 })).files.getone('a').size).toBe(5000);
});

describe('zstd', () => {
  const read = (chunks) =>
    contents(readForm(request(URLENCODED, chunks, { 'content-encoding': 'zstd' })));
  const TEXT = 'to=ann&amount=1000000';
  const FIELDS = [
    ['to', 'ann'],
    ['amount', '1000000'],
  ];
  /** A frame of one raw block, with a window of 2 ** `log` bytes. */
  const frame = (text, log) =>
    Buffer.concat([
      Buffer.of(0x28, 0xb5, 0x2f, 0xfd, 0, (log - 10) << 3, (text.length << 3) | 1, 0, 0),
      Buffer.from(text),
    ]);

  if (!zlib.zstdCompressSync) {
    test('is a 415 where Node lacks it', () =>
      expect(read(frame(TEXT, 10))).rejects.toMatchObject({ status: 415 }));
    return;
  }
  const summed = (text) =>
    zlib.zstdCompressSync(text, { params: { [zlib.constants.ZSTD_c_checksumFlag]: 1 } });

  test('is read in several frames, wherever it is split', async () => {
    const skipped = Buffer.from('532a4d1802000000ffff', 'hex');
    const whole = Buffer.concat([
      skipped,
      frame('to=ann', 23),
      summed('&amount=100'),
      zlib.zstdCompressSync('0000'),
    ]);
    for (const chunks of splits(whole)) expect((await read(chunks)).fields).toEqual(FIELDS);
  });

  test.each([300, 70_000, 3_000_000])('is read with a content of %i bytes', async (size) => {
    const { fields } = await read(zlib.zstdCompressSync(`a=${'x'.repeat(size)}`));
    expect(fields[0][1].length).toBe(size);
  });

  test('is refused wherever it is cut', async () => {
    for (const whole of [zlib.zstdCompressSync(TEXT), summed(TEXT), frame(TEXT, 10)]) {
      for (let length = 1; length < whole.length; length++) {
        await expect(read(whole.subarray(0, length))).rejects.toMatchObject({
          code: 'ERR_MULTIDICT_TRUNCATED',
        });
      }
    }
  });

  test.each([
    [frame(TEXT, 24), 'a window of more than 8 MB'],
    [Buffer.concat([frame('a', 10), frame(TEXT, 27)]), 'a window of more than 8 MB'],
    [Buffer.from('28b52ffda000000008', 'hex'), 'a window of more than 8 MB'],
    [Buffer.concat([frame(TEXT, 10), Buffer.from('more')]), 'not valid zstd'],
  ])('refuses a frame that it should not decode (%#)', (bytes, message) =>
    expect(read(bytes)).rejects.toMatchObject({
      status: 400,
      message: expect.stringContaining(message),
    }),
  );
});
