// The rules for files, which both readers share.
const { PassThrough } = require('node:stream');
const { HeaderMap, LimitError, parseQuery } = require('multidict-native');
const { readForm, readParts } = require('multidict-native/forms');
const { body, multipart, MULTIPART, part, request, splits, URLENCODED } = require('./support');

const file = (name, content = 'x', type = 'image/png', filename = 'dir/a.png') =>
  part(`name="${name}"; filename="${filename}"\r\nContent-Type: ${type}`, content);
const EMPTY_INPUT = file('other', '', 'application/octet-stream', '');

const READERS = {
  async readForm(given, options) {
    const found = [];
    for (const [name, value] of (await readForm(given, options)).entries()) {
      found.push(`${name}=${typeof value === 'string' ? value : await value.text()}`);
    }
    return found;
  },
  async readParts(given, options) {
    const found = [];
    for await (const one of readParts(given, options))
      found.push(`${one.name}=${await one.text()}`);
    return found;
  },
};

describe.each(Object.entries(READERS))('%s', (method, read) => {
  test('takes files that keep to their rules, at each limit exactly', async () => {
    const files = {
      a: { maxFiles: 2, types: ['IMAGE/*'] },
      é: { maxBytesPerFile: 3, types: ['image/gif', 'application/pdf'] },
    };
    const given = multipart(
      file('a'),
      part('name=b', 'text'),
      file('\xc3\xa9', 'abc', 'Application/PDF; x=1'),
      file('a'),
      EMPTY_INPUT,
    );
    expect(await read(given, { files, maxBytesPerFile: 1 })).toEqual([
      'a=x',
      'b=text',
      'é=abc',
      'a=x',
      'other=',
    ]);
  });

  test.each([
    ['another name', { files: { b: {} } }, file('a'), 400],
    ['any name under {}', { files: {} }, file('a'), 400],
    ['an inherited name', { files: {} }, file('constructor'), 400],
    ['the name __proto__', { files: {} }, file('__proto__'), 400],
    ['a file too many', { files: { a: { maxFiles: 1 } } }, file('a') + file('a'), 413],
    ['a type', { files: { a: { types: ['image/*'] } } }, file('a', 'x', 'imagery/png'), 415],
    [
      'a list of types',
      { files: { a: { types: ['image/*'] } } },
      file('a', 'x', 'image/png, text/html'),
      400,
    ],
    [
      "a size, by the name's rule",
      { files: { a: { maxBytesPerFile: 4 } } },
      file('a', 'large'),
      413,
    ],
    ["a size, by the form's", { files: { a: {} }, maxBytesPerFile: 4 }, file('a', 'large'), 413],
    ['a size, without rules', { maxBytesPerFile: 4 }, file('a', 'large'), 413],
    ['the total size', { maxFileBytes: 4 }, file('a', 'large'), 413],
  ])(
    'refuses %s before the body has ended, and names the field',
    async (_, options, text, status) => {
      const source = Object.assign(new PassThrough(), { headers: { 'content-type': MULTIPART } });
      source.write(text);
      const [, field] = /name="(.*?)"/.exec(text);
      await expect(read(source, options)).rejects.toMatchObject({
        status,
        statusCode: status,
        expose: true,
        field,
        filename: 'a.png',
        message: expect.stringMatching(`^${method}: .*"${field}"`),
      });
    },
  );

  test.each([file('a', 'x', 'image/png', ''), part('name=a\r\nContent-Type: image/png', 'x')])(
    'content without a file name does not pass for an empty input (%#)',
    (text) =>
      expect(read(multipart(text), { files: {} })).rejects.toMatchObject({
        status: 400,
        field: 'a',
      }),
  );

  test('a skipped file breaks no rule, and counts towards the totals alone', async () => {
    const seen = [];
    const filter = ({ name, filename, type, headers }) =>
      seen.push([name, filename, type, headers.size]) && name === 'b';
    const given = () => multipart(file('a', 'large'), file('b'), EMPTY_INPUT);
    const options = { filter, files: { b: {} }, maxBytesPerFile: 1 };
    expect(await read(given(), options)).toEqual(['b=x', 'other=']);
    expect(seen).toEqual(['a', 'b'].map((name) => [name, 'a.png', 'image/png', 2]));
    for (const option of ['maxFiles', 'maxFileBytes']) {
      await expect(read(given(), { ...options, [option]: 2 })).rejects.toMatchObject({ option });
    }
  });

  test("a filter's error fails the form as it is, thrown or as a rejection", async () => {
    const error = Object.freeze(Object.assign(new Error('no'), { status: 422 }));
    const filter = () => {
      throw error;
    };
    await expect(read(multipart(file('a')), { filter })).rejects.toBe(error);
    await expect(read(multipart(file('a')), { filter: async () => filter() })).rejects.toBe(error);
  });

  test("a filter's promise is awaited, wherever the chunks are cut", async () => {
    const text = body(
      file('a', 'first'),
      part('name="t"', 'text'),
      file('skip', 'second'),
      file('b', 'unnamed', 'image/png', ''),
      part('name=c; filename=c\r\nContent-Transfer-Encoding: base64', 'aGk='),
      part('name=d\r\nContent-Type: image/png; charset=utf-8', '\xff'),
      EMPTY_INPUT,
    );
    const filter = async ({ name }) => name !== 'skip';
    const expected = ['a=first', 't=text', 'b=unnamed', 'c=hi', 'd=\ufffd', 'other='];
    for (const chunks of splits(text))
      expect(await read(request(MULTIPART, chunks), { filter })).toEqual(expected);
  });

  test('a rule is checked after the promise, and before a later fault of syntax', async () => {
    const given = request(MULTIPART, `${file('a')}--XXjunk\r\n`);
    await expect(read(given, { filter: async () => true, files: {} })).rejects.toMatchObject({
      code: 'ERR_MULTIDICT_FILE_UNEXPECTED',
      field: 'a',
    });
  });

  test('a client that leaves does not wait for the filter, which is asked no more', async () => {
    const source = Object.assign(new PassThrough(), { headers: { 'content-type': MULTIPART } });
    source.write(file('a') + file('b'));
    let answer;
    const filter = jest.fn(() => new Promise((resolve) => ((answer = resolve), source.destroy())));
    await expect(read(source, { filter })).rejects.toMatchObject({ status: 400 });
    answer(true);
    await new Promise(setImmediate);
    expect(filter).toHaveBeenCalledTimes(1);
  });

  test.each([
    ['no part', () => multipart(), /required \(/],
    ['text', () => multipart(part('name=a', 'text')), /required \(/],
    ['an empty input', () => multipart(file('a', '', 'image/png', '')), /required \(/],
    ['a skipped file', () => multipart(file('a', 'x', 'image/png', 'skip')), /required \(/],
    ['no body', () => request(undefined, ''), /required \(/],
    ['a urlencoded form', () => request(URLENCODED, 'a=me.png'), /enctype/],
  ])('%s is not a required file', (_, given, message) => {
    const options = { files: { a: { required: true } }, filter: (one) => one.filename !== 'skip' };
    return expect(read(given(), options)).rejects.toMatchObject({
      status: 400,
      code: 'ERR_MULTIDICT_FILE_MISSING',
      field: 'a',
      message: expect.stringMatching(message),
    });
  });

  test('a file of no bytes that has a name is one', async () => {
    expect(await read(multipart(file('a', '')), { files: { a: { required: true } } })).toEqual([
      'a=',
    ]);
  });

  test('[] in a rule matches any index, and its limit counts them all', async () => {
    const files = { 'p[]': { maxFiles: 3, required: true }, 'p[9]': {}, 'r[][f]': {} };
    const send = (...names) => read(multipart(...names.map((name) => file(name))), { files });
    expect(await send('p[0]', 'p[]', 'p[17]', 'p[9]', 'r[2][f]', 'r[][f]')).toHaveLength(6);
    await expect(send('p[0]', 'p[1]', 'p[2]', 'p[3]')).rejects.toMatchObject({
      status: 413,
      field: 'p[3]',
    });
    await expect(send('p[9]')).rejects.toMatchObject({ status: 400, field: 'p[]' });
    for (const name of ['p', 'p[x]', 'p[-1]', 'p[0][0]', 'r[0]', 'r[0][g]'])
      await expect(send('p[0]', name)).rejects.toMatchObject({ status: 400, field: name });
  });

  test.each([
    [{ files: ['a'] }, 'files must be an object'],
    [{ files: { a: true } }, 'files["a"] must be an object'],
    [{ files: { a: { maxCount: 1 } } }, 'there is no option "maxCount"'],
    [{ files: { a: { maxFiles: -1 } } }, 'maxFiles must be a whole number'],
    [{ files: { a: { types: 'image/*' } } }, 'types must be an array'],
    [{ files: { a: { types: ['.png'] } } }, 'types must hold media types'],
    [{ files: { a: { types: ['image/p*'] } } }, 'types must hold media types'],
    [{ files: { a: { required: 1 } } }, 'required must be a boolean'],
    [{ filter: /png/ }, 'filter must be a function'],
  ])('refuses the options %j', (options, message) =>
    expect(read(multipart(), options)).rejects.toThrow(message),
  );

  test.each([
    [part('name="a"', 'long'), { maxBytes: 2 }, undefined],
    [part('name=a\r\nContent-Transfer-Encoding: base64', '!'), {}, undefined],
    [part('name=a; filename=b\r\nContent-Transfer-Encoding: rot13', ''), {}, 'b'],
    [part('name=a\r\nContent-Type: text/plain; charset=none', 'x'), {}, undefined],
  ])('any other fault of a part names it too (%#)', async (text, options, filename) => {
    const error = await read(multipart(part('name=""', ''), text), options).catch((error) => error);
    expect([error.field, error.filename]).toEqual(['a', filename]);
  });

  test('a cut names its part, in a message of bounded length', async () => {
    const name = 'n'.repeat(5000);
    const error = await read(request(MULTIPART, file(name))).catch((error) => error);
    expect([error.field, error.message.length < 200]).toEqual([name, true]);
  });
});

test('a late _charset_ cannot give a file a name that the filter never saw', async () => {
  const given = multipart(
    file('a', 'x', 'image/png', 'a.ex\x1b(Be'),
    part('name=_charset_', 'iso-2022-jp'),
  );
  const filter = ({ filename }) => !filename.endsWith('.exe');
  await expect(readForm(given, { filter })).rejects.toMatchObject({ status: 400, field: 'a' });
});

test.each(['related; type="application/json"', 'mixed'])(
  'readParts reads multipart/%s',
  async (type) => {
    const text =
      '--XX\r\nContent-Type: application/json\r\n\r\n{}\r\n--XX\r\n\r\nbare\r\n' +
      '--XX\r\nContent-Type: image/png\r\nContent-ID: <i>\r\nContent-Transfer-Encoding: base64\r\n\r\naGk=\r\n' +
      '--XX\r\nContent-Disposition: attachment; filename=a.txt\r\n\r\nfile\r\n--XX--';
    const given = () => request(`multipart/${type}; boundary=XX`, text);
    const found = [];
    for await (const one of readParts(given())) {
      found.push([
        one.name,
        one.filename,
        one.type,
        one.headers.get('content-id'),
        await one.text(),
      ]);
    }
    expect(found).toEqual([
      ['', undefined, 'application/json', undefined, '{}'],
      ['', undefined, 'text/plain', undefined, 'bare'],
      ['', '', 'image/png', '<i>', 'hi'],
      ['', 'a.txt', 'text/plain', undefined, 'file'],
    ]);
    await expect(readForm(given())).rejects.toThrow('readParts reads it');
  },
);

test.each([
  [400, () => HeaderMap.parse('no colon')],
  [400, () => new HeaderMap({ a: [1, 2] }).getUnique('a')],
  [400, () => require('multidict-native/werkzeug').requestArgs({ url: '/' }).getone('a')],
  [413, () => parseQuery('a', { maxFields: 0 })],
  [
    502,
    () => require('multidict-native/proxy').forwardResponse({ statusCode: 101, rawHeaders: [] }),
  ],
  [
    431,
    () => {
      throw new LimitError('', '', 0, 431);
    },
  ],
])('an error of status %i is one that Koa and Nest can read (%#)', (status, call) => {
  expect(call).toThrow(
    expect.objectContaining({ status, statusCode: status, expose: status < 500 }),
  );
});

test.each([
  () => HeaderMap.parse('no colon'),
  () => parseQuery('a', { maxFields: 0 }),
  () => readForm(multipart(file('a')), { files: {} }),
  () => readForm(request('text/plain', 'x')),
])('status and statusCode follow each other (%#)', async (call) => {
  const error = await (async () => call())().catch((thrown) => thrown);
  error.status = 422;
  expect({ ...error }).toMatchObject({ status: 422, statusCode: 422 });
  error.statusCode = 409;
  expect({ ...error }).toMatchObject({ status: 409, statusCode: 409 });
});

test.each(['', 7])('an uploadDir of %p is refused', async (uploadDir) => {
  const reading = readForm(request(MULTIPART, body(file('a'))), { uploadDir });
  await expect(reading).rejects.toThrow('uploadDir must be the path of a directory');
});

test('a path that is no string or URL is refused, and the file can still be read', async () => {
  const form = await readForm(request(MULTIPART, body(file('a'))));
  await expect(form.files.get('a').save(7)).rejects.toThrow('the path must be a string or a URL');
  expect(await form.files.get('a').text()).toBe('x');
});
