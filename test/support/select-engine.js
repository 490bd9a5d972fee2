/* global ENGINE */
// Runs before every test file, so that no file can pass on the wrong engine.
process.env.MULTIDICT_NO_EXTENSIONS = ENGINE === 'native' ? '' : '1';

const { backend } = require('../../lib/engine');

if (backend.name !== ENGINE) {
  throw new Error(`expected the ${ENGINE} engine but got ${backend.name}: ${backend.reason}`);
}
