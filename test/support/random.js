const fc = require('fast-check');

/** Checks a property on the same cases in every run. */
function holds(arbitraries, predicate, numRuns = 300) {
  fc.assert(fc.property(...arbitraries, predicate), { seed: 9110, numRuns });
}

/** Text joined from `pieces`, which finds far more edge cases than uniform characters do. */
function textFrom(pieces, maxLength) {
  const piece = fc.oneof(...pieces.map((p) => (typeof p === 'string' ? fc.constant(p) : p)));
  return fc.array(piece, { maxLength, size: 'max' }).map((parts) => parts.join(''));
}

module.exports = { holds, textFrom };
