// Installs and builds what is missing or stale, then runs a script.
//
// usage: node scripts/with-setup.js SCRIPT [ARGUMENT ...]
const { finishWith } = require('./lib/project');
const { setUp } = require('./lib/setup');

const [script, ...args] = process.argv.slice(2);
setUp();
finishWith(script, args);
