// Jest's global set-up. `npm test` rebuilds a stale addon; this stops a bare `jest`, or an editor's
// runner, from testing one.
const fs = require('node:fs');

const { compiled, isCompiled, prebuildState } = require('./addon');

module.exports = () => {
  if (process.env.MULTIDICT_ADDON_PATH) return;
  if (fs.existsSync(compiled) ? isCompiled() : prebuildState() !== 'stale') return;
  throw new Error('native/ has changed since the addon was built: `npm test` rebuilds it');
};
