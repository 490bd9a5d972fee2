/** Three significant digits, with thousands separated. */
const figure = (value) => value.toLocaleString('en', { maximumSignificantDigits: 3 });

const times = (ratio) => `${ratio.toFixed(2)}×`;

/**
 * Holds the addon's figure against a target, which is one of: `{ over: [peers], atLeast }`, for the
 * best of those peers divided by ours, where `typescript` may be the peer; or `{ atMost }`, in the
 * workload's unit.
 */
function verdict({ over, atLeast, atMost }, figures) {
  const ours = figures.native;
  if (over === undefined) {
    return { wanted: `at most ${figure(atMost)}`, found: figure(ours), met: ours <= atMost };
  }
  const ratio = Math.min(...over.map((peer) => figures[peer])) / ours;
  const peers = over.map((peer) => (peer === 'typescript' ? 'the fallback' : peer)).join(' and ');
  const wanted = `${Number(atLeast.toFixed(2))}× ${peers}`;
  return { wanted, found: times(ratio), met: ratio >= atLeast };
}

module.exports = { figure, times, verdict };
