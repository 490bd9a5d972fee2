// Compiling with clang under AddressSanitizer and UndefinedBehaviorSanitizer.
const { attempt, fail, listTree } = require('./project');

const clang = process.env.CLANGXX || 'clang++';

const FLAGS = [
  ...['-std=c++17', '-O1', '-g', '-Wall', '-Wextra', '-Werror', '-Inative'],
  ...['-fsanitize=address,undefined', '-fno-sanitize-recover=all'],
];

/** The C++ that knows nothing of Node. */
const coreSources = () =>
  listTree('native').filter((name) => /^native\/\w+\.cc$/.test(name) && name !== 'native/addon.cc');

/** Compiles `args` and the core sources into `output`, or stops with the reason. */
function compileSanitized(output, args) {
  const result = attempt(clang, [...FLAGS, ...args, ...coreSources(), '-o', output]);
  if (result.ok) return;
  fail(`this needs clang and its sanitizer libraries; CLANGXX names another:\n${result.output}`);
}

module.exports = { clang, compileSanitized };
