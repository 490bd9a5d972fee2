// Builds the shipped binaries with zig and enters them in the manifest.
//
// usage: [ZIG=/path/to/zig] npm run prebuild:all [-- PART_OF_A_NAME ...]
const fs = require('node:fs');
const path = require('node:path');

const { hashSources, record } = require('./lib/manifest');
const { inRoot, say } = require('./lib/project');
const { TARGETS, ZIG_VERSION } = require('./lib/targets');
const { compileTarget, prepareZig, selectTargets } = require('./lib/zig');

const names = selectTargets(process.argv.slice(2));
prepareZig();
const sources = hashSources();

for (const name of names) {
  say(`building ${name}`);
  const shipped = inRoot('prebuilds', name);
  fs.mkdirSync(path.dirname(shipped), { recursive: true });
  fs.renameSync(compileTarget(name), shipped);
  record(name, { compiler: `zig ${ZIG_VERSION}`, flags: TARGETS[name], sources });
}
