const { filesOf, readForm } = require('multidict-native/forms');
const { multipart, part, request, URLENCODED } = require('./support');

const file = (name, filename, content = 'x') =>
  part(`name="${name}"; filename="${filename}"\r\nContent-Type: image/png`, content);
const names = (found) =>
  JSON.parse(JSON.stringify(found, (_, value) => value?.sentName ?? value ?? null));

test('gives a file or an array for each rule, in the order sent and without empty inputs', async () => {
  const files = {
    one: { maxFiles: 1, required: true },
    none: { maxFiles: 1 },
    'many[]': {},
    empty: { maxFiles: 2 },
  };
  const given = multipart(
    file('many[1]', 'a'),
    file('one', '', ''),
    part('name=one', 'text'),
    file('one', 'b'),
    file('none', '', ''),
    file('many[0]', 'c'),
  );
  const form = await readForm(given, { files });
  const expected = { one: 'b', none: null, 'many[]': ['a', 'c'], empty: [] };
  expect(names(filesOf(form, files))).toEqual(expected);
  expect(names(filesOf({ form, headers: {}, body: { none: {} } }, files))).toEqual(expected);
  expect(filesOf(form, files).one).toBe(form.files.getAll('one')[1]);
});

test.each([
  [{ a: { maxFiles: 1 } }, 413, 'ERR_MULTIDICT_LIMIT', 'a'],
  [{ a: { maxBytesPerFile: 1 } }, 413, 'ERR_MULTIDICT_LIMIT', 'a'],
  [{ a: { types: ['text/*'] } }, 415, 'ERR_MULTIDICT_FILE_TYPE', 'a'],
  [{ a: {}, b: { required: true } }, 400, 'ERR_MULTIDICT_FILE_MISSING', 'b'],
  [{ b: {} }, 400, 'ERR_MULTIDICT_FILE_UNEXPECTED', 'a'],
])('throws for a form that breaks %j', async (files, status, code, field) => {
  const form = await readForm(multipart(file('a', '1'), file('a', '2', 'xx')));
  expect(() => filesOf(form, files)).toThrow(expect.objectContaining({ status, code, field }));
});

describe('the same rules, given again,', () => {
  const read = () => readForm(multipart(file('a', '1'), file('a', '2', 'xx')));

  test('are not parsed again', async () => {
    const [form, files] = [await read(), { a: { types: ['image/*'] } }];
    const lower = jest.spyOn(String.prototype, 'toLowerCase');
    for (let time = 0; time < 3; time++) filesOf(form, files);
    const parses = lower.mock.contexts.filter((text) => String(text) === 'image/*').length;
    lower.mockRestore();
    expect(parses).toBe(1);
  });

  test.each([
    ['a new rule', (files) => (files.b = { required: true }), 'file is required'],
    ['a deleted rule', (files) => delete files.a, 'file is expected'],
    ['a replaced rule', (files) => (files.a = null), 'must be an object'],
    ['a new member', ({ a }) => (a.maxBytesPerFile = 1), 'too large'],
    ['a changed member', ({ a }) => (a.maxFiles = 1), 'too many'],
    ['a misspelt member', ({ a }) => (a.max = 1), 'no option "max"'],
    ['a changed type', ({ a }) => (a.types[0] = 'text/*'), 'expected text/*'],
    ['a removed type', ({ a }) => a.types.pop(), 'expected none'],
    ['a getter', ({ a }) => Object.defineProperty(a, 'maxBytesPerFile', { get: () => 1 }), 'large'],
  ])('are applied with %s', async (_, change, message) => {
    const [form, files] = [await read(), { a: { maxFiles: 2, types: ['image/*'] } }];
    expect(filesOf(form, files).a).toHaveLength(2);
    change(files);
    for (let time = 0; time < 2; time++) expect(() => filesOf(form, files)).toThrow(message);
  });
});

test('a request with no form has no files, whatever else it has', () => {
  const source = { headers: {}, body: { a: { path: '/x' } }, files: { a: [{}] }, form: {} };
  expect(filesOf(source, { a: { maxFiles: 1 }, b: {} })).toStrictEqual({ a: undefined, b: [] });
  expect(() => filesOf(source, { a: { required: true } })).toThrow(
    'A file is required (field "a")',
  );
});

test('names enctype for a urlencoded form or request', async () => {
  const given = request(URLENCODED, 'a=me.png');
  for (const source of [given, await readForm(given)])
    expect(() => filesOf(source, { a: { required: true } })).toThrow('enctype');
});

test('a rule may be named __proto__', async () => {
  const found = filesOf(await readForm(multipart(file('__proto__', 'a'))), { ['__proto__']: {} });
  expect([Object.keys(found), Array.isArray(Object.getPrototypeOf(found))]).toEqual([
    ['__proto__'],
    false,
  ]);
});

test.each([
  [undefined, {}, 'filesOf: expected a form or a request'],
  [Promise.resolve(), {}, 'filesOf: expected a form or a request'],
  [{}, undefined, 'filesOf: files must be an object'],
  [{}, { files: { a: {} } }, 'there is no option "a"'],
])('refuses the arguments %p, %j', (source, files, message) => {
  expect(() => filesOf(source, files)).toThrow(message);
});
