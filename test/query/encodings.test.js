const { execFileSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const { istr, parseQuery, stringifyQuery } = require('multidict-native');
const { charsetFor, decodeText } = require('../../lib/core/charset');

/**
 * Digests of what a decoder and an encoder make of every short input and of seeded long ones. This
 * runs here on our code and in a child process on @exodus/bytes, so it uses nothing from outside.
 */
function survey(name, decode, encode, createHash) {
  const digest = (parts) => createHash('sha1').update(parts.join('|'), 'utf16le').digest('hex');
  const range = (from, to) => Array.from({ length: to - from + 1 }, (_, at) => from + at);
  const multiByte = /^(gb|big5|euc|shift|iso-2022|utf)/.test(name);
  let seed = 1;
  const pick = (items) => items[(seed = (seed * 48271) % 0x7fffffff) % items.length];
  const jumble = (items) => range(0, pick(range(0, 7))).flatMap(() => pick(items));

  const inputs = range(0, 255).map((byte) => [byte]);
  // One input a lead byte: two LFs end whatever sequence is open.
  const rows = (prefix, leads) =>
    leads.map((lead) => range(0, 255).flatMap((trail) => [...prefix, lead, trail, 10, 10]));
  if (multiByte) {
    inputs.push(...rows([], range(0x80, 0xff)));
    const edges = [0, 0x0e, 0x1b, 0x21, 0x24, 0x28, 0x30, 0x39, 0x40, 0x42, 0x5c, 0x7e, 0x7f, 0x80];
    edges.push(0x81, 0x84, 0x8e, 0x8f, 0x90, 0xa1, 0xbf, 0xd8, 0xdc, 0xe3, 0xf0, 0xfe, 0xff);
    for (const set of ['(B', '(J', '(I', '$@', '$B']) edges.push([27, ...Buffer.from(set)]);
    for (let count = 0; count < 5000; count++) inputs.push(jumble(edges));
  }
  if (name === 'euc-jp') inputs.push(...rows([0x8f], range(0xa0, 0xff)));
  if (name === 'iso-2022-jp') inputs.push(...rows([27, 0x24, 0x42], range(0x20, 0x7f)));
  if (name === 'gb18030') {
    for (const first of [0x81, 0x82, 0x83, 0x84, 0x8f, 0x90, 0xe3]) {
      for (const second of range(0x30, 0x39)) {
        const fours = (third) => range(0x30, 0x39).flatMap((last) => [first, second, third, last]);
        inputs.push(range(0x81, 0xfe).flatMap(fours));
      }
    }
  }
  const decoded = digest(inputs.map((bytes) => decode(Uint8Array.from(bytes))));
  if (name.startsWith('utf')) return { decoded };

  // Every character that could have a place, with the ones that the encoders treat specially.
  const points = new Set(inputs.flatMap((bytes) => [...decode(Uint8Array.from(bytes))]));
  const extra = multiByte ? [...range(0xe780, 0xe870), 0xe5e5, 0x2212, 0x203e, 0x10ffff] : [];
  for (const point of [...range(0, 0x17f), ...extra]) points.add(String.fromCodePoint(point));
  const texts = [...points];
  for (let count = 0; count < 300; count++) texts.push(jumble([...'a\\~¥‾あｱ中']).join(''));
  return { decoded, encoded: digest(texts.map((text) => encode(text)?.join() ?? 'none')) };
}

const ORACLE = `
  import { createHash } from 'node:crypto';
  import { TextDecoder } from '@exodus/bytes/encoding.js';
  import { createMultibyteEncoder } from '@exodus/bytes/multi-byte.js';
  import { createSinglebyteEncoder } from '@exodus/bytes/single-byte.js';
  import labels from './node_modules/@exodus/bytes/fallback/encoding.labels.js';
  Error.stackTraceLimit = 0;
  const surveys = {};
  for (const name of Object.keys(labels).filter((name) => name !== 'replacement')) {
    const decoder = new TextDecoder(name, { ignoreBOM: true });
    const create = /^(gb|big5|euc|shift|iso-2022)/.test(name) ? createMultibyteEncoder : createSinglebyteEncoder;
    const encoder = name.startsWith('utf') ? undefined : create(name);
    const encode = (text) => { try { return encoder(text); } catch { return undefined; } };
    surveys[name] = (${survey})(name, (bytes) => decoder.decode(bytes), encode, createHash);
  }
  console.log(JSON.stringify({ labels, surveys }));`;

const { labels, surveys } = JSON.parse(
  execFileSync(process.execPath, ['--input-type=module', '--eval', ORACLE], {
    cwd: `${__dirname}/../..`,
  }),
);

describe('against @exodus/bytes', () => {
  test('the standard has 39 encodings besides replacement', () => {
    expect(Object.keys(surveys)).toHaveLength(39);
  });

  test.each(Object.keys(surveys))('%s reads and writes the same', (name) => {
    const decode = (bytes) => decodeText('test', bytes, name, 'replace');
    const encode = (text) => charsetFor('test', name).encode(text);
    expect(survey(name, decode, encode, createHash)).toEqual(surveys[name]);
  });

  test('every label names its encoding, in any ASCII case and padding', () => {
    for (const [name, others] of Object.entries(labels)) {
      for (const label of [name, ...others].flatMap((one) => [one, `\t${one.toUpperCase()} `])) {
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

describe.each([
  [
    'no tables',
    function () {
      throw new RangeError('not supported');
    },
  ],
  [
    'one wrong character',
    class extends TextDecoder {
      decode(bytes) {
        return super.decode(bytes).replace(/[中Ж]/, '文');
      }
    },
  ],
])('a runtime with %s', (_, Decoder) => {
  afterEach(() => jest.restoreAllMocks());

  test('refuses what it cannot serve and keeps the rest', () => {
    jest.spyOn(globalThis, 'TextDecoder').mockImplementation((...args) => new Decoder(...args));
    jest.isolateModules(() => {
      const { parseQuery } = require('multidict-native');
      for (const encoding of ['gb2312', 'sjis', 'big5', 'korean', 'cp1251']) {
        expect(() => parseQuery('a', { encoding })).toThrow(`"${encoding}" needs a table`);
      }
      expect(parseQuery('a=%80', { encoding: 'latin1' }).get('a')).toBe('€');
    });
  });
});
