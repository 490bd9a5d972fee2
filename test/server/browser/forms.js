// Posts real forms from headless Chromium to readForm, over loopback, against the built package.
const assert = require('node:assert/strict');
const http = require('node:http');
const { test } = require('node:test');
const { readForm } = require('multidict-native/forms');
const { contents, URLENCODED } = require('../forms/support');
const { listen, withPage } = require('./chromium');

const MULTIPART = 'multipart/form-data';

let current;
let origin;

const server = http.createServer(async (request, response) => {
  if (request.method !== 'POST') {
    const { charset, type, inputs } = current;
    const page = `<form method="post" action="/sent" enctype="${type}">${inputs}<button>Send</button></form>`;
    // Character references make the page's bytes the same in every encoding.
    response.writeHead(200, { 'content-type': `text/html; charset=${charset}` });
    response.end(page.replace(/[^ -~]/gu, (character) => `&#${character.codePointAt(0)};`));
    return;
  }
  const result = await contents(readForm(request, current.options)).catch(({ status, option }) => ({
    status,
    option,
  }));
  response.writeHead(result.status ?? 200, {
    'content-type': 'text/plain; charset=utf-8',
    connection: 'close',
  });
  response.end(JSON.stringify(result));
});

/** Shows a form, chooses `files` for its first file input, sends it, and gives what was read. */
async function submit({ charset = 'utf-8', type = MULTIPART, inputs, files, options }) {
  current = { charset, type, inputs, options };
  origin ??= await listen(server);
  return withPage(async (page) => {
    await page.goto(origin);
    if (files) await page.locator('[type=file]').first().setInputFiles(files);
    await Promise.all([page.waitForURL('**/sent'), page.click('button')]);
    return JSON.parse(await page.textContent('pre'));
  });
}

const upload = (name, content) => ({
  name,
  mimeType: 'image/png',
  buffer: Buffer.from(content, 'latin1'),
});

for (const type of [URLENCODED, MULTIPART]) {
  test(`checkboxes, a multiple select and awkward text as ${type}`, async () => {
    const inputs = `
      <input type="checkbox" name="c" value="1" checked>
      <input type="checkbox" name="c" value="2">
      <select name="s" multiple><option selected>é<option>no<option selected>中</select>
      <input type="checkbox" name="c" checked>
      <textarea name='a"b\\'>x &amp; y\nz</textarea>`;
    assert.deepEqual((await submit({ type, inputs })).fields, [
      ['c', '1'],
      ['s', 'é'],
      ['s', '中'],
      ['c', 'on'],
      ['a"b\\', 'x & y\r\nz'],
    ]);
  });

  for (const [charset, text] of [
    ['windows-1252', '€é“'],
    ['Shift_JIS', '表ｱ'],
    ['GBK', '中文'],
    ['ISO-2022-JP', '日本'],
  ]) {
    test(`a ${charset} page with _charset_ as ${type}`, async () => {
      const inputs = `<input name="${text}" value="${text}"><input type="hidden" name="_charset_">`;
      assert.deepEqual((await submit({ charset, type, inputs })).fields, [
        [text, text],
        ['_charset_', charset],
      ]);
    });
  }
}

test('files with non-ASCII names, and an empty file input', async () => {
  const large = '\xff\r\n--'.repeat(100_000);
  const { files } = await submit({
    inputs: '<input type="file" name="f" multiple><input type="file" name="none">',
    files: [upload('résumé "中" 😀.png', large), upload('empty.png', '')],
  });
  assert.deepEqual(files, [
    ['f', 'résumé "中" 😀.png', 'image/png', large],
    ['f', 'empty.png', 'image/png', ''],
    ['none', '', 'application/octet-stream', ''],
  ]);
});

test('a windows-1252 page, by the encoding option', async () => {
  const form = await submit({
    charset: 'windows-1252',
    options: { encoding: 'windows-1252' },
    inputs: '<input name="a" value="€中"><input type="file" name="f">',
    files: [upload('€é.png', '\x80')],
  });
  assert.deepEqual(form, {
    fields: [['a', '€&#20013;']],
    files: [['f', '€é.png', 'image/png', '\x80']],
  });
});

test('the browser shows the 413 of an upload over the limit', async () => {
  const answer = await submit({
    options: { maxFileBytes: 1000 },
    inputs: '<input type="file" name="f">',
    files: [upload('large.png', 'x'.repeat(100_000))],
  });
  assert.deepEqual(answer, { status: 413, option: 'maxFileBytes' });
});
