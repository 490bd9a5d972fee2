// Runs the suite on an addon built with the sanitizers. Linux only.
//
// usage: npm run test:sanitized -- [JEST ARGUMENT ...]
const fs = require('node:fs');
const os = require('node:os');

const { binOf, finishWith, inRoot, run } = require('./lib/project');
const { clang, compileSanitized } = require('./lib/sanitize');

const addon = inRoot('.cache/sanitized.node');
fs.mkdirSync(inRoot('.cache'), { recursive: true });
compileSanitized(addon, [
  ...['-shared', '-fPIC', '-shared-libsan', '-fno-exceptions', 'native/addon.cc'],
  ...['-DNAPI_VERSION=8', '-DNAPI_DISABLE_CPP_EXCEPTIONS'],
  ...['-isystem', 'node_modules/node-addon-api'],
  ...['-isystem', 'node_modules/node-api-headers/include'],
]);

Object.assign(process.env, {
  MULTIDICT_ADDON_PATH: addon,
  // Loaded first, the runtime also guards the memory that Node allocates for typed arrays.
  LD_PRELOAD: run(clang, [`-print-file-name=libclang_rt.asan-${os.machine()}.so`]).trim(),
  // Node leaves memory to the system at exit. The fuzzers look for leaks in the core.
  ASAN_OPTIONS: 'detect_leaks=0',
});
// The loader's tests choose other binaries.
const selection = ['--selectProjects=native', '--testPathIgnorePatterns=/test/engine/loader/'];
finishWith(binOf('jest'), [...process.argv.slice(2), ...selection]);
