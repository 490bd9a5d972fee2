const main = require('multidict-native');
const collections = require('multidict-native/collections');
const pesto = require('multidict-native/pesto');
const werkzeug = require('multidict-native/werkzeug');
const { viaJson } = require('../support/pairs');
const api = require('./api-8fefed4.json');
const stored = require('./stored-v1.json');

const classes = require('./stored')({ main, werkzeug, pesto, collections });

test.each(Object.keys(stored))('what version 1 stored of %s opens whole', (name) => {
  const { make, open } = classes[name];
  const opened = open(viaJson(stored[name]));
  expect([...opened]).toEqual([...make()]);
  expect(viaJson(opened)).toEqual(stored[name]);
});

test('every released class that has toJSON is stored', () => {
  const others = ['MultiMapping', 'MutableMultiMapping', 'NamedTuple'];
  const unstored = Object.entries(api).flatMap(([entry, names]) =>
    Object.keys(names)
      .filter((name) => names[name].split(' ').includes('toJSON') && !others.includes(name))
      .filter(
        (name) => !((entry === 'index' || !/^(Imm|Comb|Mul).*iDict$/.test(name)) && name in stored),
      )
      .filter((name) => !(`${entry}.${name}` in stored)),
  );
  expect(unstored).toEqual([]);
});
