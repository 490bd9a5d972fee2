const fs = require('node:fs');
const { PassThrough, Readable } = require('node:stream');
const fc = require('fast-check');
const forms = require('multidict-native/forms');
const { splits } = require('./support');

const { DelimitedInput, ExpandableOutput, PutbackInput, SizeLimitedInput } = forms;
const RAIN = 'the rain in spain\nfalls mainly\non the plain\n';
const text = async (reading) => String(await reading);

describe("pesto's examples", () => {
  test('DelimitedInput', async () => {
    for (const chunks of splits('one--two--three')) {
      const input = new PutbackInput(Readable.from(chunks));
      for (const word of ['one', 'two', 'three', '']) {
        expect(await text(new DelimitedInput(input, '--').read())).toBe(word);
      }
    }
  });

  test('PutbackInput', async () => {
    const input = new PutbackInput(RAIN);
    const line = await input.readline();
    expect(String(line)).toBe('the rain in spain\n');
    input.putback(line);
    expect(await text(input.readline())).toBe('the rain in spain\n');
  });

  test('SizeLimitedInput', async () => {
    const input = new SizeLimitedInput(RAIN, 24);
    expect(await input.read()).toHaveLength(24);
    await input.seek(0);
    expect(await text(input.read())).toBe('the rain in spain\nfalls ');
    await input.seek(0);
    expect(await text(input.readline())).toBe('the rain in spain\n');
    expect(await text(input.readline())).toBe('falls ');
  });
});

test.each([
  ['bytes', () => Uint8Array.from(Buffer.from(RAIN))],
  ['an array', () => ['the ', '', RAIN.slice(4)]],
  ['a Node stream', () => new PassThrough().end(RAIN)],
  ['a web stream', () => new Blob([RAIN]).stream()],
  ['an async iterable', () => new PutbackInput(RAIN).chunks()],
])('%s can be read by lines', async (_, make) => {
  const lines = await new PutbackInput(make()).readlines();
  expect(lines.map(String)).toEqual(RAIN.match(/.*\n/g));
});

test('a stack of wrappers agrees with a string, however it is chunked and read', async () => {
  const letters = (minLength) => fc.string({ unit: fc.constantFrom('a', '-', '\n'), minLength });
  const call = fc.tuple(fc.constantFrom('read', 'readline'), fc.integer({ min: -1, max: 5 }));
  const property = fc.asyncProperty(
    fc.array(letters(0)),
    letters(1).map((mark) => mark.slice(0, 3)),
    fc.nat(40),
    fc.array(call),
    async (chunks, mark, limit, calls) => {
      const whole = chunks.join('');
      const base = new PutbackInput(Readable.from(chunks));
      const options = { consumeDelimiter: false };
      const input = new DelimitedInput(new SizeLimitedInput(base, limit), mark, options);
      let [left] = whole.slice(0, limit).split(mark);
      let used = 0;
      for (const [method, size] of calls) {
        const [line] = method === 'read' ? [left] : /^.*\n?/.exec(left);
        const wanted = size < 0 ? line : line.slice(0, size);
        expect(await text(input[method](size))).toBe(wanted);
        left = left.slice(wanted.length);
        used += wanted.length;
      }
      expect(await text(base.read())).toBe(whole.slice(used));
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 300 });
});

test('peek consumes nothing, and the last bytes put back come first', async () => {
  const input = new PutbackInput(['a', 'b', 'c']);
  (await input.peek(2)).fill(0);
  input.putback('2');
  input.putback(Buffer.from('1'));
  expect([await text(input.peek(9)), await text(input.read())]).toEqual(['12abc', '12abc']);
});

test('calls that are not awaited keep their order', async () => {
  const input = new PutbackInput(splits(RAIN).at(-1));
  const found = await Promise.all([input.read(4), input.readline(), input.read(5)]);
  expect(found.map(String)).toEqual(['the ', 'rain in spain\n', 'falls']);
});

test('a line is given without waiting for more, and the rest stays in a Node stream', async () => {
  const stream = new PassThrough();
  stream.write('a\n');
  const input = new DelimitedInput(stream, '--');
  expect(await text(input.readline())).toBe('a\n');
  stream.end('b--1234');
  expect(await text(input.read())).toBe('b');
  expect(await text(new SizeLimitedInput(stream, 1).read())).toBe('1');
  expect(await text(stream.toArray())).toBe('234');
});

