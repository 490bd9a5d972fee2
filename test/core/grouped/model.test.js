// Seeded runs of the stores against plain arrays, which are slow and obviously right.
const fc = require('fast-check');
const { ListDict, OrderedDict } = require('multidict-native/collections');
const pesto = require('multidict-native/pesto');
const { OrderedMultiDict } = require('multidict-native/werkzeug');
const { assertProperty } = require('../../support/random');

const without = (model, key) => model.filter(([k]) => k !== key);
const keysOf = (model) => [...new Set(model.map(([key]) => key))];
const firstOf = (model, key) => model.find(([k]) => k === key);
const grouped = (model) => keysOf(model).flatMap((key) => model.filter(([k]) => k === key));

/** Each step changes the dictionary and returns the pairs that it should then hold. */
const remove = (d, model, key) => (d.delete(key), without(model, key));
const setLast = (d, model, key, value) => (
  d.set(key, value),
  [...without(model, key), [key, value]]
);

function takeFirst(method) {
  return (d, model, key) => {
    const pair = firstOf(model, key);
    expect(d[method](key, undefined)).toBe(pair?.[1]);
    return model.filter((other) => other !== pair);
  };
}

function move(last) {
  return (d, model, key) => {
    const pair = firstOf(model, key);
    if (pair === undefined) return model;
    d.moveToEnd(key, { last });
    return last ? [...without(model, key), pair] : [pair, ...without(model, key)];
  };
}

test.each([
  [
    'OrderedDict',
    OrderedDict,
    [
      (d, model, key, value) => (d.set(key, value), [...new Map([...model, [key, value]])]),
      takeFirst('pop'),
      move(true),
      move(false),
    ],
  ],
  [
    'OrderedMultiDict',
    OrderedMultiDict,
    [(d, model, key, value) => (d.add(key, value), [...model, [key, value]]), setLast, remove],
  ],
  [
    "pesto's MultiDict",
    pesto.MultiDict,
    [
      (d, model, key, value) => (d.extend([[key, value]]), [...model, [key, value]]),
      takeFirst('pop'),
      setLast,
      remove,
    ],
  ],
  [
    'ListDict',
    ListDict,
    [
      (d, model, key, value) => (d.add(key, value), grouped([...model, [key, value]])),
      (d, model, key) => {
        const last = model.findLast(([k]) => k === key);
        expect(d.get(key)?.at(-1)).toBe(last?.[1]);
        return model;
      },
      takeFirst('popfirst'),
    ],
  ],
])('%s agrees with an array of pairs', (_, type, steps) => {
  // The first step, which adds, is the likeliest, so that the dictionary grows.
  const step = fc.tuple(fc.constantFrom(steps[0], ...steps), fc.constantFrom(...'abcde'));
  const property = fc.property(fc.array(step, { maxLength: 120, size: 'max' }), (script) => {
    const d = new type();
    let model = [];
    // The content is read only at the end, because reading tidies a ListDict's lists.
    script.forEach(([run, key], value) => (model = run(d, model, key, value)));
    expect([[...d], [...d.keys()], d.size]).toEqual([model, keysOf(model), keysOf(model).length]);
  });
  assertProperty(property, { seed: 20, numRuns: 100 });
});
