// `npm run prebuild:host`: builds this system's entry of prebuilds/ with prebuildify and its compiler.
const { promisify } = require('node:util');

const { cxx, gypEnvironment } = require('./lib/addon');
const { hashSources, record } = require('./lib/manifest');
const { ensureInstalled, fail, root, run, say } = require('./lib/project');

ensureInstalled(root);
const prebuildify = promisify(require('prebuildify'));
const { hostLibc, prebuildName } = require('./lib/loader');

Object.assign(process.env, gypEnvironment());
const sources = hashSources();
const tagLibc = hostLibc();

prebuildify({ cwd: root, napi: true, strip: true, tagLibc, targets: [process.versions.node] }).then(
  () => {
    const compiler =
      process.platform === 'win32'
        ? 'Visual C++'
        : run(`${cxx} --version`, [], { shell: true }).split('\n')[0];
    record(prebuildName(), { compiler, flags: 'those of binding.gyp', sources });
    say(`wrote prebuilds/${prebuildName()}`);
  },
  (error) => fail(`prebuildify failed: ${error.message}`),
);
