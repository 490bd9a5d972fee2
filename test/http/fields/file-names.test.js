// One set of rules for a parameter, wherever it stands.
const fc = require('fast-check');
const { parseLinks, parseParameters } = require('multidict-native/fields');
const { readForm } = require('multidict-native/forms');
const { contents, multipart, part, request, body } = require('../../server/forms/support');
const { holds, textFrom } = require('../../support/random');

describe.each([
  ['parseParameters', async (text) => parseParameters(`a; ${text}`).parameters.getone('filename')],
  ['parseLinks', async (text) => parseLinks(`</>; ${text}`)[0].parameters.getone('filename')],
  [
    'a part',
    async (text) => (await contents(readForm(multipart(part(`name=a; ${text}`, 'x'))))).files[0][1],
  ],
])('%s', (_, nameIn) => {
  test.each([
    ['filename*0=a; filename*1=b', 'ab'],
    ['FILENAME*2=c; filename*0="a "; filename*1=b; filename*1=b', 'a bc'],
    ["filename*1*=%A9; filename*0*=UTF-8'fr'%C3; filename*2=%41", 'é%41'],
    ["filename*0*=iso-8859-1''%E9; filename*1*=l'a'", "él'a'"],
    ['filename*0=a; filename*1*=%C3%A9', 'aé'],
    ['filename=short; filename*0=a; filename*1=b', 'ab'],
    ["filename*0=a; filename*=UTF-8''b", 'b'],
    [`filename="a.pdf"; filename*=UTF-8''%E4.pdf`, 'a.pdf'],
    ["filename*=klingon''b; filename=a", 'a'],
    ["filename*=UTF-8''5%; filename=a", 'a'],
    ['filename*=b; filename=a', 'a'],
    ['filename*=b; filename*0=a', 'a'],
    ['filename*0=b; filename*2=c; filename=a', 'a'],
    ['filename=5".pdf', '5".pdf'],
    ['filename=5".pdf; x="y"', '5".pdf'],
    ['filename=the "best".pdf; x=1', 'the "best".pdf'],
  ])('reads %s', async (text, name) => expect(await nameIn(text)).toBe(name));

  test.each([
    ['filename*0=a; filename*2=c', /lacks one of its pieces/],
    ['filename*0=a; filename*99999999999999999999=c', /lacks one of its pieces/],
    ['filename*0=a; filename*00=b', /two different pieces/],
    ['filename*0*=a', /lacks its charset/],
    ['x=1 filename="a"', /a quote inside|malformed/],
    ['x=1"; filename=a"', /a quote inside|malformed/],
  ])('refuses %s', async (text, words) => {
    await expect(nameIn(text)).rejects.toMatchObject({
      status: 400,
      message: expect.stringMatching(words),
    });
  });
});

test('pieces cut anywhere and sent in any order give the text', () => {
  holds([textFrom([...'aé中😀 ;%'], 8), fc.array(fc.nat(), { minLength: 33 })], (text, ranks) => {
    const escapes = [
      "UTF-8''",
      ...Array.from(Buffer.from(text), (byte) => `%${byte.toString(16)}`),
    ];
    const pieces = escapes.map((piece, at) => [ranks[at], `; n*${at}*=${piece}`]);
    const line = pieces.sort(([a], [b]) => a - b).reduce((all, [, piece]) => all + piece, 'a');
    expect([...parseParameters(line).parameters]).toEqual([['n', text]]);
  });
});

test('a boundary, a name and a charset may come in pieces too', async () => {
  const head = 'name*0=a; name*1=b\r\nContent-Type: text/plain; charset*0=lat; charset*1=in1';
  const sent = request('multipart/form-data; boundary*0=X; boundary*1=X', body(part(head, '\xe9')));
  expect([...(await readForm(sent)).fields]).toEqual([['ab', 'é']]);
});