test('an error between two reads reaches the second', async () => {
  const stream = new PassThrough();
  const input = new PutbackInput(stream);
  stream.destroy(new Error('reset'));
  await new Promise(setImmediate);
  await expect(input.read()).rejects.toThrow('reset');
  await expect(new PutbackInput(new PassThrough().destroy()).read()).rejects.toThrow(
    'closed before',
  );
});

test('SizeLimitedInput seeks in a file, and in a window of a window', async () => {
  const source = fs.readFileSync(__filename, 'latin1');
  const file = await fs.promises.open(__filename);
  const outer = new SizeLimitedInput(file, Infinity);
  expect(await outer.seek(0, 2)).toBe(source.length);
  await outer.seek(10);
  const inner = new SizeLimitedInput(outer, 20);
  expect([await inner.seek(-5, 2), await inner.seek(1, 1), inner.tell()]).toEqual([15, 16, 16]);
  expect([inner.checkAvailable(3), inner.checkAvailable(9), inner.checkAvailable(-1)]).toEqual([
    3, 4, 4,
  ]);
  expect(await text(inner.read())).toBe(source.slice(26, 30));
  await file.close();
});

describe('ExpandableOutput', () => {
  test('moves to disk beyond 16,384 bytes', async () => {
    const output = new ExpandableOutput();
    await output.write(Buffer.alloc(16384, 'a'));
    expect(output.onDisk).toBe(false);
    await output.writeStringio('b');
    expect([output.onDisk, output.size, output.tell()]).toEqual([true, 16385, 16385]);
    await output.seek(-2, 2);
    expect(await text(output.read())).toBe('ab');
    await output[Symbol.asyncDispose]();
  });

  test.each([
    ['write', false],
    ['writeFile', true],
    ['switchToFileStorage', true],
  ])('acts as a file after %s', async (method, onDisk) => {
    const output = new ExpandableOutput(100);
    output.write('one\ntwo');
    output[method]('');
    output.seek(0);
    expect(await text(output.readline())).toBe('one\n');
    output.write('T');
    output.seek(1, 2);
    output.write('!');
    output.seek(0);
    expect([await text(output.read()), output.onDisk]).toEqual(['one\nTwo\0!', onDisk]);
    await output.dispose();
    await expect(output.read()).rejects.toThrow('read: the content has been disposed of');
    await expect(output.write('a')).rejects.toThrow('write: the content has been disposed of');
  });

  test('keeps its bytes if the file cannot be made', async () => {
    const output = new ExpandableOutput(2, { tempDir: `${__filename}.absent` });
    await output.write('ab');
    await expect(output.write('c')).rejects.toMatchObject({ code: 'ENOENT' });
    await output.seek(0);
    expect(await text(output.read())).toBe('ab');
  });
});

test.each([
  [() => new PutbackInput(1), 'PutbackInput: expected a stream'],
  [() => new PutbackInput([1]).read(), 'PutbackInput: expected bytes or a string'],
  [() => new PutbackInput('').read(1.5), 'read: the size must be a whole number'],
  [() => new DelimitedInput('', ''), 'the delimiter must not be empty'],
  [() => new SizeLimitedInput(''), 'length must be a number'],
  [() => new SizeLimitedInput(['a'], 1).seek(0), 'seek: the source cannot seek'],
  [() => new SizeLimitedInput('a', 1).seek(-1), 'seek: the position is before the start'],
  [() => new SizeLimitedInput('a', 1).seek(0, 3), 'a whence of 0, 1 or 2'],
])('misuse %# is named', (misuse, words) => expect(async () => misuse()).rejects.toThrow(words));

test('consumeDelimiter must be a boolean, and is read when the stream is made', async () => {
  const input = new PutbackInput('one--two');
  expect(() => new DelimitedInput(input, '--', { consumeDelimiter: 'false' })).toThrow(
    new TypeError('DelimitedInput: consumeDelimiter must be a boolean, not string'),
  );
  const options = { consumeDelimiter: false };
  const first = new DelimitedInput(input, '--', options);
  options.consumeDelimiter = true;
  expect([await text(first.read()), await text(input.read())]).toEqual(['one', '--two']);
});
