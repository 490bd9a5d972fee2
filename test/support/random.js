const fc = require('fast-check');

/** Unbounded, shrinking a long sequence of calls takes minutes, for each test that fails. */
const SHRINK_MS = 300;

/** As `fc.assert` of a synchronous property. Only the shrinking of a failure is limited in time. */
function assertProperty(property, parameters) {
  const first = fc.check(property, { ...parameters, endOnFailure: true });
  if (!first.failed) return;
  const replay = { ...parameters, path: first.counterexamplePath ?? undefined };
  const shrunk = fc.check(property, { ...replay, interruptAfterTimeLimit: SHRINK_MS });
  const details = shrunk.counterexample === null ? first : shrunk;
  throw new Error(fc.defaultReportMessage(details), { cause: details.errorInstance });
}

/** Checks a property on the same cases in every run. */
function holds(arbitraries, predicate, numRuns = 300) {
  assertProperty(fc.property(...arbitraries, predicate), { seed: 9110, numRuns });
}

/** Text joined from `pieces`, which finds far more edge cases than uniform characters do. */
function textFrom(pieces, maxLength) {
  const piece = fc.oneof(...pieces.map((p) => (typeof p === 'string' ? fc.constant(p) : p)));
  return fc.array(piece, { maxLength, size: 'max' }).map((parts) => parts.join(''));
}

module.exports = { assertProperty, holds, textFrom };
