// `npm run build`: builds the addon and the JavaScript, stale or not. `--js-only` leaves the addon.
const { compile, prebuildState } = require('./lib/addon');
const { buildJavaScript } = require('./lib/javascript');
const { ensureInstalled, fail, root, say } = require('./lib/project');

// npm runs the `--js-only` form as `prepare`, in the middle of an install of its own.
if (!process.argv.includes('--js-only')) {
  ensureInstalled(root);
  const failure = process.env.MULTIDICT_NO_EXTENSIONS ? undefined : compile();
  if (failure?.missing && prebuildState() === 'current') {
    say(`${failure.missing}: using the prebuilt binary`);
  } else if (failure) {
    fail(`the addon did not compile; MULTIDICT_NO_EXTENSIONS=1 skips it:\n${failure.output}`);
  }
}
buildJavaScript();
