// Runs clang-format on all the C++. With `--check`, changes nothing and fails on a difference.
const fs = require('node:fs');

const { binOf, finishWith, inRoot, listTree } = require('./lib/project');

const files = ['native', 'fuzz']
  .filter((folder) => fs.existsSync(inRoot(folder)))
  .flatMap(listTree)
  .filter((name) => /\.(cc|h)$/.test(name));
const mode = process.argv.includes('--check') ? ['--dry-run', '--Werror'] : ['-i'];
finishWith(binOf('@wasm-fmt/clang-format', 'clang-format'), [...mode, ...files]);
