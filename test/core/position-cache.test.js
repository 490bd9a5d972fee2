// The cache of a long-lived table: its answers after a change, its bounds, and when it is made.
const { CIMultiDict, HeaderMap, istr, MultiDict } = require('multidict-native');
const { TABLE } = require('../../lib/core/table');
const {
  LOOKUPS_BEFORE_CACHE,
  MAX_CACHED_KEYS,
  MAX_CACHED_LENGTH,
  MAX_MISSES_PER_KEY,
  MEAN_CACHED_LENGTH,
  REFUSALS_PER_KEY,
} = require('../../lib/core/position-cache');
const { SCANS_BEFORE_SMALL_INDEX } = require('../../lib/core/table');
const { KeyIndex } = require('../../lib/engine/key-index');
const { LOOKUPS_PER_TABLE } = require('../../lib/http/headers/store');

const cacheOf = (dict) => dict[TABLE]().cache;
const numbered = (count) => Array.from({ length: count }, (_, at) => [`key-${at}`, at]);

/** Asks for `keys` until the dictionary's cache could hold them all. */
function ask(dict, keys) {
  const untilCache = SCANS_BEFORE_SMALL_INDEX + LOOKUPS_BEFORE_CACHE + dict.size * 4;
  for (let round = 0; round <= untilCache / keys.length + MAX_MISSES_PER_KEY * 8; round++) {
    for (const key of keys) dict.get(key);
  }
}

afterEach(() => jest.restoreAllMocks());

