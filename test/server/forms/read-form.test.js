const { PassThrough, Readable } = require('node:stream');
const fc = require('fast-check');
const { HeaderMap, LimitError, MultiDict } = require('multidict-native');
const { readForm } = require('multidict-native/forms');
const support = require('./support');

const { body, contents, multipart, MULTIPART, part, request, splits, URLENCODED } = support;
const fieldsOf = async (...args) => (await contents(readForm(...args))).fields;
const utf8 = (text) => Buffer.from(text).toString('latin1');
const failure = (status, words) => ({ status, message: expect.stringMatching(words) });

describe('urlencoded', () => {
  test('keeps repeats and order, wherever the body is split', async () => {
    for (const chunks of splits(utf8('?a=1&b=%E4%B8%AD+é&&?a=%%2a&__proto__'))) {
      expect(await fieldsOf(request(URLENCODED, chunks))).toEqual([
        ['?a', '1'],
        ['b', '中 é'],
        ['?a', '%*'],
        ['__proto__', ''],
      ]);
    }
  });

  test('an empty body is an empty form', async () => {
    expect(await readForm(request(URLENCODED, []))).toEqual({
      fields: new MultiDict(),
      files: new MultiDict(),
    });
  });

  test.each([
    ['the option', '', '', 'gbk', '中'],
    ['_charset_ over the option', '', '&_charset_=gbk', 'latin1', '中'],
    ['the header over both', '; Charset="GBK"', '&_charset_=latin1', 'latin1', '中'],
    ['an empty _charset_', '', '&_charset_=', 'latin1', 'ÖÐ'],
  ])('the charset comes from %s', async (_, parameter, more, encoding, text) => {
    const form = await readForm(request(URLENCODED + parameter, `a=%D6%D0${more}`), { encoding });
    expect(form.fields.get('a')).toBe(text);
  });
});

