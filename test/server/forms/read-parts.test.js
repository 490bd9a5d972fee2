const { getEventListeners } = require('node:events');
const { PassThrough, Readable, Writable } = require('node:stream');
const { text: textOf } = require('node:stream/consumers');
const { pipeline } = require('node:stream/promises');
const { setTimeout: sleep } = require('node:timers/promises');
const { readParts } = require('multidict-native/forms');
const { serving } = require('../../support/servers');
const { body, multipart, MULTIPART, part, request, splits, URLENCODED } = require('./support');

const FIELD = part('name="a"', '1');
const file = (content) => part('name="f"; filename="dir/f.txt"\r\nContent-Type: Text/CSV', content);

async function all(parts, read = (one) => one.text()) {
  const found = [];
  for await (const one of parts) found.push([one.name, one.filename, one.type, await read(one)]);
  return found;
}

/** A file that never ends, and the number of chunks that have been drawn from it. */
function endless() {
  const chunk = Buffer.alloc(65_536, 'x');
  const stream = new Readable({ read: () => (stream.drawn++, stream.push(chunk)) });
  stream.push(file('').slice(0, -2));
  return Object.assign(stream, { drawn: 0, headers: { 'content-type': MULTIPART } });
}

test.each([
  ['text', (one) => one.text()],
  ['bytes', async (one) => String(await one.bytes())],
  ['stream', (one) => textOf(one.stream())],
])('gives every part in order by %s, wherever the body is cut', async (_, read) => {
  for (const chunks of splits(body(FIELD, file('x\r\n--X'), part('name="a"', '')))) {
    expect(await all(readParts(request(MULTIPART, chunks)), read)).toEqual([
      ['a', undefined, 'text/plain', '1'],
      ['f', 'f.txt', 'text/csv', 'x\r\n--X'],
      ['a', undefined, 'text/plain', ''],
    ]);
  }
});

test('reads an upload from fetch, with the headers of each part', () =>
  serving(
    async (req, res) => {
      const read = async (one) => [one.headers.size, (await one.bytes()).length];
      res.end(JSON.stringify(await all(readParts(req), read)));
    },
    async (url) => {
      const data = new FormData();
      data.append('f', new Blob([Buffer.alloc(3e6)]), 'é.bin');
      const answer = await fetch(url, { method: 'POST', body: data });
      expect(await answer.json()).toEqual([['f', 'é.bin', 'application/octet-stream', [2, 3e6]]]);
    },
  ));

test('reads urlencoded fields, transfer encodings and an earlier _charset_', async () => {
  const values = async (given) =>
    (await all(readParts(given))).map(([name, , , value]) => name + value);
  expect(await values(request(URLENCODED, '%C3%A9=1&b'))).toEqual(['é1', 'b']);
  const encoded = part('name="\x80"\r\nContent-Transfer-Encoding: base64', 'gA==');
  expect(await values(multipart(part('name="_charset_"', 'latin1'), encoded))).toEqual([
    '_charset_latin1',
    '€€',
  ]);
});

test('a part is read once, and one that is left is skipped and says so', async () => {
  const parts = [];
  for await (const one of readParts(multipart(file('x'.repeat(200_000)), file('y'), FIELD))) {
    if (parts.push(one) === 2) parts.stream = one.stream();
    if (parts.length < 3) continue;
    expect(await one.text()).toBe('1');
    await expect(one.bytes()).rejects.toThrow('has been read already');
  }
  await expect(parts[0].text()).rejects.toThrow('has been passed over');
  await expect(textOf(parts.stream)).rejects.toThrow('has been passed over');
});

test('the next part waits for a reader that was not awaited', async () => {
  const readings = [];
  for await (const one of readParts(
    multipart(file('x'.repeat(200_000)), file('y'.repeat(200_000)), FIELD),
  )) {
    readings.push(readings.length === 0 ? textOf(one.stream()) : one.text());
  }
  expect((await Promise.all(readings)).map(({ length }) => length)).toEqual([200_000, 200_000, 1]);
});

test('a slow reader slows the client, and leaving the loop releases the body', async () => {
  const source = endless();
  const { signal } = new AbortController();
  let piping;
  for await (const one of readParts(source, { signal })) {
    piping = pipeline(one.stream(), new Writable({ write() {} })).catch(({ message }) => message);
    await sleep(30);
    break;
  }
  expect(await piping).toMatch('the loop over the parts has been left');
  expect(source.drawn).toBeLessThan(10);
  expect([source.destroyed, source.readableFlowing, source.listenerCount('data')]).toEqual([
    false,
    false,
    0,
  ]);
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

test('a part that is cut off never ends as if whole, and the loop throws too', async () => {
  const parts = readParts(request(MULTIPART, FIELD + file('start')));
  const error = { code: 'ERR_MULTIDICT_TRUNCATED', message: expect.stringMatching(/^readParts: /) };
  expect(await (await parts.next()).value.text()).toBe('1');
  await expect(textOf((await parts.next()).value.stream())).rejects.toMatchObject(error);
  await expect(parts.next()).rejects.toMatchObject(error);
});

test.each(['maxFields', 'maxBytes', 'maxFiles', 'maxFileBytes', 'maxHeaderBytes'])(
  '%s holds for parts that are skipped',
  async (option) => {
    const reading = all(readParts(multipart(FIELD, file('x')), { [option]: 0 }), () => {});
    await expect(reading).rejects.toMatchObject({ option, status: 413 });
  },
);

test('a signal ends a stalled part with its reason', async () => {
  const source = Object.assign(new PassThrough(), { headers: { 'content-type': MULTIPART } });
  source.write(file('start'));
  const controller = new AbortController();
  setImmediate(() => controller.abort('enough'));
  await expect(all(readParts(source, { signal: controller.signal }))).rejects.toBe('enough');
});

test('has no option for a disk', async () => {
  await expect(all(readParts(multipart(), { tempDir: '.' }))).rejects.toThrow(
    'readParts: there is no option "tempDir"',
  );
});
