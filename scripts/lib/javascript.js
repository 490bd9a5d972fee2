// Building dist/, and knowing when that is due.
const fs = require('node:fs');

const { attempt, backdate, binOf, fail, inRoot, isStale, listTree } = require('./project');

/** Rollup writes this last. */
const marker = inRoot('dist/bundler/index.mjs');
const SETTINGS = ['package.json', 'package-lock.json', 'rollup.config.mjs', 'tsconfig.json'];

const isBuilt = () => !isStale(marker, [...SETTINGS, 'lib', ...listTree('lib')]);

/** Starts from nothing, so that what a deleted source left behind is never shipped. */
function buildJavaScript() {
  const start = new Date();
  for (const folder of ['dist', '.cache/modules']) {
    fs.rmSync(inRoot(folder), { recursive: true, force: true });
  }
  for (const args of [
    [binOf('typescript', 'tsc')],
    [binOf('rollup'), '-c', '--failAfterWarnings'],
  ]) {
    const { ok, output } = attempt(process.execPath, args);
    if (ok) continue;
    fs.rmSync(marker, { force: true });
    fail(`the JavaScript did not build:\n${output}`);
  }
  backdate(marker, start);
}

module.exports = { buildJavaScript, isBuilt };
