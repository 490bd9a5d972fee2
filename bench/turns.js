const { fork } = require('node:child_process');

const ENGINES = ['native', 'typescript'];

function reply(child) {
  return new Promise((resolve, reject) => {
    const failed = (code) => reject(new Error(`a contender stopped with status ${code}`));
    child.once('exit', failed).once('message', (message) => {
      child.off('exit', failed);
      resolve(message);
    });
  });
}

/** Starts every contender, then lets them take turns. Adds each one's figures to `samples`. */
async function pass(workload, samples, { corpus, node }) {
  const children = new Map();
  try {
    const checksums = new Map();
    // They warm up side by side. Only their turns are measured.
    const start = async (name) => {
      const child = fork(
        require.resolve('./contender'),
        [JSON.stringify({ title: workload.title, name, corpus })],
        {
          execPath: node,
          execArgv: ['--expose-gc', '--no-deprecation', ...(workload.flags ?? [])],
          env: { ...process.env, MULTIDICT_NO_EXTENSIONS: name === 'typescript' ? '1' : '' },
        },
      );
      children.set(name, child);
      const { checksum } = await reply(child);
      if (name !== 'floor') checksums.set(name, checksum);
    };
    await Promise.all(Array.from(samples.keys(), start));
    if (new Set(checksums.values()).size > 1) {
      throw new Error(`${workload.title}: results differ: ${JSON.stringify([...checksums])}`);
    }
    for (let turn = 0; turn < (workload.turns ?? 30); turn++) {
      for (const [name, child] of children) {
        child.send('turn');
        samples.get(name).push((await reply(child)).value);
      }
    }
  } finally {
    for (const child of children.values()) if (child.connected) child.disconnect();
  }
}

const isTime = (unit) => /^[nm]s\b/.test(unit);

/**
 * Other work on a machine only ever adds time, in spells longer than a turn, so a time is its first
 * decile. Any other figure is its median.
 */
function summarize(values, unit) {
  const quantile = isTime(unit) ? 0.1 : 0.5;
  return values.toSorted((a, b) => a - b)[Math.floor(values.length * quantile)];
}

/** Each contender's figure; for a time, over `options.passes` sets of processes. Lower is better. */
async function measure(workload, options) {
  const others = [...Object.keys(workload.peers ?? {}), ...(workload.floor ? ['floor'] : [])];
  const samples = new Map([...ENGINES, ...others].map((name) => [name, []]));
  const passes = isTime(workload.unit) ? options.passes : 1;
  for (let i = 0; i < passes; i++) await pass(workload, samples, options);
  return Object.fromEntries(
    Array.from(samples, ([name, values]) => [name, summarize(values, workload.unit)]),
  );
}

module.exports = { ENGINES, measure };
