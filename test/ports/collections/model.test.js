// Seeded call sequences, each made on a collection and on a plain array or Set.
const fc = require('fast-check');
const collections = require('multidict-native/collections');
const { assertProperty } = require('../../support/random');

const { CombinedList, LazyList, OrderedSet, SetQueue } = collections;

const item = fc.nat(5);
const items = fc.array(item, { maxLength: 5 });
const index = fc.integer({ min: -8, max: 8 });
const callsOf = (names) =>
  fc.array(fc.record({ name: fc.constantFrom(...names), x: item, xs: items, i: index, j: index }), {
    maxLength: 30,
    size: 'max',
  });
const check = (property) => assertProperty(property, { seed: 7, numRuns: 200 });

function attempt(call) {
  try {
    return call();
  } catch (error) {
    return error.name;
  }
}

const holds = (array, i) => i < array.length && i >= -array.length;
const indexIn = (array, { x, i, j }) => {
  const positions = [...array.keys()].slice(i, j);
  return positions.find((position) => array[position] === x) ?? 'ValueError';
};

/** For each name, the call on a list and the same on an array. */
const LIST = {
  at: [(l, { i }) => l.at(i), (a, { i }) => a.at(i) ?? 'IndexError'],
  size: [(l) => l.size, (a) => a.length],
  slice: [(l, { i, j }) => l.slice(i, j), (a, { i, j }) => a.slice(i, j)],
  has: [(l, { x }) => l.has(x), (a, { x }) => a.includes(x)],
  index: [(l, { x, i, j }) => l.index(x, i, j), indexIn],
  count: [(l, { x }) => l.count(x), (a, { x }) => a.filter((y) => y === x).length],
  compare: [(l, { xs }) => l.compare(xs), (a, { xs }) => Buffer.from(a).compare(Buffer.from(xs))],
  set: [
    (l, { i, x }) => void l.set(i, x),
    (a, { i, x }) => (holds(a, i) ? void a.splice(i, 1, x) : 'IndexError'),
  ],
  delete: [(l, { i }) => l.delete(i), (a, { i }) => holds(a, i) && a.splice(i, 1).length === 1],
  pop: [(l, { i }) => l.pop(i), (a, { i }) => (holds(a, i) ? a.splice(i, 1)[0] : 'IndexError')],
  insert: [(l, { i, x }) => l.insert(i, x), (a, { i, x }) => void a.splice(i, 0, x)],
  remove: [
    (l, { x }) => l.remove(x),
    (a, { x }) => (a.includes(x) ? void a.splice(a.indexOf(x), 1) : 'ValueError'),
  ],
  append: [(l, { x }) => l.append(x), (a, { x }) => void a.push(x)],
  extend: [(l, { xs }) => l.extend(xs.values()), (a, { xs }) => void a.push(...xs)],
  double: [(l) => l.extend(l), (a) => void a.push(...a)],
  reverse: [(l) => void l.reverse(), (a) => void a.reverse()],
  sort: [(l) => void l.sort(), (a) => void a.sort()],
};

function both(operations, actual, model, call) {
  const [real, plain] = operations[call.name];
  expect(attempt(() => real(actual, call))).toEqual(plain(model, call));
}

test('a LazyList acts as an array, and what was concatenated from it stays as it was', () => {
  const operations = {
    ...LIST,
    repeat: [
      (l, { x }) => void l.repeatInPlace(x % 3),
      (a, { x }) => void a.splice(0, Infinity, ...new Array(x % 3).fill(a).flat()),
    ],
  };
  check(
    fc.property(items, callsOf(Object.keys(operations)), (start, calls) => {
      const [list, array, copies, expected] = [new LazyList(start.values()), [...start], [], []];
      for (const call of calls) {
        both(operations, list, array, call);
        if (call.j < 5) continue;
        copies.push(list.concat(call.xs));
        expected.push(array.concat(call.xs));
      }
      expect([list, ...copies].map((each) => [...each])).toEqual([array, ...expected]);
    }),
  );
});

