// The cache of a long-lived table: its answers after a change, its bounds, and when it is made.
const { CIMultiDict, istr, MultiDict } = require('multidict-native');
const {
  MAX_CACHED_KEYS,
  MAX_CACHED_LENGTH,
  MAX_CACHED_VALUES,
  MAX_MISSES_PER_KEY,
} = require('../../lib/core/position-cache');
const {
  CACHE_BACK_OFF,
  LOOKUPS_BEFORE_CACHE,
  SCANS_BEFORE_SMALL_INDEX,
  TABLE,
} = require('../../lib/core/table');
const { KeyIndex } = require('../../lib/engine/key-index');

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

  test('an overwritten value is let go of, under every spelling', () => {
    const keys = Dict === MultiDict ? ['key-1'] : ['KEY-1', 'key-1'];
    const dict = cached(numbered(50), keys);
    const held = () => [...cacheOf(dict).values()].flatMap(({ values }) => values ?? []);
    keys.forEach((key) => dict.getAll(key));
    expect(held()).toEqual(keys.map(() => 1));
    dict.set('key-1', 'new');
    expect([held(), keys.map((key) => dict.getAll(key))]).toEqual([[], keys.map(() => ['new'])]);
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

  test('getAll collects the values once, unless they are many', () => {
    const many = Array(MAX_CACHED_VALUES + 1).fill(['many', 0]);
    const dict = cached([...numbered(50), ['key-1', 'b'], ...many], ['key-1', 'many']);
    const findNext = jest.spyOn(KeyIndex.prototype, 'findNext');
    const steps = (key) => (findNext.mockClear(), dict.getAll(key), findNext.mock.calls.length);
    expect(['key-1', 'key-1', 'many', 'many'].map(steps)).toEqual([2, 0, many.length, many.length]);
  });

  test.each([10, 5000])(
    'among %i pairs, ever new keys fill it to a bound, and it gives way',
    (size) => {
      const dict = new Dict(numbered(size));
      const maxKeys = Math.min(64 + size * 4, MAX_CACHED_KEYS);
      const [caches, lookups] = [new Set([undefined]), 2 * maxKeys * MAX_MISSES_PER_KEY];
      for (let at = 0; at < lookups; at++) {
        dict.get(`once-${at}`);
        caches.add(cacheOf(dict));
      }
      expect([[...caches].map((cache) => cache?.size), cacheOf(dict)]).toEqual([
        [undefined, maxKeys],
        undefined,
      ]);
    },
  );

  test('a full cache stays while most lookups hit', () => {
    const dict = cached(numbered(10), ['key-1']);
    const cache = cacheOf(dict);
    for (let at = 0; at < 5000; at++)
      for (const key of ['key-1', 'key-1', `once-${at}`]) dict.get(key);
    expect([cacheOf(dict) === cache, cache.size]).toEqual([true, 64 + 10 * 4]);
  });

  test('after it has given way, another is made for the keys that are asked now', () => {
    const dict = new Dict(numbered(10));
    for (let at = 0; at < 2000; at++) dict.get(`once-${at}`);
    for (let at = 0; at < 2 * CACHE_BACK_OFF * SCANS_BEFORE_SMALL_INDEX; at++) dict.get('key-1');
    expect([...cacheOf(dict).keys()]).toEqual(['key-1']);
  });

  test('long keys and numbers are answered but not cached', () => {
    const long = 'x'.repeat(MAX_CACHED_LENGTH + 1);
    const dict = new Dict([...numbered(3), [long, 'long'], ['12', 'number']]);
    ask(dict, [long, '12', ...Array(5).fill('key-1')]);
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

describe('long keys that ignore case', () => {
  const PREFIX = 'X-Amz-Meta-Pipeline-Stage-Checksum-Of-Parts';
  const pad = (at) => String(at).padStart(3, '0');
  const withKeys = (keyOf) => {
    const keys = Array.from({ length: 200 }, (_, at) => keyOf(at));
    const dict = new CIMultiDict(keys.map((key, at) => [key, at]));
    ask(dict, keys);
    return [dict, keys];
  };

  test.each([
    ['at the end', (at) => PREFIX + pad(at)],
    ['in the middle', (at) => PREFIX.replace('Stage', pad(at))],
    ['at the start', (at) => pad(at) + PREFIX],
  ])('that differ %s are found by a sample, so that V8 hashes none', (_, keyOf) => {
    const [dict, keys] = withKeys(keyOf);
    const get = jest.spyOn(cacheOf(dict), 'get');
    const find = jest.spyOn(KeyIndex.prototype, 'find');
    expect(keys.map((key) => dict.get(key))).toEqual([...keys.keys()]);
    expect(new Set(get.mock.calls.map(([place]) => typeof place))).toEqual(new Set(['number']));
    expect(find).not.toHaveBeenCalled();
  });

  test('that share a sample are told apart, in two steps at most', () => {
    const respelt = (at) =>
      [...PREFIX].with(at % PREFIX.length, 'jqvwyz'[Math.floor(at / PREFIX.length)]).join('');
    const [dict, keys] = withKeys(respelt);
    const get = jest.spyOn(cacheOf(dict), 'get');
    const find = jest.spyOn(KeyIndex.prototype, 'find');
    expect(keys.map((key) => dict.get(key))).toEqual([...keys.keys()]);
    expect([get.mock.calls.length <= 2 * keys.length, find.mock.calls]).toEqual([true, []]);
    expect([respelt(200), PREFIX, '', 'x'].map((key) => dict.has(key))).toEqual(
      Array(4).fill(false),
    );
  });
});
