// `npm run build`: builds the addon and the JavaScript, stale or not. `--js-only` leaves the addon.
const fs = require('node:fs');

const { compile, prebuildState } = require('./lib/addon');
const { buildJavaScript } = require('./lib/javascript');
const { ensureInstalled, fail, inRoot, root, say } = require('./lib/project');

if (process.argv.includes('--js-only')) {
  // As `prepare` this may be part of an install, whose result is left alone, or of `npm pack` in a
  // fresh clone, whose flags reach the npm started here.
  if (!fs.existsSync(inRoot('node_modules/typescript'))) {
    ensureInstalled(root, ['--no-dry-run', '--no-global']);
  }
} else {
  ensureInstalled(root);
  const failure = process.env.MULTIDICT_NO_EXTENSIONS ? undefined : compile();
  if (failure?.missing && prebuildState() === 'current') {
    say(`${failure.missing}: using the prebuilt binary`);
  } else if (failure) {
    fail(`the addon did not compile; MULTIDICT_NO_EXTENSIONS=1 skips it:\n${failure.output}`);
  }
}
buildJavaScript();
