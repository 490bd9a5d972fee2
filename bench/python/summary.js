const { PEER } = require('./peer');

const PYTHON_TARGETS = { 'geometric mean': 2.5, worst: 0.8 };

/** The ratios over all the workloads in `results` that Python ran; `undefined` if it ran none. */
function summarizePython(results, engine) {
  const ratios = Object.values(results)
    .filter((figures) => PEER in figures)
    .map((figures) => figures[PEER] / figures[engine]);
  if (ratios.length === 0) return undefined;
  const logs = ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0);
  return {
    count: ratios.length,
    'geometric mean': Math.exp(logs / ratios.length),
    worst: Math.min(...ratios),
  };
}

module.exports = { PYTHON_TARGETS, summarizePython };
