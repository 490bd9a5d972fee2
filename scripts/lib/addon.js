// Compiling the addon for this machine, and knowing when that is due.
const fs = require('node:fs');
const path = require('node:path');

const { hashSources, nativeSources, readManifest } = require('./manifest');
const { attempt, backdate, binOf, inRoot, isStale } = require('./project');

const compiled = inRoot('build/Release/multidict.node');
const cxx = process.env.CXX || (process.platform === 'linux' ? 'g++' : 'c++');

/** Whether build/ holds a binary of today's sources. */
const isCompiled = () =>
  !isStale(
    compiled,
    nativeSources().filter((name) => !name.startsWith('native/platform/')),
  );

/** Whether the binary shipped for this system is `missing`, `stale` or `current`. */
function prebuildState() {
  const name = require('./loader').prebuildName();
  if (!fs.existsSync(inRoot('prebuilds', name))) return 'missing';
  return readManifest()[name]?.sources === hashSources() ? 'current' : 'stale';
}

/** Points node-gyp at the headers installed with Node, if any, which saves it a download. */
function gypEnvironment() {
  const prefix = path.resolve(process.execPath, '../..');
  const hasHeaders = fs.existsSync(path.join(prefix, 'include/node/common.gypi'));
  return { JOBS: 'max', ...(hasHeaders && { npm_config_nodedir: prefix }), ...process.env };
}

const gyp = (...args) =>
  attempt(process.execPath, [binOf('node-gyp'), ...args, '--loglevel=error'], {
    env: gypEnvironment(),
  });

const isOnPath = (command) => attempt(`command -v ${command}`, [], { shell: true }).ok;

/** On Windows, `node-gyp configure` looks for the compiler itself. */
const hasCompiler = () =>
  process.platform === 'win32' ||
  (attempt(`${cxx} --version`, [], { shell: true }).ok && ['make', 'gmake'].some(isOnPath));

/**
 * Compiles from scratch. Returns nothing, or else why not: `{ missing }` names a tool that is
 * absent, and without it `{ output }` holds the compiler's errors. No earlier binary survives.
 */
function compile() {
  const start = new Date();
  for (const folder of ['build/Release', 'build/Debug']) {
    fs.rmSync(inRoot(folder), { recursive: true, force: true });
  }
  if (!hasCompiler()) return { missing: 'no C++ compiler', output: `cannot run ${cxx} or make` };
  const configured = gyp('configure');
  if (!configured.ok) {
    return { missing: "no C++ compiler, Python or Node's headers", output: configured.output };
  }
  const built = gyp('build');
  if (!built.ok) return { output: built.output };
  backdate(compiled, start);
  return undefined;
}

module.exports = { compile, compiled, cxx, gypEnvironment, isCompiled, prebuildState };
