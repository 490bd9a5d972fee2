const { once } = require('node:events');
const net = require('node:net');
const { PassThrough, Readable } = require('node:stream');
const { LimitError, ParseError } = require('multidict-native');
const { PutbackInput, readForm, readHead, SizeLimitedInput } = require('multidict-native/forms');
const { serving } = require('../../support/servers');
const { splits, URLENCODED } = require('./support');

const HEAD = 'POST / HTTP/1.1\r\nA: 1\r\nb: 2\r\nA: 3\r\n\r\n';
const holding = (text) => new PassThrough().end(text);

test.each([
  ['an object stream', (chunks) => Readable.from(chunks)],
  ['a byte stream', (chunks) => Readable.from(chunks, { objectMode: false })],
  ['a PutbackInput', (chunks) => new PutbackInput(chunks)],
])('leaves the body in %s, wherever it is split', async (_, wrap) => {
  for (const chunks of splits(`${HEAD}body`)) {
    const stream = wrap(chunks);
    const { startLine, headers, length } = await readHead(stream);
    expect(`${startLine}\r\n${headers}`).toBe(HEAD);
    expect(length).toBe(HEAD.length);
    let rest = '';
    for await (const chunk of stream) rest += chunk;
    expect(rest).toBe('body');
  }
});

test('a stream that had ended already can be piped on later', async () => {
  const stream = holding(`${HEAD}body`);
  await new Promise((resolve) => setImmediate(() => resolve(readHead(stream))));
  await new Promise(setImmediate);
  expect(stream.listenerCount('readable') + stream.listenerCount('error')).toBe(0);
  let rest = '';
  await once(
    stream.on('data', (chunk) => (rest += chunk)),
    'end',
  );
  expect(rest).toBe('body');
});

test('pipelined forms are read off a socket', () =>
  serving(
    undefined,
    async (url, server) => {
      const post = (body) =>
        `POST / HTTP/1.1\r\nContent-Type: ${URLENCODED}\r\nContent-Length: 3\r\n\r\n${body}`;
      net.connect(server.address().port, '127.0.0.1').end(`${post('a=1')}${post('a=2')}\r\n`);
      const [socket] = await once(server, 'connection');
      const found = [];
      for (let head; (head = await readHead(socket));) {
        const body = new SizeLimitedInput(socket, Number(head.headers.get('content-length')));
        found.push((await readForm({ headers: head.headers, body })).fields.get('a'));
      }
      expect(found).toEqual(['1', '2']);
    },
    net.createServer,
  ));

test('a head cut at any byte is refused, and no head at all is undefined', async () => {
  expect(await readHead(holding(''))).toBeUndefined();
  for (let at = 1; at < HEAD.length; at++) {
    const reading = readHead(holding(HEAD.slice(0, at)));
    await expect(reading).rejects.toMatchObject({ status: 400, code: 'ERR_MULTIDICT_TRUNCATED' });
  }
});

test('bad input and misuse reject', async () => {
  await expect(readHead(holding('GET / HTTP/1.1\r\nA : 1\r\n\r\n'))).rejects.toThrow(ParseError);
  await expect(readHead(holding(HEAD), { maxFields: 2 })).rejects.toThrow(LimitError);
  const endless = new Readable({ read: () => endless.push('G'.repeat(1000)) });
  await expect(readHead(endless)).rejects.toMatchObject({ option: 'maxBytes', status: 431 });
  await expect(readHead(new ReadableStream())).rejects.toThrow('or a PutbackInput');
});

test('a signal ends the wait and leaves the stream usable', async () => {
  const stream = new PassThrough();
  const controller = new AbortController();
  setImmediate(() => controller.abort('slow'));
  await expect(readHead(stream, { signal: controller.signal })).rejects.toBe('slow');
  expect((await readHead(stream.end(HEAD))).length).toBe(HEAD.length);
});
