const fc = require('fast-check');
const { engine } = require('../../lib/engine');
const { ASCII, EXACT, identityOf, UNICODE } = require('../../lib/engine/case');
const { quickHash, strongHash } = require('../../lib/engine/hash');
const { allocateTable, HASH, WORDS_PER_ENTRY } = require('../../lib/engine/layout');
const { secret } = require('../../lib/engine/seed');
const { holds, textFrom } = require('../support/random');

// HalfSipHash-1-3 of the bytes 0, 1, ... n-1 under the key 0, 1, ... 7, by n, as published with the
// Linux kernel's tests of its 32-bit hsiphash.
const VECTORS = `
  5814c896 e7e864ca bc4b0e30 01539939 7e059ea6 88e3d89b a0080b65 9d38d9d6 577999b1 c839caed e4fa32cf
  959246ee 6b28096c 66dd9cd6 16658a7c d0257b04 8b31d501 2b1cd04b 06712339 522aca67 911bb605 90a65f0e
  f826ef7b 62512deb 57150ad7 5d473507 1ec47442 ab64afd3 0a4100d0 6d2ce652 2331b6a3 08d8791a bc6dda8d
  e0f6c934 b0652033 9b9851cc 7c46fb7f 732ba8cb f142997a fcc9aa1b 05327eb2 e110131c f9e5e7c0 a7d708a6
  11795ab1 65671619 9f5fff91 d89c5267 007783eb 95766243 ab639262 9c7e1390 c368dda6 38ddc455 fa13d379
  979ea4e8 53ecd77e 2ee80657 33dbb66a ae3f0577 88b4c4cc 3e7f480b 74c1ebf8 87178304`
  .trim()
  .split(/\s+/)
  .map((hex) => parseInt(hex, 16) | 0);

/** The hashes that the engine in use gives a batch of keys. */
function batchHashes(keys, mode) {
  const words = allocateTable(keys.length);
  const cells = keys.flatMap((key) => [key, 0]);
  engine.insert(words, cells, 0, keys.length, mode);
  return keys.map((_, position) => words[position * WORDS_PER_ENTRY + HASH]);
}

test('every way to hash gives the published vectors', () => {
  const drawn = secret().slice();
  secret().set([0x03020100, 0x07060504]);
  try {
    const messages = VECTORS.map((_, n) => String.fromCharCode(...Array(n).keys()));
    expect(batchHashes(messages, EXACT)).toEqual(VECTORS);
    expect(messages.map((message) => strongHash(message, EXACT))).toEqual(VECTORS);
  } finally {
    secret().set(drawn);
  }
});

test('each copy of the package draws a key of its own', () => {
  let other;
  jest.isolateModules(() => (other = require('../../lib/engine/seed').secret()));
  expect([other[0], other[1]]).not.toEqual([secret()[0], secret()[1]]);
});

test.each([EXACT, ASCII, UNICODE])('in mode %i a key hashes as its identity does', (mode) => {
  const ascii = textFrom([...'aAzZ@[`{\x7f\0', 'Content-'], 12);
  const any = textFrom([ascii, 'É', 'İ', '\u212a', 'Σ', '\u0141', '\ud800'], 4);
  const batch = (key) => fc.array(key, { minLength: 1, maxLength: 20, size: 'max' });
  holds([fc.oneof(batch(ascii), batch(any))], (keys) => {
    const expected = keys.map((key) => strongHash(identityOf(key, mode), EXACT));
    expect(keys.map((key) => strongHash(key, mode))).toEqual(expected);
    expect(batchHashes(keys, mode)).toEqual(expected);
    const quick = keys.map((key) => quickHash(identityOf(key, mode), mode));
    expect(keys.map((key) => quickHash(key, mode))).toEqual(quick);
    if (mode === UNICODE) expect(keys.map((key) => engine.identify(key).hash)).toEqual(quick);
  });
});

test.each([
  ['times 31', 'Aa', 'BB'],
  ['times 33', 'az', 'bY'],
  ['a sum or a xor', 'ab', 'ba'],
  ['the low bytes', '\u0161', '\u0261'],
])('keys that collide under %s do not collide here', (_, a, b) => {
  const keys = Array.from({ length: 1024 }, (_, i) =>
    i
      .toString(2)
      .padStart(10, '0')
      .replace(/./g, (bit) => (bit === '0' ? a : b)),
  );
  expect(new Set(batchHashes(keys, EXACT)).size).toBeGreaterThan(1020);
});
