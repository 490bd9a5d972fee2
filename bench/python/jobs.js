// Twin of jobs.py. A job takes a class, the keys and `istr`. It gives `run`, which is timed and
// returns a checksum; and `make`, if each run needs an input of its own that is made beforehand.

const numbered = (keys) => keys.map((key, at) => [key, at]);

function sumOfGets(dict, asked) {
  let sum = 0;
  for (let i = 0; i < asked.length; i++) sum += dict.get(asked[i], 1);
  return sum;
}

function gets(Dict, stored, asked) {
  const dict = new Dict(numbered(stored));
  return { run: () => sumOfGets(dict, asked) };
}

/** A dictionary that has been in use, and so has an index. */
function used(Dict, { stored, asked }) {
  const dict = new Dict(numbered(stored));
  for (let round = 0; round < 100; round++) sumOfGets(dict, asked);
  return dict;
}

/** Holds each result, so that the optimiser cannot leave it unmade. */
const kept = [];
const keep = (result) => (kept[0] = result);

module.exports = {
  build(Dict, { stored }) {
    const pairs = numbered(stored);
    return { run: () => keep(new Dict(pairs)).size };
  },
  'build and get'(Dict, { stored, asked }) {
    const pairs = numbered(stored);
    return { run: () => sumOfGets(new Dict(pairs), asked) };
  },
  get: (Dict, { stored, asked }) => gets(Dict, stored, asked),
  'get, missing': (Dict, { stored, absent }) => gets(Dict, stored, absent),
  // Python's MultiDict looks an istr up by its lower case, so both sides hold and ask for that.
  'get by istr': (Dict, { lower }, istr) =>
    gets(
      Dict,
      lower,
      lower.map((key) => istr(key)),
    ),
  'get, long keys': (Dict, { longStored, longAsked }) => gets(Dict, longStored, longAsked),
  getall(Dict, { stored, asked }) {
    const distinct = asked.slice(0, stored.length / 5);
    const dict = new Dict(stored.map((_, at) => [stored[at % distinct.length], at]));
    const run = () => {
      let sum = 0;
      for (let i = 0; i < distinct.length; i++) sum += keep(dict.getall(distinct[i]))[4];
      return sum;
    };
    return { run };
  },
  add: (Dict, { stored }) => ({
    run() {
      const dict = new Dict();
      for (let i = 0; i < stored.length; i++) dict.add(stored[i], 1);
      return keep(dict).size;
    },
  }),
  'add and get': (Dict, { stored, asked }) => ({
    run() {
      const dict = new Dict();
      let sum = 0;
      for (let i = 0; i < stored.length; i++) {
        dict.add(stored[i], 1);
        sum += dict.get(asked[i]);
      }
      return sum;
    },
  }),
  set(Dict, keys) {
    const dict = used(Dict, keys);
    const { asked } = keys;
    const run = () => {
      for (let i = 0; i < asked.length; i++) dict.set(asked[i], 1);
      return dict.size;
    };
    return { run };
  },
  popone(Dict, { stored, shuffled }) {
    const pairs = numbered(stored);
    const run = (dict) => {
      let sum = 0;
      for (let i = 0; i < shuffled.length; i++) sum += dict.popone(shuffled[i]);
      return sum;
    };
    return { make: () => new Dict(pairs), run };
  },
  copy(Dict, keys) {
    const dict = used(Dict, keys);
    return { run: () => keep(dict.copy()).size };
  },
  update(Dict, keys) {
    const dict = used(Dict, keys);
    const pairs = numbered(keys.shuffled);
    const run = () => {
      dict.update(pairs);
      return dict.get(keys.asked[0]);
    };
    return { run };
  },
  iterate(Dict, keys) {
    const dict = used(Dict, keys);
    const run = () => {
      let sum = 0;
      for (const [key, value] of dict.items()) if (key) sum += value;
      return sum;
    };
    return { run };
  },
  equals(Dict, keys) {
    const [one, other] = [used(Dict, keys), used(Dict, keys)];
    return { run: () => Number(one.equals(other)) };
  },
};
