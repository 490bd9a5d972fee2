// A long-lived CIMultiDict of 500 keys of 43 characters, beside a Map of arrays that lowers its keys.
const { asLiterals } = require('../header-names');
const { fresh, randomBelow } = require('../inputs');
const { MapOfArrays } = require('../map-of-arrays');
const { timed } = require('../timing');

const KEYS = 500;

const digits = (number, width) => String(number).padStart(width, '0');

/** The key of each number, by where the keys differ. */
const SHAPES = {
  'at the end': (number) => `X-Amz-Meta-Pipeline-Stage-Checksum-${digits(number, 8)}`,
  'in the middle': (number) => `X-Amz-Meta-Part-${digits(number, 8)}-Checksum-Sha256-Id`,
};

/** Each key differs from the others in one place of its own, so no few characters tell them apart. */
function sharingSamples(number) {
  const characters = [...'X-Amz-Meta-Pipeline-Stage-Checksum-Of-Parts'];
  characters[number % characters.length] = 'jqvwyz012345'[Math.floor(number / characters.length)];
  return characters.join('');
}

/** @param asking - Takes the stored keys, and gives the function that makes one run's keys. */
function gets(Dict, keyOf, asking) {
  const dict = new Dict();
  const keys = Array.from({ length: KEYS }, (_, at) => fresh(keyOf(at)));
  keys.forEach((key, at) => dict.add(key, at));
  const random = randomBelow();
  const shuffled = keys.map(() => keys[random(KEYS)]);
  const run = (asked) => {
    let sum = 0;
    for (let i = 0; i < asked.length; i++) sum += dict.get(asked[i]) ?? 1;
    return sum;
  };
  return timed([0], asking(shuffled, keyOf), run, { batch: 2, per: KEYS });
}

const newStrings = (keys) => () => keys.map(fresh);

function sameStrings(keys) {
  const constants = asLiterals(keys);
  return () => constants;
}

function absentKeys(keys, keyOf) {
  let next = KEYS;
  return () => keys.map(() => fresh(keyOf(next++)));
}

const row = (title, keyOf, asking, atLeast) => ({
  title: `500 keys of 43 characters, ${title}`,
  ours: ({ lib }) => gets(lib.CIMultiDict, keyOf, asking),
  peers: { 'Map of arrays': () => gets(MapOfArrays, keyOf, asking) },
  targets: [{ over: ['Map of arrays'], atLeast }],
});

module.exports = [
  ...Object.entries(SHAPES).flatMap(([where, keyOf]) => [
    row(`differing ${where}: new strings`, keyOf, newStrings, 2),
    row(`differing ${where}: the same strings`, keyOf, sameStrings, 3),
    row(`differing ${where}: absent keys`, keyOf, absentKeys, 1),
  ]),
  row('that share their samples: new strings', sharingSamples, newStrings, 1),
];
