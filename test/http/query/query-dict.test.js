const { inspect } = require('node:util');
const {
  istr,
  KeyError,
  LimitError,
  MultiValueDictKeyError,
  QueryDict,
} = require('multidict-native');
const { viaJson } = require('../../support/pairs');

const mutable = (query, options) => new QueryDict(query, { mutable: true, ...options });
const lists = (query) => Object.fromEntries(query.lists());

describe('reading', () => {
  test('groups the fields by key', () => {
    const query = new QueryDict('a=1&a=2&c=3');
    expect(String(query)).toBe("<QueryDict: {'a': ['1', '2'], 'c': ['3']}>");
    expect(inspect(query)).toBe("QueryDict(2) { 'a' => [ '1', '2' ], 'c' => [ '3' ] }");
    expect([query.hasKey('c'), query.hasKey('d')]).toEqual([true, false]);
  });

  test.each([undefined, null, '', '?', '&&'])('%p is empty', (query) => {
    expect(new QueryDict(query).size).toBe(0);
  });

  test('items, values and dict give the last value; lists gives all', () => {
    const query = new QueryDict('a=1&a=2&a=3');
    expect([[...query.items()], [...query.values()]]).toEqual([[['a', '3']], ['3']]);
    expect([query.dict(), [...query.lists()]]).toEqual([{ a: '3' }, [['a', ['1', '2', '3']]]]);
  });

  test('a missing key is a MultiValueDictKeyError, which is a KeyError', () => {
    expect(() => new QueryDict().getone('a')).toThrow(MultiValueDictKeyError);
    expect(new MultiValueDictKeyError('')).toBeInstanceOf(KeyError);
  });

  test('getlist gives a list, unless a default says otherwise', () => {
    const query = new QueryDict('a=1');
    expect([query.getlist('a', 7), query.getlist('b'), query.getlist('b', 7)]).toEqual([
      ['1'],
      [],
      7,
    ]);
    expect(query.getlist('b', undefined)).toBeUndefined();
  });

  test('keeps blank values, and reads bytes and a leading question mark', () => {
    expect(lists(new QueryDict(Buffer.from('?a&b=&c=é+%2B')))).toEqual({
      a: [''],
      b: [''],
      c: ['é +'],
    });
  });

  test('an istr is its text', () => {
    const query = new QueryDict('Ab=1');
    expect([query.get(istr('Ab')), query.get(istr('ab'))]).toEqual(['1', undefined]);
  });

  test('has the limits of parseQuery', () => {
    expect(() => new QueryDict('a&'.repeat(10_001))).toThrow(LimitError);
    expect(() => new QueryDict('a=12', { maxBytes: 3 })).toThrow(/^QueryDict: .*maxBytes/);
    const query = new QueryDict('a&'.repeat(10_001), { maxFields: Infinity });
    expect(query.copy().getlist('a')).toHaveLength(10_001);
  });

  test('refuses bad options', () => {
    expect(() => new QueryDict('', true)).toThrow('options must be an object');
    expect(() => new QueryDict('', { mutable: 'no' })).toThrow('mutable must be a boolean');
    expect(() => new QueryDict(null, { encoding: 'klingon' })).toThrow(RangeError);
  });

  test('fromkeys repeats a value', () => {
    expect(QueryDict.fromkeys(['a', 'a', 'b'], 'x').urlencode()).toBe('a=x&a=x&b=x');
    expect(QueryDict.fromkeys(['a'], undefined, { mutable: true }).pop('a')).toEqual(['']);
  });
});

