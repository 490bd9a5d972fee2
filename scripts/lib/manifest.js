// prebuilds/manifest.json: for each binary, what it was built from and with, and its checksums.
const { createHash } = require('node:crypto');
const fs = require('node:fs');

const { inRoot, listTree, readJson } = require('./project');

const file = inRoot('prebuilds/manifest.json');
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

/** The files that decide what a binary does. */
const nativeSources = () => [
  'binding.gyp',
  ...listTree('native').filter((name) => /\.(cc|h|map)$/.test(name)),
];

const hashSources = () =>
  sha256(
    nativeSources()
      .map((name) => `${sha256(fs.readFileSync(inRoot(name)))}  ${name}\n`)
      .join(''),
  );

/** The entries, by path within prebuilds/. */
const readManifest = () => (fs.existsSync(file) ? readJson(file).binaries : {});

/** What an entry says of the binary's own bytes. The loader checks `size` and `checksum`. */
function measure(name) {
  const bytes = fs.readFileSync(inRoot('prebuilds', name));
  const { checksum } = require('./loader');
  return { size: bytes.length, checksum: checksum(bytes), sha256: sha256(bytes) };
}

/** Enters a binary that has just been built. */
function record(name, { compiler, flags, sources }) {
  const entries = { ...readManifest(), [name]: { compiler, flags, sources, ...measure(name) } };
  const binaries = Object.fromEntries(
    Object.keys(entries)
      .sort()
      .map((key) => [key, entries[key]]),
  );
  fs.writeFileSync(file, `${JSON.stringify({ binaries }, null, 2)}\n`);
}

module.exports = { hashSources, measure, nativeSources, readManifest, record };
