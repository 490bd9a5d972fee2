// Runs clang-format on all the C++. With `--check`, changes nothing and fails on a difference.
const { binOf, finishWith, listTree } = require('./lib/project');

const files = ['native', 'fuzz'].flatMap(listTree).filter((name) => /\.(cc|h)$/.test(name));
const mode = process.argv.includes('--check') ? ['--dry-run', '--Werror'] : ['-i'];
finishWith(binOf('@wasm-fmt/clang-format', 'clang-format'), [...mode, ...files]);
