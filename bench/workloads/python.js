// The core classes beside the C extension of Python's multidict, whose loop is part of its time.
const { headerNames, longNames, lowered } = require('../header-names');
const { randomBelow } = require('../inputs');
const jobs = require('../python/jobs');
const { missing, PEER, timedInPython } = require('../python/peer');
const { PYTHON_TARGETS } = require('../python/summary');
const { timed } = require('../timing');

function shuffle(keys) {
  const random = randomBelow();
  const left = [...keys];
  return keys.map(() => left.splice(random(left.length), 1)[0]);
}

/** A CIMultiDict is asked in lower case, for keys that it holds as HTTP/1 spells them. */
function keysFor(className, size) {
  const spell = className === 'CIMultiDict' ? lowered : (keys) => keys;
  const [stored, longStored] = [headerNames(size), longNames(size)];
  return {
    stored,
    asked: spell(stored),
    lower: lowered(stored),
    shuffled: shuffle(spell(stored)),
    absent: spell(headerNames(size, size)),
    longStored,
    longAsked: spell(longStored),
  };
}

/** The jobs that are to match Python's, each with its sizes. */
const LEVEL = { equals: [10, 100], update: [100, 1000] };

function workload(job, className, size) {
  const batch = 4000 / size;
  return {
    title: `${className} of ${size.toLocaleString('en')}: ${job}`,
    unit: 'ns/pair',
    turns: 15,
    missing,
    ours({ lib }) {
      const { make = () => 0, run } = jobs[job](lib[className], keysFor(className, size), lib.istr);
      return timed([0], make, run, { batch, per: size });
    },
    peers: {
      [PEER]: () => timedInPython({ job, className, batch, keys: keysFor(className, size) }, size),
    },
    targets: [{ over: [PEER], atLeast: LEVEL[job]?.includes(size) ? 1 : PYTHON_TARGETS.worst }],
  };
}

module.exports = Object.keys(jobs).flatMap((job) =>
  ['MultiDict', 'CIMultiDict'].flatMap((className) =>
    [10, 100, 1000].map((size) => workload(job, className, size)),
  ),
);
