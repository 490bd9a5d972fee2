// A parsed map keeps a small block as text with packed offsets, and takes a larger one apart.
const { HeaderMap } = require('multidict-native');
const { MAX_BLOCK_TEXT } = require('../../../../lib/http/headers/wire/block');

test.each([-1, 0, 1, MAX_BLOCK_TEXT + 1])('a block %i bytes past the largest kept', (excess) => {
  const long = 'v'.repeat(MAX_BLOCK_TEXT + excess - 'a:\nLast:z\ne:'.length);
  const headers = HeaderMap.parse(`a:${long}\nLast:z\ne:`);
  expect(['A', 'last', 'e', 'x'].map((name) => headers.get(name))).toEqual([
    long,
    'z',
    '',
    undefined,
  ]);
  expect(headers.toRaw()).toEqual(['a', long, 'Last', 'z', 'e', '']);
});

test('names are told apart whatever their lengths have in common', () => {
  const lengths = [1, 31, 32, 33, 64, 65];
  const headers = HeaderMap.parse(lengths.map((n) => `${'N'.repeat(n)}: ${n}\n`).join(''));
  const asked = [...Array(100).keys(), 2 ** 15 + 1];
  expect(asked.map((n) => headers.get('n'.repeat(n)))).toEqual(
    asked.map((n) => (lengths.includes(n) ? String(n) : undefined)),
  );
});
