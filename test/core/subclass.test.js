const fc = require('fast-check');
const { KeyError, MultiDict, MutableMultiMapping } = require('multidict-native');
const { holds } = require('../support/random');

/** Has the abstract members alone. */
class Listed extends MutableMultiMapping {
  pairs = [];
  entries() {
    return this.pairs.values();
  }
  add(key, value) {
    if (value === 'refused') throw new Error(value);
    this.pairs.push([key, value]);
  }
  set(key, value) {
    this.delete(key);
    this.add(key, value);
    return this;
  }
  delete(key) {
    const { length } = this.pairs;
    this.pairs = this.pairs.filter(([held]) => held !== key);
    return this.pairs.length < length;
  }
  extend(pairs) {
    for (const pair of pairs) this.add(...pair);
  }
  popone(key) {
    return this.pairs.splice(
      this.pairs.findIndex(([held]) => held === key),
      1,
    )[0][1];
  }
}

test('a subclass gets update, merge, popitem and clear, which work as those of MultiDict', () => {
  const pairs = fc.array(fc.tuple(fc.constantFrom('a', 'b', 'c'), fc.nat(9)), { minLength: 1 });
  holds(
    [pairs, pairs, fc.constantFrom('update', 'merge', 'popitem', 'clear')],
    (first, second, method) => {
      const [mine, model] = [new Listed(), new MultiDict(first)];
      mine.extend(first);
      expect([mine[method](second), [...mine]]).toEqual([model[method](second), [...model]]);
    },
  );
  expect(() => new Listed().popitem()).toThrow(KeyError);
});

test('an update that the subclass refuses changes nothing', () => {
  const mine = new Listed();
  mine.extend([
    ['a', 1],
    ['b', 2],
  ]);
  expect(() => mine.update({ a: 3, b: 'refused' })).toThrow('refused');
  expect([...mine].flat()).toEqual(['a', 1, 'b', 2]);
});
