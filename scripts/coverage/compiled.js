// While coverage is measured, every suite runs one copy of lib/, compiled a file at a time with
// source maps. Counts from Jest's transform and from dist/ could not be added up.
const path = require('node:path');

const root = path.resolve(__dirname, '../..');
const sources = path.join(root, 'lib');
const work = path.join(root, '.cache/coverage');
const compiled = path.join(work, 'lib');

/** The compiled copy of a file in lib/. Any other path is returned as it is. */
const compiledPathOf = (file) =>
  file.startsWith(sources + path.sep)
    ? compiled + file.slice(sources.length).replace(/\.ts$/, '.js')
    : file;

module.exports = { compiled, compiledPathOf, root, work };
