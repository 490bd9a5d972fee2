// Measures the line and branch coverage of lib/ with c8, and writes a report to coverage/.
//
// usage: npm run coverage [-- [--suite NAME]... [JEST_PATH ...]]
//
// With no argument it runs every suite. A path alone runs only those files of the Jest suite.
const fs = require('node:fs');
const path = require('node:path');
const { parseArgs } = require('node:util');

const { attempt, binOf, fail, inRoot, run, say } = require('../lib/project');
const { compiled, work } = require('./compiled');

const { values, positionals: testPaths } = parseArgs({
  options: { suite: { type: 'string', multiple: true } },
  allowPositionals: true,
});

const ADDON = { MULTIDICT_REQUIRE_ADDON: '1' };
const FALLBACK = { MULTIDICT_REQUIRE_ADDON: '', MULTIDICT_NO_EXTENSIONS: '1' };

/** Each suite's arguments to Node, and the settings of each run. Jest runs both engines itself. */
const SUITES = {
  jest: [[binOf('jest'), '--config', require.resolve('./jest.config'), ...testPaths], [{}]],
  proxy: [['test/server/proxy/suite/index.js'], [ADDON, FALLBACK]],
  matrix: [
    ['test/server/matrix/run.js', '--sample', '400'],
    [ADDON, FALLBACK],
  ],
  browser: [['test/server/browser/index.js'], [ADDON]],
};

const chosen = values.suite ?? (testPaths.length > 0 ? ['jest'] : Object.keys(SUITES));
const unknown = chosen.find((name) => !Object.hasOwn(SUITES, name));
if (unknown) fail(`there is no suite "${unknown}"; choose from ${Object.keys(SUITES).join(', ')}`);
if (testPaths.length > 0 && !chosen.includes('jest')) fail('a path needs --suite jest');

const counts = path.join(work, 'counts');

function compileSources() {
  fs.rmSync(work, { recursive: true, force: true });
  const output = ['--outDir', compiled, '--declarationDir', path.join(work, 'types')];
  const format = ['--module', 'commonjs', '--sourceMap', '--noCheck'];
  run(process.execPath, [binOf('typescript', 'tsc'), ...output, ...format]);
  // The loader looks for the binaries beside lib/.
  for (const name of ['build', 'prebuilds']) {
    fs.symlinkSync(inRoot(name), path.join(work, name), 'junction');
  }
}

/** Runs a suite, and returns whether it passed. */
function runSuite(name) {
  const [args, runs] = SUITES[name];
  const preload = `--require ${JSON.stringify(require.resolve('./preload'))}`;
  const NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ''} ${preload}`;
  say(`running the ${name} suite`);
  const results = runs.map((settings) => {
    const env = { ...process.env, ...settings, NODE_OPTIONS, NODE_V8_COVERAGE: counts };
    return attempt(process.execPath, args, { env, stdio: 'inherit' });
  });
  return results.every(({ ok }) => ok);
}

function report() {
  const files = ['--all', '--src', compiled, '--include', '.cache/coverage/lib/**/*.js'];
  const reporters = ['text', 'html', 'json-summary'].flatMap((name) => ['--reporter', name]);
  const args = ['report', '--merge-async', '--temp-directory', counts, ...files, ...reporters];
  console.log(run(process.execPath, [binOf('c8'), ...args]));
  say('coverage/index.html shows each line');
}

compileSources();
const failed = chosen.filter((name) => !runSuite(name));
report();
if (failed.length > 0)
  fail(`the figures are incomplete, because these failed: ${failed.join(', ')}`);