describe('multipart', () => {
  test('gives the same form wherever the body is split', async () => {
    const tricky = '\r\n--X\r\r\n-\r\n\r\n--\xff\0\r';
    const text = [
      'preamble\r\n',
      part('name="a"', utf8('中')),
      part('name="f"; filename="x.bin"\r\nContent-Type: Image/PNG; x=y', tricky),
      part('name=a', ''),
      '--XX \t\r\ncontent-disposition: form-data;\r\n name="bare"\r\n\r\n',
      part('name="f"; filename="y"', '--XX'.slice(1)),
      '--XX--\r\nepilogue\r\n--XX\r\n',
    ].join('');
    for (const chunks of splits(text)) {
      expect(await contents(readForm(request(MULTIPART, chunks)))).toEqual({
        fields: [
          ['a', '中'],
          ['a', ''],
          ['bare', ''],
        ],
        files: [
          ['f', 'x.bin', 'image/png', tricky],
          ['f', 'y', 'text/plain', '-XX'],
        ],
      });
    }
  });

  test('a body cut at any byte is refused', async () => {
    const text = body(part('name="a"', '1'), part('name="f"; filename="f"', '2')).trimEnd();
    for (let at = 0; at < text.length; at++) {
      const reading = readForm(request(MULTIPART, text.slice(0, at)));
      await expect(reading).rejects.toMatchObject(failure(400, /truncated/));
    }
    expect(await fieldsOf(request(MULTIPART, text))).toEqual([['a', '1']]);
  });

  test('no jumble of delimiters reads differently for being split', async () => {
    const head = 'Content-Disposition: form-data; name=a';
    const piece = fc.constantFrom(
      '\r\n--XX',
      '\r\n',
      '--',
      '-',
      '\r',
      'x',
      part('name=a', ''),
      head,
    );
    const outcome = (chunks) => fieldsOf(request(MULTIPART, chunks)).catch(({ status }) => status);
    const property = fc.asyncProperty(fc.array(piece), fc.nat(), async (pieces, cut) => {
      const text = body(part('name=a', ''), ...pieces, '\r\n');
      const whole = await outcome([text]);
      expect(whole === 400 || Array.isArray(whole)).toBe(true);
      expect(await outcome(splits(text)[cut % (text.length + 1)])).toEqual(whole);
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test('reads back whatever FormData writes', async () => {
    const unit = fc.constantFrom(...'a"\\;= %\0\x1b\t\xa0é中😀', '\r\n');
    const text = fc.string({ unit });
    const entry = fc.tuple(text, text, fc.option(fc.uint8Array()));
    const property = fc.asyncProperty(fc.array(entry, { minLength: 1 }), async (entries) => {
      const data = new FormData();
      for (const [key, value, bytes] of entries) {
        if (bytes === null) data.append(key, value);
        else data.append(key, new Blob([bytes]), `f${value}`);
      }
      const form = await readForm(new Request('http://localhost/', { method: 'POST', body: data }));
      const found = [...form.fields].map((pair) => [...pair, null]);
      for (const [key, file] of form.files) {
        found.push([key, file.sentName.slice(1), Uint8Array.from(await file.bytes())]);
      }
      expect(found).toEqual(entries.toSorted((a, b) => Boolean(a[2]) - Boolean(b[2])));
    });
    await fc.assert(property, { seed: 2, numRuns: 60 });
  });

  test.each([
    ['filename="../../etc/passwd"', 'passwd', '../../etc/passwd'],
    ['filename="C:\\dir\\a.txt"', 'a.txt', 'C:\\dir\\a.txt'],
    ['filename=".."', '', '..'],
    ['filename="a%22b%0A%41;.txt"', 'a"b\n%41;.txt'],
    ['filename="say \\"hi\\".txt"', 'say "hi".txt'],
    [utf8('filename=voilà'), 'voilà'],
    ["filename*=UTF-8''%E2%82%AC.txt; filename=e.txt", '€.txt'],
    ["filename=e.txt; FILENAME*=iso-8859-1'fr'%E9", 'é'],
    ['filename=""', ''],
  ])('the file name of %s', async (parameter, name, sentName = name) => {
    const { files } = await readForm(multipart(part(`name="f"; ${parameter}`, '')));
    expect(files.getone('f')).toMatchObject({ name, sentName, size: 0 });
  });

  test('a late _charset_ decodes names too, and a part may have its own', async () => {
    const form = multipart(
      part('name="\x95\x5c"; filename="\x95\x5c.txt"', ''),
      part('name="\x95\x5c"', '\x95\x5c'),
      part('name="own"\r\nContent-Type: text/plain; charset=utf-16le', 'a\0'),
      part('name="_charset_"', 'Shift_JIS'),
    );
    expect(await contents(readForm(form))).toEqual({
      fields: [
        ['表', '表'],
        ['own', 'a'],
        ['_charset_', 'Shift_JIS'],
      ],
      files: [['表', '表.txt', 'text/plain', '']],
    });
  });

  test('without a file name, binary content is a file and JSON a field', async () => {
    const typed = (type, content) => part(`name="a"\r\nContent-Type: ${type}`, content);
    const form = multipart(typed('image/png', '\x89'), typed('application/json', '{}'));
    expect(await contents(readForm(form))).toEqual({
      fields: [['a', '{}']],
      files: [['a', '', 'image/png', '\x89']],
    });
  });

  const raw = (head) => body(`--XX${head}\r\n\r\nx\r\n`);
  test.each([
    [raw(''), 400, /no Content-Disposition/],
    [raw('\r\nContent-Disposition: render; name=a'), 400, /not form-data/],
    [raw('Y\r\nContent-Disposition: form-data; name=a'), 400, /starts with the boundary/],
    [raw(' Y\r\nContent-Disposition: form-data; name=a'), 400, /starts with the boundary/],
    [body('--XX\r\nContent-Disposition: form-data; name=a\r\n'), 400, /cut off/],
    [body(part('filename="a"', '')), 400, /no name/],
    [body(part('name="a', '')), 400, /parameters of Content-Disposition/],
    [body(part('name=a; name=b', '')), 400, /two values/],
    [body(part('name=a\r\nContent-Disposition: form-data; name=b', '')), 400, /two different/],
    [body(part('name=a\r\nbroken\r\nContent-Type: a/b', '')), 400, /headers are malformed/],
    [body(part('name=a; filename*=x', '')), 400, /lacks its charset/],
    [body(part('name=a; filename*1=x', '')), 400, /lacks one of its pieces/],
    [body(part('name=a\r\nContent-Transfer-Encoding: x-uue', '')), 415, /"x-uue"/],
    [body(part('name=a\r\nContent-Type: text/plain; charset=utf-7', '')), 415, /"utf-7"/],
    [body(part('name=_charset_', 'klingon')), 415, /charset "klingon"/],
  ])('%j is refused', async (text, status, words) => {
    await expect(readForm(request(MULTIPART, text))).rejects.toMatchObject(failure(status, words));
  });
});

describe('requests', () => {
  const headers = { 'Content-Type': URLENCODED };
  const posted = (init) =>
    new Request('http://localhost/', { method: 'POST', headers, duplex: 'half', ...init });
  const open = (type = URLENCODED) =>
    Object.assign(new PassThrough(), { headers: { 'content-type': type } });

  test.each([
    ['a fetch Request', () => posted({ body: 'a=1' })],
    ['text chunks', () => Object.assign(Readable.from(['a', '', '=1']), { headers })],
    ['a HeaderMap beside bytes', () => ({ headers: new HeaderMap(headers), body: 'a=1' })],
    ['a stream with a parsed body', () => Object.assign(request(URLENCODED, 'a=1'), { body: {} })],
    [
      'an async iterable',
      () =>
        Object.assign(
          (async function* () {
            yield 'a=1';
          })(),
          { headers },
        ),
    ],
  ])('%s', async (_, make) => expect(await fieldsOf(make())).toEqual([['a', '1']]));

  test('a Request without a body is an empty form', async () => {
    expect(await fieldsOf(posted())).toEqual([]);
  });

  test('a stream of an older kind, without readableEnded, ends and fails', async () => {
    const older = () =>
      Object.defineProperty(open(MULTIPART), 'readableEnded', { value: undefined });
    expect(await fieldsOf(older().end(body(part('name=a', '1'))))).toEqual([['a', '1']]);
    const failing = older();
    failing.write('--XX');
    const reading = readForm(failing);
    failing.emit('error', new Error('reset'));
    await expect(reading).rejects.toMatchObject(failure(400, /aborted/));
  });

  test('a data listener elsewhere takes nothing away', async () => {
    const text = body(part('name=a', 'abc'));
    const stream = request(MULTIPART, splits(text).at(-1));
    let seen = '';
    stream.on('data', (chunk) => (seen += chunk));
    expect(await fieldsOf(stream)).toEqual([['a', 'abc']]);
    expect(seen).toBe(text);
  });

  test.each([
    [undefined, {}, 415, /Content-Type is missing/],
    ['application/json', {}, 415, /"application\/json"/],
    ['multipart/form-data-x; boundary=XX', {}, 415, /form-data-x/],
    ['multipart/form-data', {}, 400, /no boundary/],
    [`multipart/form-data; boundary=${'x'.repeat(253)}`, {}, 400, /boundary is too long/],
    [`${URLENCODED}; charset=utf-16`, {}, 415, /charset "utf-16"/],
    [URLENCODED, { 'content-encoding': 'compress' }, 415, /Content-Encoding "compress"/],
    [URLENCODED, { 'content-length': '4' }, 400, /shorter than its Content-Length/],
  ])('%s with %j is refused', async (type, more, status, words) => {
    await expect(readForm(request(type, 'a=1', more))).rejects.toMatchObject(
      failure(status, words),
    );
  });

  test("a body that was read is refused as the server's fault", async () => {
    const [whole, partly, busy] = [request(URLENCODED, 'a'), open(), open()];
    const [used, locked] = [posted({ body: 'a' }), posted({ body: 'a' })];
    await Promise.all([whole.toArray(), used.text()]);
    partly.end('a=1').read(1);
    locked.body.getReader();
    const first = fieldsOf(busy);
    for (const given of [whole, partly, busy, used, locked]) {
      const error = await readForm(given).catch((error) => error);
      expect([error.code, error.status]).toEqual(['ERR_MULTIDICT_FORM_CONSUMED', undefined]);
    }
    busy.end('a=1');
    expect(await first).toEqual([['a', '1']]);
  });

  test.each([undefined, new Error('reset')])(
    'a stream destroyed with %s rejects',
    async (cause) => {
      const [before, during] = [open().on('error', () => {}), open()];
      before.destroy(cause);
      during.write('a=1');
      setImmediate(() => during.destroy(cause));
      for (const stream of [before, during]) {
        await expect(readForm(stream)).rejects.toMatchObject(failure(400, /aborted/));
      }
    },
  );

  test('a signal ends a stalled read with its reason, and lets go of the body', async () => {
    const [stream, web] = [open(MULTIPART), posted({ body: new ReadableStream() })];
    for (const given of [stream, web]) {
      const controller = new AbortController();
      setImmediate(() => controller.abort('enough'));
      await expect(readForm(given, { signal: controller.signal })).rejects.toBe('enough');
    }
    expect([stream.destroyed, stream.listenerCount('readable')]).toEqual([false, 0]);
    expect(web.body.locked).toBe(false);
    await expect(readForm(open(), { signal: AbortSignal.abort('no') })).rejects.toBe('no');
  });

  test("a Request's own signal is an aborted request", async () => {
    const given = posted({ body: new ReadableStream(), signal: AbortSignal.abort() });
    await expect(readForm(given)).rejects.toMatchObject(failure(400, /aborted/));
  });

  test.each([
    [undefined, undefined, 'expected a readable with headers'],
    [{ headers }, undefined, 'expected a readable with headers'],
    [open().setEncoding('utf8'), undefined, 'the stream must give bytes'],
    [request(URLENCODED, [{}]), undefined, 'expected bytes or a string'],
    [open(), 'gbk', 'options must be an object'],
    [open(), { maxFiles: -1 }, 'maxFiles must be a whole number'],
    [open(), { encoding: 'utf-7' }, 'the encoding "utf-7"'],
    [open(), { signal: {} }, 'signal must be an AbortSignal'],
    [open(), { tempDir: 1 }, 'tempDir must be a string'],
  ])('misuse %# is named', async (given, options, words) => {
    await expect(readForm(given, options)).rejects.toThrow(`readForm: ${words}`);
  });
});

describe('limits', () => {
  const file = part('name=f; filename=f', '123');
  const field = part('name=a', '123');

  test.each([
    ['maxFields', 2, URLENCODED, '&a&&b=&'],
    ['maxBytes', 5, URLENCODED, 'a=123'],
    ['maxFields', 2, MULTIPART, body(field, file, field)],
    ['maxBytes', 8, MULTIPART, body(field, file, field)],
    ['maxFiles', 2, MULTIPART, body(file, field, file)],
    ['maxFileBytes', 6, MULTIPART, body(file, field, file)],
    ['maxHeaderBytes', 40, MULTIPART, body(field)],
    ['maxHeaderBytes', 5, MULTIPART, `12345\r\n${body()}`],
    ['maxHeaderBytes', 5, MULTIPART, `${body()}12345`],
  ])('%s of %i is exact for %s', async (option, limit, type, text) => {
    for (const chunks of [[text], splits(text).at(-1)]) {
      await readForm(request(type, chunks), { [option]: limit });
      const error = await readForm(request(type, chunks), { [option]: limit - 1 }).catch((e) => e);
      expect(error).toBeInstanceOf(LimitError);
      expect(error).toMatchObject({ option, limit: limit - 1, status: 413 });
    }
  });

  test.each([
    ['maxFields', 10_000, URLENCODED, '', 'a&'],
    ['maxBytes', 8 * 2 ** 20, URLENCODED, '', '&'],
    ['maxBytes', 8 * 2 ** 20, MULTIPART, field, 'x'],
    ['maxFiles', 1000, MULTIPART, '', file],
    ['maxHeaderBytes', 16384, MULTIPART, '', 'x'],
    ['maxHeaderBytes', 16384, MULTIPART, '--XX\r\n', 'a: b\r\n'],
    ['maxHeaderBytes', 16384, MULTIPART, body(), 'x'],
  ])('an endless body stops at the default %s', async (option, limit, type, start, unit) => {
    const chunk = unit.repeat(Math.ceil(60_000 / unit.length));
    const stream = new Readable({ read: () => stream.push(chunk) });
    stream.headers = { 'content-type': type };
    stream.push(start);
    await expect(readForm(stream)).rejects.toMatchObject({ option, limit });
    expect([stream.destroyed, Boolean(stream.readableFlowing)]).toEqual([false, false]);
  });

  test('a Content-Length over the limit is refused unread', async () => {
    const stream = request(URLENCODED, 'a', { 'content-length': '9000000' });
    await expect(readForm(stream)).rejects.toMatchObject({ option: 'maxBytes' });
    expect(stream.readableDidRead).toBe(false);
  });

  test('limits can be lifted', async () => {
    const [name, value] = ['n'.repeat(100_000), 'v'.repeat(9 * 2 ** 20)];
    const given = multipart(part(`name="${name}"`, value));
    const { fields } = await readForm(given, { maxBytes: Infinity, maxHeaderBytes: Infinity });
    expect(fields.get(name) === value).toBe(true);
  });
});

test('a stream of readable-stream 3, which has no readableEnded, is read', async () => {
  const stream = new (require('readable-stream').PassThrough)().end('a=1');
  const body = new (require('multidict-native/forms').PutbackInput)(stream);
  const { fields } = await readForm({ headers: { 'content-type': URLENCODED }, body });
  expect([stream.readableEnded, [...fields]]).toEqual([undefined, [['a', '1']]]);
});

test('a stream of readable-stream 3 that has ended is not waited for', async () => {
  const body = new (require('readable-stream').PassThrough)().end().resume();
  await new Promise((resolve) => body.on('end', resolve));
  const { fields } = await readForm({ headers: { 'content-type': URLENCODED }, body });
  expect(fields.size).toBe(0);
});
