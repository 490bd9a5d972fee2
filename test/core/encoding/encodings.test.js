const { execFileSync } = require('node:child_process');
const library = require('multidict-native');
const { charsetFor } = require('../../../lib/core/encoding');
// Recorded from release 8fefed4, whose codecs shared no code with the library in use.
const { labels, surveys } = require('./recorded.json');
const { survey } = require('./survey');

const { istr, parseQuery, stringifyQuery } = library;

describe('against the recorded values', () => {
  test('the standard has 39 encodings besides replacement', () => {
    expect(Object.keys(surveys)).toHaveLength(39);
  });

  test.each(Object.keys(surveys))('%s reads and writes the same', (name) => {
    expect(survey(name, library)).toBe(surveys[name]);
  });

  test('every label names its encoding, in any ASCII case and padding', () => {
    for (const [name, others] of Object.entries(labels)) {
      for (const label of [name, ...others.split(' ').filter(Boolean)].flatMap((one) => [
        one,
        `\t${one.toUpperCase()} `,
      ])) {
        const find = () => charsetFor('test', label).name;
        if (name === 'replacement') expect(find).toThrow('is barred');
        else if (name.startsWith('utf-16')) expect(find).toThrow('cannot carry');
        else expect(find()).toBe(name);
      }
    }
  });
});

describe('queries', () => {
  test.each([
    ['windows-1252', '€é', '%80%E9'],
    ['ISO-8859-1', '€é', '%80%E9'],
    ['iso-8859-16', 'Ș', '%AA'],
    ['koi8-u', 'ў', '%AE'],
    ['gbk', '中€', '%D6%D0%80'],
    ['gb18030', '€😀', '%A2%E3%949%FC6'],
    ['shift_jis', '表ｱ', '%95%5C%B1'],
    ['euc-jp', '日本', '%C6%FC%CB%DC'],
    ['iso-2022-jp', 'あ', '%1B%24B%24%22%1B%28B'],
    ['euc-kr', '한똠', '%C7%D1%8Cc'],
    ['big5', '功', '%A5%5C'],
  ])('%s', (encoding, text, escaped) => {
    expect(stringifyQuery([[text, text]], { encoding })).toBe(`${escaped}=${escaped}`);
    expect([...parseQuery(`${escaped}=${escaped}`, { encoding })]).toEqual([[text, text]]);
  });

  test('a character that the encoding lacks is refused', () => {
    expect(() => stringifyQuery({ a: '中' }, { encoding: 'latin1' })).toThrow('lacks a character');
    expect(() => stringifyQuery({ a: '\ud800' }, { encoding: 'gbk' })).toThrow('lacks a character');
  });

  test.each(['utf-7', '', '__proto__', '\u212aoi8-r', '\xa0utf-8', 'utf-16', 'hz-gb-2312'])(
    'the label %j is refused by name in both directions',
    (encoding) => {
      const named = (method) => `${method}: the encoding ${JSON.stringify(encoding)}`;
      expect(() => parseQuery('a', { encoding })).toThrow(named('parseQuery'));
      expect(() => stringifyQuery({}, { encoding })).toThrow(named('stringifyQuery'));
    },
  );

  test('a label must be a string', () => {
    expect(() => parseQuery('a', { encoding: 8 })).toThrow('must be a string, not number');
  });
});

describe('istr', () => {
  test.each([
    ['utf-8', '61ffefbfbd', 'a\ufffd\ufffd', 'a\ufffd'],
    ['utf-16le', '610000d8fdff', 'a\ufffd\ufffd', 'a\ufffd'],
    ['utf-16be', '0061d83dde0000', 'a😀\ufffd', 'a😀'],
    ['gb18030', '61ff8431a437', 'a\ufffd\ufffd', 'a\ufffd'],
    ['windows-1253', '61aa', 'a\ufffd', 'a'],
  ])('malformed %s is refused, replaced or dropped', (encoding, hex, replaced, ignored) => {
    const bytes = Buffer.from(hex, 'hex');
    expect(() => istr(bytes, encoding)).toThrow(`istr: the bytes are not valid ${encoding}`);
    expect(String(istr(bytes, encoding, 'replace'))).toBe(replaced);
    expect(String(istr(bytes, encoding, 'ignore'))).toBe(ignored);
  });

  test('a byte-order mark and a spelt-out U+FFFD are text', () => {
    expect(String(istr(Buffer.from('\ufeff\ufffd')))).toBe('\ufeff\ufffd');
  });

  test('an unknown error handler is refused', () => {
    expect(() => istr(Buffer.from('a'), 'utf-8', 'skip')).toThrow('errors must be');
  });
});

test.each([
  ['latin-1', 'windows-1252'],
  ['Latin_1', 'windows-1252'],
  ['utf_8', 'utf-8'],
  ['U8', 'utf-8'],
  ['iso8859_15', 'iso-8859-15'],
  ['iso_8859_16', 'iso-8859-16'],
  ['euc_jp', 'euc-jp'],
  ['iso2022_jp', 'iso-2022-jp'],
  ['koi8_u', 'koi8-u'],
  ['cp932', 'shift_jis'],
  ['mac_roman', 'macintosh'],
  ['us_ascii', 'windows-1252'],
])("Python's %s is %s", (label, name) => {
  expect(charsetFor('test', label).name).toBe(name);
});

test("Python's spellings of UTF-16 decode, and a codec of another meaning is refused", () => {
  expect(String(istr(Buffer.from('0061', 'hex'), 'utf_16_be'))).toBe('a');
  for (const encoding of ['utf_8_sig', 'constructor']) {
    expect(() => parseQuery('a', { encoding })).toThrow('is not a WHATWG label');
  }
});

test('the built package loads its tables with the first legacy encoding, and needs none of ICU', () => {
  const program = `
    globalThis.TextDecoder = class extends TextDecoder {
      constructor(label = 'utf-8', options) {
        if (!/^utf-(8|16[lb]e)$/.test(label)) throw new RangeError('no ICU');
        super(label, options);
      }
    };
    const { parseQuery } = require('multidict-native');
    require('multidict-native/forms');
    const read = (encoding) => [
      parseQuery('a=%D6%D0', { encoding }).get('a'),
      Object.keys(require.cache).some((file) => file.endsWith('codecs.js')),
    ];
    console.log(JSON.stringify([read('UTF-8'), read('gbk')]));`;
  const options = { cwd: __dirname, env: process.env };
  expect(JSON.parse(execFileSync(process.execPath, ['--eval', program], options))).toEqual([
    ['\ufffd\ufffd', false],
    ['中', true],
  ]);
});
