// Fails unless every shipped binary is there, is the one in the manifest, and was cross-built from
// today's sources with today's flags. Compiles nothing.
const { isDeepStrictEqual } = require('node:util');

const { hashSources, measure, readManifest } = require('./lib/manifest');
const { fail, listTree } = require('./lib/project');
const { TARGETS, ZIG_VERSION } = require('./lib/targets');

const manifest = readManifest();
const current = hashSources();
const present = listTree('prebuilds')
  .filter((name) => name.endsWith('.node'))
  .map((name) => name.slice('prebuilds/'.length));

function faultOf(name) {
  if (!present.includes(name)) return 'is missing';
  if (!(name in manifest)) return 'is not in the manifest';
  const { size, checksum, sha256, sources, flags, compiler } = manifest[name];
  if (!isDeepStrictEqual({ size, checksum, sha256 }, measure(name))) {
    return 'does not match its checksums';
  }
  if (sources !== current) return 'was built from other sources';
  if (compiler !== `zig ${ZIG_VERSION}`) return `was not built by zig ${ZIG_VERSION}`;
  if (flags !== TARGETS[name]) return 'was not built with the flags in scripts/lib/targets.js';
  return undefined;
}

const names = [...new Set([...Object.keys(TARGETS), ...Object.keys(manifest), ...present])];
const faults = names.flatMap((name) => {
  const fault = faultOf(name);
  return fault ? [`  ${name} ${fault}`] : [];
});
if (faults.length > 0) fail(`run \`npm run prebuild:all\`, because:\n${faults.join('\n')}`);
console.log(`prebuilds: ${names.length} binaries match the manifest and the sources`);
