/* global ENGINE */
// Runs before every test file, so that no file can pass on the wrong engine. MULTIDICT_ADDON_PATH
// is left alone: it chooses the binary of the native run.
process.env.MULTIDICT_NO_EXTENSIONS = ENGINE === 'native' ? '' : '1';
process.env.MULTIDICT_REQUIRE_ADDON = '';

const { backend } = require('../../lib/engine');

if (backend.name !== ENGINE) {
  throw new Error(`expected the ${ENGINE} engine but got ${backend.name}: ${backend.reason}`);
}
