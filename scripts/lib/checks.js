// Named checks of the package as users install it.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const { attempt, inRoot, npm } = require('./project');

const NOT_INHERITED = /^(MULTIDICT_|NODE_PATH$|npm_(package_|lifecycle_|config_local_prefix$))/;

/** No compiler, and nothing that would choose an engine or lead back to the checkout. */
const cleanEnvironment = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !NOT_INHERITED.test(name))),
  CC: 'false',
  CXX: 'false',
};

/** A folder outside the checkout that is removed when the process ends. */
function scratchFolder(name) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), `multidict-${name}-`));
  process.on('exit', () => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Packs the checkout as it was last built. Returns npm's report, with the path as `tarball`. */
function pack(folder) {
  const output = npm(['pack', '--json', '--ignore-scripts', '--pack-destination', folder]);
  // Before version 11, npm runs `prepare` all the same and announces it.
  const [report] = JSON.parse(output.slice(output.search(/^\[/m)));
  return { ...report, tarball: path.join(folder, report.filename) };
}

/** A new project with the programs of scripts/packaging/app, and nothing installed. */
function userProject(parent) {
  const folder = fs.mkdtempSync(path.join(parent, 'app-'));
  fs.cpSync(inRoot('scripts/packaging/app'), folder, { recursive: true });
  fs.writeFileSync(path.join(folder, 'package.json'), '{ "private": true, "type": "commonjs" }');
  return folder;
}

const npmInstall = (cwd, ...args) =>
  npm(['install', '--prefer-offline', '--no-audit', ...args], { cwd, env: cleanEnvironment });

/** In place of a reason for the fallback: the addon is expected. */
const NATIVE = undefined;

/** Asserts that `backend` is the addon, or else the fallback with a reason that matches. */
function assertBackend(reason, backend) {
  if (reason === NATIVE) return assert.deepEqual(backend, { name: 'native' });
  assert.equal(backend.name, 'typescript');
  assert.match(backend.reason, reason);
}

/** Runs a program that must print its backend and nothing else, and checks that backend. */
function expectBackend(reason, cwd, [command, ...args], settings) {
  const options = { cwd, env: { ...cleanEnvironment, ...settings }, timeout: 300_000 };
  const { ok, stdout, stderr, output } = attempt(command, args, options);
  // An uncaught error quotes its line of source, which in a minified bundle is the whole program.
  assert.ok(ok && stderr === '', output.replace(/^(.{400}).+$/gm, '$1...'));
  assertBackend(reason, JSON.parse(stdout));
}

/** Runs the checks in turn; given words on the command line, those whose name has one of them. */
async function runChecks(title, checks) {
  const words = process.argv.slice(2);
  let passed = 0;
  let failed = 0;
  for (const [name, check] of Object.entries(checks)) {
    if (words.length > 0 && !words.some((word) => name.includes(word))) continue;
    try {
      const note = await check();
      console.log(`ok    ${name}${note ? `: ${note}` : ''}`);
      passed++;
    } catch (error) {
      console.log(`FAIL  ${name}\n${error.message.replace(/^/gm, '      ')}`);
      failed++;
    }
  }
  console.log(`${title}: ${passed} passed, ${failed} failed`);
  process.exitCode = failed === 0 && passed > 0 ? 0 : 1;
}

module.exports = {
  assertBackend,
  cleanEnvironment,
  expectBackend,
  NATIVE,
  npmInstall,
  pack,
  runChecks,
  scratchFolder,
  userProject,
};
