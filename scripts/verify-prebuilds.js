// Builds the shipped binaries again with the pinned zig, and fails unless each committed one is the
// same, byte for byte. Unlike check-prebuilds.js it does not trust the manifest.
//
// usage: [ZIG=/path/to/zig] npm run prebuild:verify [-- PART_OF_A_NAME ...]
const fs = require('node:fs');

const { fail, inRoot, listTree, say } = require('./lib/project');
const { TARGETS, ZIG_VERSION } = require('./lib/targets');
const { compileTarget, prepareZig, selectTargets } = require('./lib/zig');

/** How the committed binary differs from a new build, if it does. */
function differenceOf(name) {
  const file = inRoot('prebuilds', name);
  if (!fs.existsSync(file)) return 'is missing';
  const [committed, rebuilt] = [fs.readFileSync(file), fs.readFileSync(compileTarget(name))];
  if (committed.equals(rebuilt)) return undefined;
  const at = committed.findIndex((byte, index) => byte !== rebuilt[index]);
  const sizes = `${committed.length} bytes committed, ${rebuilt.length} rebuilt`;
  return `differs from offset ${at < 0 ? committed.length : at} (${sizes})`;
}

const names = selectTargets(process.argv.slice(2));
prepareZig();

// The loader would run a binary that no target describes, and nothing can vouch for one.
const faults = listTree('prebuilds')
  .map((path) => path.slice('prebuilds/'.length))
  .filter((name) => name.endsWith('.node') && !(name in TARGETS))
  .map((name) => `${name} is not a target in scripts/lib/targets.js`);

for (const name of names) {
  const difference = differenceOf(name);
  say(`${name} ${difference ?? 'is identical'}`);
  if (difference) faults.push(`${name} ${difference}`);
}
if (faults.length > 0) fail(`the sources do not give prebuilds/:\n  ${faults.join('\n  ')}`);
console.log(`prebuilds: ${names.length} rebuilt by zig ${ZIG_VERSION}, and each is identical`);