test('a CombinedList acts as an array, and keeps its items in its lists', () => {
  check(
    fc.property(fc.tuple(items, items, items), callsOf(Object.keys(LIST)), ([a, b, c], calls) => {
      const parts = [[...a], new LazyList(b.values()), [], new CombinedList([[...c]])];
      const [list, array] = [new CombinedList(parts), [...a, ...b, ...c]];
      for (const call of calls) both(LIST, list, array, call);
      expect(parts.flatMap((part) => [...part])).toEqual(array);
    }),
  );
});

/** A fresh hashable for an odd number, whose hash collides with others and with a plain number. */
const boxed = (n) => (n % 2 ? { n, equals: (o) => o.n === n, hashCode: () => n & 2 } : n);
const plain = (member) => member?.n ?? member;

test('an OrderedSet acts as a Set', () => {
  const take = (set, x) => (set.delete(x) ? x : 'KeyError');
  const outside = (these, those) => [...these].filter((x) => ![...those].includes(x));
  const operation = (name, model) => [
    (set, { xs }) => {
      const result = set[name](xs.map(boxed));
      return result instanceof OrderedSet ? Array.from(result, plain) : result;
    },
    (set, { xs }) => model(set, new Set(xs)),
  ];
  const operations = {
    add: [(s, { x }) => s.add(boxed(x)).size, (s, { x }) => s.add(x).size],
    has: [(s, { x }) => s.has(boxed(x)), (s, { x }) => s.has(x)],
    delete: [(s, { x }) => s.delete(boxed(x)), (s, { x }) => s.delete(x)],
    clear: [(s) => s.clear(), (s) => s.clear()],
    first: [(s) => plain(s.pop({ last: false })), (s) => take(s, [...s][0])],
    last: [(s) => plain(s.pop()), (s) => take(s, [...s].at(-1))],
    reversed: [(s) => Array.from(s.reversed(), plain), (s) => [...s].reverse()],
    update: operation('update', (a, b) => b.forEach((x) => a.add(x))),
    union: operation('union', (a, b) => [...a, ...outside(b, a)]),
    both: operation('intersection', (a, b) => outside(a, outside(a, b))),
    minus: operation('difference', outside),
    either: operation('symmetricDifference', (a, b) => [...outside(a, b), ...outside(b, a)]),
    subset: operation('isSubsetOf', (a, b) => outside(a, b).length === 0),
    superset: operation('isSupersetOf', (a, b) => outside(b, a).length === 0),
    disjoint: operation('isDisjointFrom', (a, b) => outside(a, b).length === a.size),
  };
  check(
    fc.property(items, callsOf(Object.keys(operations)), (start, calls) => {
      const [set, model] = [new OrderedSet(start.map(boxed)), new Set(start)];
      for (const call of calls) both(operations, set, model, call);
      expect(Array.from(set, plain)).toEqual([...model]);
    }),
  );
});

test('a SetQueue gives out every item it accepted, once and in order, whoever gives up', async () => {
  const calls = callsOf(['put', 'get', 'abort']);
  await check(
    fc.asyncProperty(fc.nat(3), calls, async (maxsize, steps) => {
      const [queue, puts, gets, controllers] = [new SetQueue(maxsize), [], [], []];
      steps.forEach(({ name, x }, serial) => {
        if (name === 'abort') return controllers.at(-1 - x)?.abort();
        const { signal } = (controllers[controllers.length] = new AbortController());
        if (name === 'put') puts.push(queue.put(serial, { signal }).then(() => serial));
        else gets.push(queue.get({ signal }));
        expect(queue.qsize()).toBeLessThanOrEqual(maxsize || Infinity);
      });
      const settled = Promise.all([Promise.allSettled(puts), Promise.allSettled(gets)]);
      for (const controller of controllers) controller.abort();
      const [accepted, given] = (await settled).map((results) =>
        results.filter(({ status }) => status === 'fulfilled').map(({ value }) => value),
      );
      expect([...given, ...queue]).toEqual(accepted);
    }),
  );
});
