// `npm test`: installs and builds what is missing or stale, then runs Jest with the arguments given.
const { binOf, finishWith } = require('./lib/project');
const { setUp } = require('./lib/setup');

setUp({ forTests: true });
finishWith(binOf('jest'), process.argv.slice(2));
