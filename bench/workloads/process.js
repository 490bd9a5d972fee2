// Whole processes.
const { execFileSync, spawnSync } = require('node:child_process');

function starting(script) {
  // Reading extra certificates would slow the empty start, and so flatter the ratio.
  delete process.env.NODE_EXTRA_CA_CERTS;
  const sample = () => {
    const start = process.hrtime.bigint();
    const { status } = spawnSync(process.execPath, [require.resolve(script)], { stdio: 'inherit' });
    if (status !== 0) throw new Error(`${script} failed`);
    return Number(process.hrtime.bigint() - start) / 1e6;
  };
  return { sample };
}

/** Milliseconds that a new process spends in `require`. */
function requiring(name) {
  const sample = () =>
    Number(execFileSync(process.execPath, [require.resolve('../start/timed.js'), name]));
  return { sample };
}

module.exports = [
  {
    title: 'require the main entry',
    unit: 'ms',
    ours: () => requiring('multidict-native'),
    peers: { busboy: () => requiring('busboy') },
    targets: [{ over: ['busboy'], atLeast: 1 / 1.5 }],
  },
  ...Object.entries({ require: 'js', import: 'mjs' }).map(([verb, extension]) => ({
    title: `start Node and ${verb} the main entry`,
    unit: 'ms',
    ours: () => starting(`../start/load.${extension}`),
    peers: { 'empty start': () => starting(`../start/empty.${extension}`) },
    targets: [{ over: ['empty start'], atLeast: 1 / 1.3 }],
  })),
];