describe.each([MultiDict, CIMultiDict])('%p', (Dict) => {
  function cached(pairs, keys) {
    const dict = new Dict(pairs);
    ask(dict, keys);
    expect([...cacheOf(dict).keys()].sort()).toEqual(keys.map(String).sort());
    return dict;
  }

  test.each([3, 100])('repeated lookups among %i pairs stop reaching the index', (size) => {
    const dict = cached(numbered(size), ['key-1', istr('key-2'), 'absent']);
    const find = jest.spyOn(KeyIndex.prototype, 'find');
    expect([dict.get('key-1'), dict.getlist(istr('key-2')), dict.has('absent')]).toEqual([
      1,
      [2],
      false,
    ]);
    expect(find).not.toHaveBeenCalled();
  });

  test('each spelling has the answer of its class', () => {
    const dict = cached(numbered(3), ['key-1', 'KEY-1']);
    expect([dict.get('key-1'), dict.get('KEY-1')]).toEqual([1, Dict === MultiDict ? undefined : 1]);
  });

  test.each([
    ['add', (dict) => dict.add('absent', 'new')],
    ['set', (dict) => dict.set('absent', 'new')],
    ['extend', (dict) => dict.extend({ absent: 'new' })],
    ['update', (dict) => dict.update({ absent: 'new' })],
    ['a removal and an add', (dict) => dict.popitem() && dict.add('absent', 'new')],
  ])('a key that was absent is found after %s', (_, change) => {
    const dict = cached(numbered(50), ['key-1', 'absent']);
    change(dict);
    expect([dict.get('absent'), dict.get('key-1')]).toEqual(['new', 1]);
  });

  test('a removal shows after an update that rewrote every value of a key', () => {
    const pairs = [...numbered(3), ['key-1', 'again']];
    const dict = cached(pairs, ['key-1', 'key-2']);
    dict.update(pairs);
    dict.delete('key-1');
    expect([dict.has('key-1'), dict.get('key-2')]).toEqual([false, 2]);
  });

  test('every value of a repeated key shows after an add, an overwrite and a removal', () => {
    const dict = cached([...numbered(50), ['key-1', 'b']], ['key-1']);
    const twice = () => [dict.getAll('key-1'), dict.getAll('key-1')];
    dict.getAll('key-1').push('not in the dictionary');
    expect(twice()).toEqual(Array(2).fill([1, 'b']));
    dict.add('key-1', 'c');
    expect(twice()).toEqual(Array(2).fill([1, 'b', 'c']));
    dict.update(['x', 'y', 'z'].map((value) => ['key-1', value]));
    expect(twice()).toEqual(Array(2).fill(['x', 'y', 'z']));
    dict.popone('key-1');
    expect(twice()).toEqual(Array(2).fill(['y', 'z']));
  });

  test('a copy and its original do not see one another change', () => {
    const dict = cached(numbered(50), ['key-1', 'key-2']);
    const copy = dict.copy();
    copy.delete('key-1');
    dict.delete('key-2');
    expect([dict, copy].map((each) => [each.get('key-1'), each.get('key-2')])).toEqual([
      [1, undefined],
      [undefined, 2],
    ]);
  });

  test.each([
    [10, 8],
    [10, MAX_CACHED_LENGTH],
    [5000, 8],
  ])('with %i pairs and ever new keys of %i characters, it stays bounded', (size, length) => {
    const dict = new Dict(numbered(size));
    const maxKeys = Math.min(64 + size * 4, MAX_CACHED_KEYS);
    for (let at = 0; at < maxKeys * MAX_MISSES_PER_KEY + size * 2 + 500; at++) {
      dict.get(String(at).padStart(length, 'x'));
    }
    const keys = [...cacheOf(dict).keys()];
    expect(keys.length).toBe(
      Math.min(maxKeys, Math.floor((maxKeys * MEAN_CACHED_LENGTH) / length)),
    );
  });

  test('a cache that is full of keys asked once makes way for those that are asked now', () => {
    const dict = new Dict(numbered(10));
    for (let at = 0; at < 2000; at++) dict.get(`once-${at}`);
    const full = cacheOf(dict);
    for (let at = 0; at < full.size * REFUSALS_PER_KEY * MAX_MISSES_PER_KEY; at++)
      dict.get('key-1');
    expect([full.has('key-1'), [...cacheOf(dict).keys()]]).toEqual([false, ['key-1']]);
  });

  test('long keys and numbers are answered but not cached', () => {
    const long = 'x'.repeat(MAX_CACHED_LENGTH + 1);
    const dict = new Dict([...numbered(3), [long, 'long'], ['12', 'number']]);
    ask(dict, [long, '12', 'key-1']);
    expect([...cacheOf(dict).keys()]).toEqual(['key-1']);
    expect([dict.get(long), dict.get('12')]).toEqual(['long', 'number']);
  });

  test.each([0, 1, 20, 300, 3000])(
    'with %i lookups between removals, a cache is made only after enough lookups to pay for it',
    (lookups) => {
      const dict = new Dict(numbered(100));
      const [caches, indexes] = [new Set([undefined]), new Set([undefined])];
      for (let round = 0; round < 50; round++) {
        dict.add('extra', round);
        for (let at = 0; at < lookups; at++) dict.get(`key-${at % 100}`);
        caches.add(cacheOf(dict));
        indexes.add(dict[TABLE]().index);
        expect(dict.popone('extra')).toBe(round);
      }
      expect(caches.size - 1).toBeLessThanOrEqual((50 * lookups) / (LOOKUPS_BEFORE_CACHE + 200));
      expect(indexes.size - 1).toBe(1);
    },
  );

  test('adds between lookups keep the cache', () => {
    const dict = cached(numbered(50), ['key-1']);
    const cache = cacheOf(dict);
    for (let at = 0; at < 500; at++) {
      dict.add(`more-${at}`, at);
      expect(dict.get('key-1')).toBe(1);
    }
    expect(cacheOf(dict)).toBe(cache);
  });
});

test.each([
  ['parsed text', () => HeaderMap.parse('Host: a\r\nAccept: b\r\naccept: c\r\n')],
  [
    'a message',
    () => HeaderMap.fromIncoming({ rawHeaders: ['Host', 'a', 'Accept', 'b', 'accept', 'c'] }),
  ],
])('a HeaderMap of %s that is asked often gives the same answers, and sees changes', (_, make) => {
  const headers = make();
  const before = [...headers];
  for (let at = 0; at < LOOKUPS_PER_TABLE * 3; at++) {
    expect([headers.get('ACCEPT'), headers.has('date')]).toEqual(['b', false]);
  }
  const find = jest.spyOn(KeyIndex.prototype, 'find');
  expect([headers.get('ACCEPT'), [...headers]]).toEqual(['b', before]);
  expect(find).not.toHaveBeenCalled();
  headers.append('Date', 'today');
  expect(headers.get('date')).toBe('today');
  headers.delete('accept');
  expect([headers.get('ACCEPT'), headers.get('host')]).toEqual([undefined, 'a']);
});
