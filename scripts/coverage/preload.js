// Loaded first by every process outside Jest. Each entry point of dist/ gives the compiled copy.
const path = require('node:path');

const { ENTRY_FOLDERS } = require('../lib/entries');
const { compiled, root } = require('./compiled');

const dist = path.join(root, 'dist');
const loadJavaScript = require.extensions['.js'];

require.extensions['.js'] = (module, file) => {
  if (path.dirname(file) !== dist) return loadJavaScript(module, file);
  const entry = path.basename(file, '.js');
  module.exports = require(path.join(compiled, ENTRY_FOLDERS[entry], 'index.js'));
};
