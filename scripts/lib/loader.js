// The loader's own helpers, for the scripts that must agree with it on names and checksums.
const fs = require('node:fs');
const { ModuleKind, ScriptTarget, transpileModule } = require('typescript');

const compilerOptions = { module: ModuleKind.CommonJS, target: ScriptTarget.ES2022 };
require.extensions['.ts'] = (module, file) => {
  const { outputText } = transpileModule(fs.readFileSync(file, 'utf8'), { compilerOptions });
  module._compile(outputText, file);
};

module.exports = {
  ...require('../../lib/engine/loader/binary'),
  ...require('../../lib/engine/loader/host'),
};
