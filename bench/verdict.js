/** Three significant digits, with thousands separated. */
const figure = (value) => value.toLocaleString('en', { maximumSignificantDigits: 3 });

const times = (ratio) => `${ratio.toFixed(2)}×`;

/**
 * A workload's targets against its figures, on the addon. A target is one of:
 * `{ over: [peers], atLeast }`, the best of those peers divided by ours, where `typescript` may be
 * the peer; or `{ atMost }`, in the workload's unit.
 */
function verdicts(targets = [], figures) {
  return targets.map(({ over, atLeast, atMost }) => {
    if (over === undefined) {
      return { text: `at most ${figure(atMost)}`, met: figures.native <= atMost };
    }
    const ratio = Math.min(...over.map((peer) => figures[peer])) / figures.native;
    const text = `${times(ratio)} over ${over.join(', ')}, for a target of ${figure(atLeast)}`;
    return { text, met: ratio >= atLeast };
  });
}

module.exports = { figure, times, verdicts };
