// Keys for the workloads on dictionaries: real header names, held as a program holds its constants.
const headerSets = require('./header-sets');

/** The strings as V8 holds a literal: hashed already, and one object for each text. */
const asLiterals = (texts) => texts.map((text) => Object.keys({ [text]: 0 })[0]);

function realNames() {
  // Loaded late, because contender.js watches the package load.
  const { hdrs } = require('multidict-native');
  const names = [...headerSets.flat().map(([name]) => name), ...Object.values(hdrs).map(String)];
  const identities = names.map((name) => name.toLowerCase());
  return names.filter((_, at) => identities.indexOf(identities[at]) === at);
}

/** `count` distinct names, after the first `skip`. When the real ones run out, they are numbered. */
function headerNames(count, skip = 0) {
  const names = realNames();
  const nameAt = (at) => {
    const round = Math.floor(at / names.length);
    return names[at % names.length] + (round === 0 ? '' : `-${round}`);
  };
  return asLiterals(Array.from({ length: count }, (_, at) => nameAt(skip + at)));
}

/** The same with about 50 characters each, as the metadata of an object store is named. */
const longNames = (count, skip) =>
  asLiterals(
    headerNames(count, skip).map((name) => `X-Amz-Meta-Pipeline-Stage-Checksum-Of-${name}`),
  );

/** The fields of an order form, which differ only in the middle. */
const bracketNames = (count, skip = 0) =>
  asLiterals(Array.from({ length: count }, (_, at) => `items[${skip + at}][quantity]`));

const lowered = (names) => asLiterals(names.map((name) => name.toLowerCase()));

module.exports = { asLiterals, bracketNames, headerNames, longNames, lowered };
