// Takes a checkout in any state to one that runs, doing only what is missing or stale.
const { compile, isCompiled, prebuildState } = require('./addon');
const { buildJavaScript, isBuilt } = require('./javascript');
const { ensureInstalled, fail, root, say } = require('./project');
const { isOn } = require('./switches');

/**
 * Leaves a binary of today's sources where the loader finds it, or else selects the fallback.
 * With `forTests`, falling back is an error when it would leave a change to native/ untested.
 */
function ensureAddon({ forTests = false } = {}) {
  if (isOn('MULTIDICT_NO_EXTENSIONS')) {
    return say('MULTIDICT_NO_EXTENSIONS is set: compiling nothing, using the TypeScript fallback');
  }
  if (process.env.MULTIDICT_ADDON_PATH || isCompiled()) return;
  const failure = compile();
  if (!failure) return say('compiled the addon');

  const prebuild = prebuildState();
  if (prebuild === 'current') {
    const cause = failure.missing ?? 'the addon did not compile (`npm run build` says why)';
    return say(`${cause}: using the prebuilt binary`);
  }
  if (!failure.missing) fail(`the addon did not compile:\n${failure.output}`);

  const isStale = prebuild === 'stale';
  const cause = `${failure.missing}, and ${
    isStale ? 'native/ has changed since the prebuilt binary' : 'no prebuilt binary for this system'
  }`;
  if (isOn('MULTIDICT_REQUIRE_ADDON')) fail(`MULTIDICT_REQUIRE_ADDON is set, but ${cause}`);
  if (isStale && forTests) fail(`${cause}; MULTIDICT_NO_EXTENSIONS=1 tests the fallback alone`);
  say(`${cause}: using the TypeScript fallback`);
  // This keeps the loader from a stale binary, and takes the native run out of Jest's.
  if (isStale || forTests) process.env.MULTIDICT_NO_EXTENSIONS = '1';
}

function setUp(options) {
  ensureInstalled(root);
  ensureAddon(options);
  if (isBuilt()) return;
  say('building the JavaScript');
  buildJavaScript();
}

module.exports = { setUp };
