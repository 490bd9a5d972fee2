// A shortcut changes no answer, so only a look at what it skips shows that it is taken. The cache and
// the folded keys have tests of their own.
const { CIMultiDict, istr, MultiDict } = require('multidict-native');
const pairs = require('../../lib/core/pairs');
const {
  SCAN_LIMIT,
  SCANS_BEFORE_INDEX,
  SCANS_BEFORE_SMALL_INDEX,
  TABLE,
} = require('../../lib/core/table');
const { engine } = require('../../lib/engine');
const cases = require('../../lib/engine/case');
const hashes = require('../../lib/engine/hash');

const numbered = (count) => Array.from({ length: count }, (_, at) => [`key-${at}`, at]);

function indexed(count) {
  const dict = new CIMultiDict(numbered(count));
  for (let at = 0; at <= SCANS_BEFORE_INDEX; at++) dict.get('key-0');
  return dict;
}

afterEach(() => jest.restoreAllMocks());

test.each([
  [SCAN_LIMIT, SCANS_BEFORE_SMALL_INDEX],
  [SCAN_LIMIT + 1, SCANS_BEFORE_INDEX],
])('a table of %i pairs is scanned %i times before it is indexed', (size, scans) => {
  const dict = new MultiDict(numbered(size));
  let lookups = 0;
  while (dict[TABLE]().index === undefined && lookups <= scans) lookups += dict.get('key-1');
  expect([lookups, dict[TABLE]().index !== undefined]).toEqual([scans + 1, true]);
});

test('a scan compares only the keys that end alike', () => {
  const compare = jest.spyOn(cases, 'compareStored');
  expect([new CIMultiDict(numbered(10)).get('KEY-9'), compare.mock.calls.length]).toEqual([9, 1]);
});

test('an istr is hashed once', () => {
  const [dict, key] = [indexed(100), istr('KEY-7')];
  dict.get(key);
  const hash = jest.spyOn(hashes, 'quickHash');
  expect([dict.get(key), hash.mock.calls]).toEqual([7, []]);
});

test('a copy is asked through the index of its original', () => {
  const dict = indexed(100);
  const copy = dict.copy();
  expect(copy.get('KEY-7')).toBe(7);
  expect(copy[TABLE]().index.words).toBe(dict[TABLE]().index.words);
});

test('an index with few holes is not rebuilt, though they outnumber its pairs', () => {
  const dict = indexed(100);
  const rebuild = jest.spyOn(engine, 'rebuild');
  for (let at = 0; at < 70; at++) dict.delete(`key-${at}`);
  expect([dict.get('key-70'), rebuild.mock.calls.length]).toEqual([70, 0]);
});

test('an array of pairs is read without an iterator', () => {
  const walk = jest.spyOn(pairs, 'forEachPair');
  expect([new MultiDict(numbered(3)).size, walk.mock.calls]).toEqual([3, []]);
});
