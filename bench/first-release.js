// Earlier releases, built from the git history, as yardsticks for what later changes cost.
const { execFileSync, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const FIRST = '8fefed4';
const root = path.join(__dirname, '..');
const folderOf = (commit) => path.join(root, '.cache/releases', commit);

/** Builds a release once, and says why not if it cannot. */
function withoutRelease(commit) {
  const folder = folderOf(commit);
  if (fs.existsSync(path.join(folder, 'done'))) return undefined;
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder, { recursive: true });
  const archive = ['archive', '--output', path.join(folder, 'sources.tar'), commit];
  if (spawnSync('git', archive, { cwd: root }).status !== 0)
    return `the git history lacks ${commit}`;
  const inFolder = (...args) =>
    execFileSync(args[0], args.slice(1), { cwd: folder, stdio: 'pipe' });
  inFolder('tar', '-xf', 'sources.tar');
  fs.symlinkSync(path.join(root, 'node_modules'), path.join(folder, 'node_modules'), 'junction');
  inFolder(process.execPath, 'node_modules/typescript/bin/tsc', '--noCheck');
  inFolder(process.execPath, 'node_modules/rollup/dist/bin/rollup', '-c');
  fs.writeFileSync(path.join(folder, 'done'), '');
  return undefined;
}

/** The `require` of a release that has been built. It runs on the binary that it shipped. */
function requireOf(commit) {
  delete process.env.MULTIDICT_ADDON_PATH;
  process.env.MULTIDICT_REQUIRE_ADDON = '1';
  return require('node:module').createRequire(path.join(folderOf(commit), 'package.json'));
}

/** The workload with one more peer and target: the same work on the first release, warmed alike. */
function besideRelease(workload) {
  const name = 'the first release';
  function peer({ corpus }) {
    const itsRequire = requireOf(FIRST);
    const lib = itsRequire('multidict-native');
    if (workload.unit === undefined) require('./every-class').useEveryClass(lib, itsRequire);
    return workload.ours({ lib, corpus });
  }
  return {
    ...workload,
    missing: () => withoutRelease(FIRST),
    peers: { ...workload.peers, [name]: peer },
    targets: [...(workload.targets ?? []), { over: [name], atLeast: 1 }],
  };
}

module.exports = { besideRelease, requireOf, withoutRelease };