describe('changing', () => {
  test.each([
    ...['set', 'setlist', 'appendlist', 'setdefault', 'setlistdefault', 'update'],
    ...['delete', 'pop', 'popitem', 'clear'],
  ])('%s is refused until copy()', (method) => {
    const error = {
      code: 'ERR_MULTIDICT_IMMUTABLE',
      message: `${method}: this QueryDict is immutable; change a copy()`,
    };
    expect(() => new QueryDict('a=1')[method]('a', ['2'])).toThrow(expect.objectContaining(error));
  });

  test('a copy is mutable and has lists of its own', () => {
    const query = new QueryDict('a=1');
    const copy = query.copy();
    copy.update({ a: '2' });
    copy.setlistdefault('a').push('3');
    expect([query.mutable, copy.mutable]).toEqual([false, true]);
    expect([lists(query), lists(copy)]).toEqual([{ a: ['1'] }, { a: ['1', '2', '3'] }]);
  });

  test('update appends from a QueryDict, an object or pairs', () => {
    const query = mutable('a=1');
    query.update(new QueryDict('a=2&a=3'));
    query.update({ a: ['4', 5] });
    query.update([['a', ['6']]]);
    expect([query.getlist('a').join(''), query.get('a')]).toEqual(['123456', '6']);
  });

  test('the list methods copy what they are given', () => {
    const query = mutable('a=1');
    const given = ['2', '3'];
    query.setlist('a', given);
    query.appendlist('a', '4');
    query.appendlist('b', '5');
    expect(query.setlistdefault('a', ['x'])).toEqual(['2', '3', '4']);
    query.setlistdefault('c', given).push('6');
    expect(lists(query)).toEqual({ a: ['2', '3', '4'], b: ['5'], c: ['2', '3', '6'] });
    expect(given).toEqual(['2', '3']);
  });

  test('pop and popitem give whole lists', () => {
    const query = mutable('a=1&a=2&a=3&b=4&c=5&c=6');
    expect(query.pop('a')).toEqual(['1', '2', '3']);
    expect(query.popitem()).toEqual(['c', ['5', '6']]);
    expect(lists(query)).toEqual({ b: ['4'] });
  });

  test('a key with an empty list is present, has no value, and survives JSON', () => {
    const query = mutable('a=1&b=2&c=3');
    query.setlist('b', []);
    expect([query.has('b'), query.get('b', 7), query.getlist('b', 7)]).toEqual([true, 7, []]);
    expect(() => query.getone('b')).toThrow(MultiValueDictKeyError);
    expect([query.dict(), query.urlencode()]).toEqual([{ a: '1', c: '3' }, 'a=1&c=3']);
    expect(query.toJSON()).toEqual([['a', '1'], { empty: 'b' }, ['c', '3']]);
    expect([...new QueryDict(viaJson(query)).lists()]).toEqual([...query.copy().lists()]);
    expect(query.setdefault('b', 'x')).toBe('x');
  });

  test('numbers and booleans become text; other values are refused at once', () => {
    const query = mutable().set('n', 2).set('t', true);
    for (const change of [
      () => query.set('n', undefined),
      () => query.set('n', ['1']),
      () => query.set(1, '1'),
      () => query.setlist('n', 'abc'),
      () => query.setlist('n', ['1', null]),
      () => query.update({ x: '1', y: {} }),
    ]) {
      expect(change).toThrow(TypeError);
    }
    expect(lists(query)).toEqual({ n: ['2'], t: ['true'] });
  });

  test('a value can be replaced while the keys are walked', () => {
    const query = mutable('a=x&b=y');
    for (const [key, value] of query.items()) query.set(key, value.toUpperCase());
    expect(query.urlencode()).toBe('a=X&b=Y');
  });

  test('appending while the pairs are walked throws instead of looping', () => {
    const query = mutable('a=1');
    expect(() => query.forEach((value, key) => query.appendlist(key, value))).toThrow('changed');
  });
});

describe('urlencode', () => {
  test('writes every value, key by key', () => {
    expect(new QueryDict('a=2&b=3&b=5').urlencode()).toBe('a=2&b=3&b=5');
    expect(new QueryDict('b=3&a=2&b=5').urlencode()).toBe('b=3&b=5&a=2');
  });

  test('escapes as Python does, and spares the safe characters', () => {
    const query = mutable().set('next', '/a&b/');
    expect([query.urlencode(), query.urlencode('/')]).toEqual(['next=%2Fa%26b%2F', 'next=/a%26b/']);
    query.set('next', '~ *');
    expect([query.urlencode(''), query.urlencode('/')]).toEqual(['next=~+%2A', 'next=~%20%2A']);
  });

  test.each(['&', { safe: '/' }, 0])('refuses %p as safe', (safe) => {
    expect(() => new QueryDict().urlencode(safe)).toThrow(/^urlencode: safe /);
  });

  test('reads and writes the encoding, which a copy keeps', () => {
    const query = new QueryDict('%C3%FB=%D6%D0', { encoding: 'GB2312' });
    expect([query.encoding, new QueryDict().encoding]).toEqual(['gbk', 'utf-8']);
    expect([query.dict(), query.copy().urlencode()]).toEqual([{ 名: '中' }, '%C3%FB=%D6%D0']);
    expect(() => query.copy().set('a', '😀').urlencode()).toThrow('gbk lacks a character');
  });
});
