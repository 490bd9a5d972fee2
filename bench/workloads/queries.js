const querystring = require('node:querystring');
const { fieldLists, fresh } = require('../inputs');
const { read, timed } = require('../timing');

const BUILT_INS = ['URLSearchParams', 'node:querystring'];
const LIBRARIES = ['fast-querystring', 'qs'];

function readPairs(pairs) {
  let sum = 0;
  for (const [key, value] of pairs) sum += read(key) + read(value) + value.length;
  return sum;
}

function readObject(object) {
  let sum = 0;
  for (const key in object) {
    const value = object[key];
    sum += read(key) + read(value) + value.length;
  }
  return sum;
}

const titleOf = (verb, count, escaped) =>
  `${verb} ${count} ${escaped ? 'fields, half escaped' : 'plain fields'}`;

function parsing(count, escaped) {
  const on = (run) => {
    const queries = fieldLists(count, escaped).map((list) => String(new URLSearchParams(list)));
    return timed(queries, fresh, run);
  };
  const library = (name) => () => {
    const { parse } = require(name);
    return on((query) => readObject(parse(query)));
  };
  return {
    title: titleOf('parse and read', count, escaped),
    ours: ({ lib: { parseQuery } }) => on((query) => readPairs(parseQuery(query))),
    peers: {
      URLSearchParams: () => on((query) => readPairs(new URLSearchParams(query))),
      'node:querystring': () => on((query) => readObject(querystring.parse(query))),
      ...Object.fromEntries(LIBRARIES.map((name) => [name, library(name)])),
    },
    floor({ addon }) {
      const scratch = Buffer.alloc(16_384);
      return on((query) => addon.nothing() ?? scratch.latin1Write(query));
    },
    targets: [
      { over: BUILT_INS, atLeast: escaped ? 2.5 : 1.25 },
      { over: ['typescript'], atLeast: escaped ? 1.4 : 0.9 },
      ...(escaped ? [{ over: LIBRARIES, atLeast: 1 }] : []),
    ],
  };
}

function byName(count) {
  const inputs = fieldLists(count, true).map((list) => [
    String(new URLSearchParams(list)),
    list.map(([name]) => name),
  ]);
  // The names are the program's own, and so are made once.
  const on = (run) => timed(inputs, ([query, names]) => [fresh(query), names], run, { batch: 4 });
  return {
    title: `parse ${count.toLocaleString('en')} fields, half escaped, get each`,
    ours: ({ lib: { parseQuery } }) =>
      on(([query, names]) => {
        const fields = parseQuery(query);
        let sum = 0;
        for (let i = 0; i < names.length; i++) sum += read(fields.get(names[i]));
        return sum;
      }),
    peers: {
      'fast-querystring'() {
        const { parse } = require('fast-querystring');
        return on(([query, names]) => {
          const fields = parse(query);
          let sum = 0;
          for (let i = 0; i < names.length; i++) sum += read(fields[names[i]]);
          return sum;
        });
      },
    },
    targets: [
      { over: ['fast-querystring'], atLeast: 2 },
      { over: ['typescript'], atLeast: 1.5 },
    ],
  };
}

function stringifying(count, escaped) {
  // Each is given a new plain object, the one shape that all of them take. They differ in how they
  // write a space, so only the first character is compared; reading it flattens the string.
  const on = (stringify) =>
    timed(
      fieldLists(count, escaped).map((list) => JSON.stringify(Object.fromEntries(list))),
      JSON.parse,
      (object) => read(stringify(object)),
    );
  return {
    title: titleOf('stringify', count, escaped),
    ours: ({ lib }) => on(lib.stringifyQuery),
    peers: {
      URLSearchParams: () => on((object) => new URLSearchParams(object).toString()),
      'node:querystring': () => on(querystring.stringify),
      ...Object.fromEntries(LIBRARIES.map((name) => [name, () => on(require(name).stringify)])),
    },
    targets: escaped ? [] : [{ over: ['node:querystring', 'fast-querystring'], atLeast: 1 }],
  };
}

const CASES = [
  [3, false],
  [12, true],
  [100, true],
];

module.exports = [
  ...CASES.map((args) => parsing(...args)),
  byName(1000),
  ...CASES.map((args) => stringifying(...args)),
];
