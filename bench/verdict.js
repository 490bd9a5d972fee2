/** Three significant digits, with thousands separated. */
const figure = (value) => value.toLocaleString('en', { maximumSignificantDigits: 3 });

const times = (ratio) => `${ratio.toFixed(2)}×`;

/**
 * Holds the addon's figure against a target, which is one of: `{ over: [peers], atLeast }`, for the
 * best of those peers divided by ours, where `typescript` may be the peer; `{ atMost }`, in the
 * workload's unit; or `{ over: [peer], within }`, for ours less the peer's, in that unit.
 */
function verdict({ over, atLeast, atMost, within }, figures) {
  const ours = figures.native;
  if (over === undefined) {
    return { wanted: `at most ${figure(atMost)}`, found: figure(ours), met: ours <= atMost };
  }
  if (within !== undefined) {
    const more = ours - figures[over[0]];
    const found = `${more < 0 ? '' : '+'}${figure(more)}`;
    return { wanted: `${over[0]} +${within}`, found, met: more <= within };
  }
  const ratio = Math.min(...over.map((peer) => figures[peer])) / ours;
  const peers = over.map((peer) => (peer === 'typescript' ? 'the fallback' : peer)).join(' and ');
  const wanted = `${Number(atLeast.toFixed(2))}× ${peers}`;
  return { wanted, found: times(ratio), met: ratio >= atLeast };
}

module.exports = { figure, times, verdict };
