// Compiling the shipped binaries with the pinned zig.
const fs = require('node:fs');

const { attempt, ensureInstalled, fail, inRoot, readJson, root, run } = require('./project');
const { TARGETS, zig, ZIG_VERSION } = require('./targets');

/** Relative to the root, so that no path of this machine can reach a binary. */
const WORK = '.cache/cross-build';

/** The binaries whose name contains one of the words, or all of them if there is no word. */
function selectTargets(words) {
  const all = Object.keys(TARGETS);
  const unknown = words.find((word) => !all.some((name) => name.includes(word)));
  if (unknown) fail(`no binary's name contains "${unknown}"; there are:\n${all.join('\n')}`);
  return all.filter((name) => words.length === 0 || words.some((word) => name.includes(word)));
}

/** Exits unless zig is the pinned version, and puts the headers in place. */
function prepareZig() {
  const version = attempt(zig, ['version']);
  if (!version.ok) fail(`cannot run ${zig}: put zig on PATH, or set ZIG to its path`);
  if (version.stdout.trim() !== ZIG_VERSION) {
    fail(`this needs zig ${ZIG_VERSION}, not ${version.stdout.trim()}`);
  }
  ensureInstalled(root);
  fs.mkdirSync(inRoot(WORK), { recursive: true });

  // native/platform/windows_imports.cc defines a pointer for each function of Node-API 8.
  const symbols = Object.values(require('node-api-headers').symbols.v8).flat();
  fs.writeFileSync(
    inRoot(WORK, 'napi_symbols.inc'),
    symbols.map((symbol) => `SYMBOL(${symbol})\n`).join(''),
  );
}

/** Compiles one binary and returns its path, which the next call uses again. */
function compileTarget(name) {
  // The Windows linker leaves other files beside its output, so this is not in prebuilds/.
  const output = `${WORK}/multidict.node`;
  fs.rmSync(inRoot(output), { force: true });
  const inputs = [
    `-I${WORK}`,
    '-Inode_modules/node-addon-api',
    '-Inode_modules/node-api-headers/include',
    ...readJson(inRoot('binding.gyp')).targets[0].sources,
    'native/platform/runtime.cc',
  ];
  run(zig, ['c++', ...TARGETS[name].split(' '), ...inputs, '-o', output]);

  const bytes = fs.readFileSync(inRoot(output));
  if (bytes.includes('_Znwm')) {
    fail(`${name} imports or exports operator new, and so would share it with its host`);
  }
  if (bytes.includes('itanium_demangle')) {
    fail(`${name} has libc++'s demangler in it; see native/platform/runtime.cc`);
  }
  return inRoot(output);
}

module.exports = { compileTarget, prepareZig, selectTargets };
