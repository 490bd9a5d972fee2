// Builds the shipped binaries with zig and enters them in the manifest.
//
// usage: [ZIG=/path/to/zig] npm run prebuild:all [-- PART_OF_A_NAME ...]
const fs = require('node:fs');
const path = require('node:path');

const { hashSources, record } = require('./lib/manifest');
const {
  attempt,
  ensureInstalled,
  fail,
  inRoot,
  readJson,
  root,
  run,
  say,
} = require('./lib/project');
const { TARGETS, zig, ZIG_VERSION } = require('./lib/targets');

const filters = process.argv.slice(2);
const names = Object.keys(TARGETS).filter(
  (name) => filters.length === 0 || filters.some((filter) => name.includes(filter)),
);
if (names.length === 0) fail(`no such binary; there are:\n${Object.keys(TARGETS).join('\n')}`);

const version = attempt(zig, ['version']);
if (!version.ok) fail(`cannot run ${zig}: put zig on PATH, or set ZIG to its path`);
if (version.stdout.trim() !== ZIG_VERSION)
  fail(`this needs zig ${ZIG_VERSION}, not ${version.stdout.trim()}`);
ensureInstalled(root);

const work = '.cache/cross-build';
fs.mkdirSync(inRoot(work), { recursive: true });

// native/platform/windows_imports.cc defines a pointer for each function of Node-API 8.
const symbols = Object.values(require('node-api-headers').symbols.v8).flat();
fs.writeFileSync(
  inRoot(work, 'napi_symbols.inc'),
  symbols.map((symbol) => `SYMBOL(${symbol})\n`).join(''),
);

const inputs = [
  `-I${work}`,
  '-Inode_modules/node-addon-api',
  '-Inode_modules/node-api-headers/include',
  ...readJson(inRoot('binding.gyp')).targets[0].sources,
  'native/platform/runtime.cc',
];
const compiler = `zig ${version.stdout.trim()}`;
const sources = hashSources();

for (const name of names) {
  say(`building ${name}`);
  // The Windows linker leaves other files beside its output.
  const built = `${work}/multidict.node`;
  run(zig, ['c++', ...TARGETS[name].split(' '), ...inputs, '-o', built]);
  if (fs.readFileSync(inRoot(built)).includes('_Znwm')) {
    fail(`${name} imports or exports operator new, and so would share it with its host`);
  }
  if (fs.readFileSync(inRoot(built)).includes('itanium_demangle')) {
    fail(`${name} has libc++'s demangler in it; see native/platform/runtime.cc`);
  }
  const shipped = inRoot('prebuilds', name);
  fs.mkdirSync(path.dirname(shipped), { recursive: true });
  fs.renameSync(inRoot(built), shipped);
  record(name, { compiler, flags: TARGETS[name], sources });
}
