// Runs the Jest suite's `native` project on an emulated system, with the binary shipped for it.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');

const { attempt, inRoot, readJson, run } = require('../lib/project');
const suites = require('./emulated-suites');

/** An emulator is many times slower than the machine that runs it. */
const TEST_TIMEOUT = 120_000;

/**
 * Copies the checkout without build/, so that the only binaries in it are the shipped ones. The
 * copy's path is always the same, which keeps Jest's cache of compiled sources valid.
 */
function copyCheckout(emulator) {
  const copy = inRoot('.cache/runtimes', `checkout-${emulator}`);
  fs.rmSync(copy, { recursive: true, force: true });
  const names = run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  // dist/ comes last, so that it is not older than its sources.
  for (const name of [...names.split('\0'), 'dist']) {
    if (name && fs.existsSync(inRoot(name))) {
      fs.cpSync(inRoot(name), path.join(copy, name), { recursive: true });
    }
  }
  fs.symlinkSync(inRoot('node_modules'), path.join(copy, 'node_modules'));
  return copy;
}

const escaped = (text) => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');

/** The project's own settings, for Jest 29: the resolver of Jest 30 is an addon that wine cannot load. */
function writeConfig(copy, folders, skipped) {
  const { projects } = require(path.join(copy, 'jest.config.js'));
  const config = {
    ...projects.find(({ displayName }) => displayName === 'native'),
    // On Windows, Jest misreads a pattern that starts with a path like `\.cache`.
    testMatch: ['**/*.test.js'],
    roots: folders.map((folder) => `<rootDir>/${folder}`),
    testEnvironment: path.relative(
      copy,
      path.join(__dirname, 'tools/node_modules/jest-environment-node'),
    ),
    testNamePattern: skipped.length > 0 ? `^(?![^]*(?:${skipped.map(escaped).join('|')}))` : '',
    testTimeout: TEST_TIMEOUT,
    cacheDirectory: `<rootDir>/../${path.basename(copy)}-cache`,
  };
  fs.writeFileSync(path.join(copy, 'emulated.json'), JSON.stringify(config));
}

/**
 * @param emulator - A key of emulated-suites.js.
 * @param command - What starts Node there.
 * @returns A summary. If a test fails, this throws.
 */
function runJest(emulator, [command, ...args], env) {
  const { folders, skipped: reasons } = suites[emulator];
  const skipped = Object.values(reasons).flat();
  const copy = copyCheckout(emulator);
  for (const folder of folders) {
    assert.ok(fs.existsSync(path.join(copy, folder)), `emulated-suites.js: there is no ${folder}`);
  }
  writeConfig(copy, folders, skipped);

  // Under wine, Node cannot use a pipe of the host's.
  const [log, report] = ['jest.log', 'jest.json'].map((name) => path.join(copy, name));
  const [input, output] = [fs.openSync(__filename), fs.openSync(log, 'w')];
  const jest = path.join(__dirname, 'tools/jest.js');
  const flags = ['--config=emulated.json', '--runInBand', '--json', '--outputFile=jest.json'];
  // Without its drive, the path would fail in a child process that starts on another.
  const preload = `${emulator === 'wine' ? 'Z:' : ''}${__dirname}/emulated-preload.js`;
  const { ok } = attempt(command, [...args, jest, ...flags], {
    cwd: copy,
    env: { ...env, NODE_OPTIONS: `--require ${JSON.stringify(preload)}` },
    stdio: [input, output, output],
    timeout: 3_600_000,
  });
  for (const open of [input, output]) fs.closeSync(open);
  assert.ok(ok, `Jest failed; ${log} ends with:\n${fs.readFileSync(log, 'utf8').slice(-8000)}`);

  const { testResults, numPassedTests, numPendingTests } = readJson(report);
  const files = testResults.map(({ name }) => name.replaceAll('\\', '/'));
  const tests = testResults.flatMap(({ assertionResults }) => assertionResults);
  const unmatched = [
    ...folders.filter((folder) => !files.some((file) => file.includes(`${copy}/${folder}/`))),
    ...skipped.filter((name) => !tests.some(({ fullName }) => fullName.includes(name))),
  ];
  assert.ok(unmatched.length === 0, `emulated-suites.js: no test matches ${unmatched.join('; ')}`);
  return `${numPassedTests} tests of ${files.length} files passed, ${numPendingTests} skipped`;
}

module.exports = { copyCheckout, runJest };
