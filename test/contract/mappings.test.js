// What every mapping promises, whichever entry point it comes from.
const { inspect } = require('node:util');
const subjects = require('./subjects');

const CHANGES = ['set', 'delete', 'clear', 'update', 'setdefault', 'pop', 'popitem', 'add'];

describe.each(subjects)('$name', (subject) => {
  const { type, make, keeps, update, absent, value: v = String, wrap = (one) => one } = subject;
  const [a1, b2, a3] = [
    ['a', v(1)],
    ['b', v(2)],
    ['a', v(3)],
  ];
  const sample = () => make([a1, b2, a3]);
  const pairs = { order: [a1, b2, a3], grouped: [a1, a3, b2], one: [a3, b2] }[keeps];
  const valuesOf = (d, key) => [...d].filter(([k]) => k === key).map(([, value]) => value);

  test('starts empty', () => {
    const d = make();
    expect([d.size, [...d], [...d.keys()], [...d.values()]]).toEqual([0, [], [], []]);
  });

  test('counts and looks up by its own rule', () => {
    const d = sample();
    const value = { first: v(1), last: v(3), list: [v(1), v(3)] }[subject.get];
    expect(d.size).toBe(subject.size === 'pairs' ? 3 : 2);
    expect([d.get('a'), d.getone('a'), d.get('a', 'unused')]).toEqual([value, value, value]);
    expect([d.has('a'), d.has('A'), d.has('c')]).toEqual([true, !!subject.ignoresCase, false]);
    expect([...new Set(d.keys())]).toEqual(['a', 'b']);
  });

  test('takes a default for a missing key, undefined included, and adds nothing', () => {
    const d = sample();
    expect([d.get('c'), d.get('c', 7), d.getone('c', 7)]).toEqual([absent, 7, 7]);
    expect(d.getone('c', undefined)).toBeUndefined();
    expect([...d]).toEqual(pairs);
  });

  if (absent === undefined) {
    test('throws its own KeyError from getone', () => {
      const error = { constructor: subject.error, key: 'c', message: 'getone: no key "c"' };
      expect(() => sample().getone('c')).toThrow(expect.objectContaining(error));
    });
  }

  test('gives every pair by iteration, entries and forEach', () => {
    const d = sample();
    const calls = [];
    d.forEach(function (value, key, owner) {
      this.push([key, value]);
      expect(owner).toBe(d);
    }, calls);
    expect([[...d], [...d.entries()], calls]).toEqual([pairs, pairs, pairs]);
    expect([...new URLSearchParams(d)]).toEqual(pairs.map(([key, value]) => [key, `${value}`]));
  });

  test('is built alike from a generator, a Map, an object and another of its class', () => {
    const inputs = [[a1, b2].values(), new Map([a1, b2]), { a: v(1), b: v(2) }, make([a1, b2])];
    for (const input of inputs) expect([...make(input)]).toEqual([a1, b2]);
  });

  test('refuses input that is not pairs', () => {
    for (const input of [7, true, [['a']], [['a', v(1), v(2)]], ['ab'], [null]]) {
      expect(() => make(input)).toThrow(TypeError);
    }
  });

  test.each(['__proto__', 'constructor', 'toString', 'size'])(
    'takes %s as any other key',
    (key) => {
      expect(make().has(key)).toBe(false);
      const d = make(JSON.parse(`{"${key}": ${JSON.stringify(v(1))}}`));
      expect([...d]).toEqual([[key, v(1)]]);
      const object = (d.toDict ?? d.dict)?.call(d);
      if (object !== undefined) expect(Object.entries(object)).toEqual([[key, v(1)]]);
    },
  );

  test('comes back whole from JSON', () => {
    const d = make([['2', v(0)], a1, ['1', v(0)], b2, a3]);
    const revived = subject.revive(JSON.parse(JSON.stringify(d)));
    expect([...revived]).toEqual([...d]);
    expect(revived.equals(d)).toBe(true);
  });

  test('compares by content, under Jest too', () => {
    expect(sample().equals(sample())).toBe(true);
    expect(sample()).toEqual(sample());
    for (const other of [make([a3, b2, a1]), make([a1, a3]), make([a1, ['c', v(2)], a3])]) {
      expect([sample().equals(other), other.equals(sample())]).toEqual([false, false]);
      expect(sample()).not.toEqual(other);
    }
    for (const other of [undefined, null, 'a', 1, []]) expect(sample().equals(other)).toBe(false);
  });

  test('has one own property, and prints its content', () => {
    const d = sample();
    expect(Object.getOwnPropertyNames(d)).toEqual([expect.stringContaining('is not a plain')]);
    expect(inspect(d)).toContain(`${type.name}(${d.size}) {`);
    expect(inspect(d)).toMatch(/'b' => \[? ?'?2/);
    expect(String(d)).toMatch(/b.*2/);
  });

  test('copies into a dictionary that changes by itself', () => {
    const d = sample();
    const copy = d.copy();
    expect(valuesOf(copy, 'a')).toEqual(valuesOf(d, 'a'));
    copy.set('a', wrap(v(9))).delete('b');
    expect([[...copy], [...d]]).toEqual([[['a', v(9)]], pairs]);
  });

  if (keeps !== 'one') {
    test('has one pair by its value, and works as a callback too', () => {
      const d = sample();
      const asked = [a1, a3, ['a', '2'], ['a', ''], ['c', '1'], ['a', 2], ['a', '2', 0]];
      expect(asked.map((args) => d.has(...args))).toEqual([
        true,
        true,
        false,
        false,
        false,
        true,
        true,
      ]);
      expect(d.has('A', '3')).toBe(!!subject.ignoresCase);
      expect(['c', 'a', 'b'].filter(d.has, d)).toEqual(['a', 'b']);
    });
  }

  if (update === undefined) {
    test.each(CHANGES)('refuses %s', (method) => {
      const d = sample();
      expect(() => d[method]('a', v(9))).toThrow(TypeError);
      expect([...d]).toEqual(pairs);
    });

    test('cannot be changed through what it hands out', () => {
      const d = sample();
      const handed = [d.getlist?.('a'), d.toJSON(), ...d.toJSON(), ...d, ...d.items()];
      handed.push(...(d.listvalues?.() ?? []), ...Object.values(d.toDict?.({ flat: false }) ?? {}));
      for (const [, list] of d.lists?.() ?? []) handed.push(list);
      for (const array of [...handed, d.dicts]) array?.fill('x').push('y');
      expect([...d]).toEqual(pairs);
    });
    return;
  }

  test('sets, deletes and clears', () => {
    const d = sample();
    expect(d.set('a', wrap(v(9)))).toBe(d);
    expect([valuesOf(d, 'a'), d.size]).toEqual([[v(9)], 2]);
    expect([d.delete('a'), d.delete('a'), [...d], d.size]).toEqual([true, false, [b2], 1]);
    d.clear();
    expect([d.size, d.has('b'), [...d]]).toEqual([0, false, []]);
    expect([...d.set('b', wrap(v(2)))]).toEqual([b2]);
  });

  if (keeps !== 'one') {
    test('deletes the pairs with one value, and the key with its last', () => {
      const d = make([a1, b2, a3, a1]);
      expect([d.delete('a', '2'), d.delete('c', '1'), [...d].length]).toEqual([false, false, 4]);
      const iterator = d.entries();
      expect([d.delete('a', '1'), d.size]).toEqual([true, 2]);
      expect([...d]).toEqual(keeps === 'order' ? [b2, a3] : [a3, b2]);
      expect(() => iterator.next()).toThrow('changed during iteration');
      expect([d.delete('a', '3'), d.has('a'), d.size, [...d]]).toEqual([true, false, 1, [b2]]);
    });

    test('deletes whole keys as a callback of forEach', () => {
      const d = sample();
      new Set(['a']).forEach(d.delete, d);
      expect([...d]).toEqual([b2]);
    });
  }

  test.each([
    ['an addition', (d) => d.set('c', wrap(v(4)))],
    ['a removal', (d) => d.delete('b')],
    ['clear', (d) => d.clear()],
  ])('stops an iterator after %s, started or not', (_, change) => {
    for (const method of ['entries', 'keys', 'values']) {
      const d = sample();
      const [fresh, started] = [d[method]()[Symbol.iterator](), d[method]()[Symbol.iterator]()];
      started.next();
      change(d);
      for (const iterator of [fresh, started]) {
        expect(() => iterator.next()).toThrow('changed during iteration');
      }
    }
  });

  if (update === 'none') return;

  test(`update ${update}`, () => {
    const d = sample();
    d.update({ a: wrap(v(5)) }, { c: wrap(v(6)) });
    const expected = { replaces: [v(5)], appends: [v(1), v(3), v(5)], adds: [8] }[update];
    expect(['a', 'b', 'c'].map((key) => valuesOf(d, key))).toEqual([expected, [v(2)], [v(6)]]);
  });

  test('can be updated from itself', () => {
    const d = sample();
    const before = valuesOf(d, 'a');
    d.update(d);
    const expected = { replaces: before, appends: [...before, ...before], adds: [6] }[update];
    expect(valuesOf(d, 'a')).toEqual(expected);
  });

  test('is left as it was by an update that throws', () => {
    const d = sample();
    function* failing() {
      yield ['a', wrap(v(5))];
      throw new Error('source failed');
    }
    expect(() => d.update(failing())).toThrow('source failed');
    expect(() => d.update({ a: wrap(v(5)) }, 7)).toThrow(/^update: /);
    expect([...d]).toEqual(pairs);
  });

  test('setdefault adds only what is missing', () => {
    const d = sample();
    expect(d.setdefault('a', wrap(v(9)))).toEqual(sample().get('a'));
    expect(d.setdefault('c', wrap(v(9)))).toEqual(wrap(v(9)));
    expect([...d]).toEqual([...pairs, ['c', v(9)]]);
  });

  test('pop and popitem throw when there is nothing to take', () => {
    const d = make();
    expect(() => d.pop('a')).toThrow(subject.error);
    expect(() => d.popitem()).toThrow(subject.error);
    expect([d.pop('a', 7), d.pop('a', undefined)]).toEqual([7, undefined]);
  });

  test('takes more pairs than fit in a call, and gives them all back', () => {
    const count = 130_000;
    const d = make(Array.from({ length: count }, (_, i) => [i % 50 ? 'a' : `k${i}`, v(1)]));
    expect([...d.copy()].length).toBe(keeps === 'one' ? count / 50 + 1 : count);
    d.delete('a');
    const keys = new Set();
    while (d.size > 0) keys.add(d.popitem()[0]);
    expect(keys.size).toBe(count / 50);
  });
});

test('every exported mapping runs the contract', () => {
  const covered = new Set(subjects.map(({ type }) => type));
  const uncovered = ['', '/werkzeug', '/pesto', '/collections']
    .flatMap((entry) => Object.values(require(`multidict-native${entry}`)))
    .filter((type) => type?.prototype?.getone !== undefined && !covered.has(type));
  expect(uncovered.map(({ name }) => name)).toEqual(['MultiMapping', 'MutableMultiMapping']);
});

test('the four classes called MultiDict print apart', () => {
  const shown = subjects
    .filter(({ type }) => type.name === 'MultiDict')
    .map(({ make }) => inspect(make({ a: 1 })));
  expect(shown).toEqual([
    "MultiDict(1) { 'a' => 1 }",
    "werkzeug.MultiDict(1) { 'a' => [ 1 ] }",
    "pesto.MultiDict(1) { 'a' => 1 }",
    "collections.MultiDict(1) { 'a' => [ 1 ] }",
  ]);
});
