// Programs of conda-forge and of Debian, each fetched once into .cache/. Nothing is installed.
const fs = require('node:fs');
const path = require('node:path');

const { inRoot, run } = require('../lib/project');

/** The folder of conda-forge's build of Node. */
function condaNode(version, platform = 'linux-64') {
  const prefix = inRoot('.cache/runtimes', `node-${version}-${platform}`);
  if (!fs.existsSync(path.join(prefix, platform === 'win-64' ? 'node.exe' : 'bin/node'))) {
    const from = ['--platform', platform, '--override-channels', '-c', 'conda-forge'];
    run('micromamba', ['create', '-y', '-q', '-p', prefix, ...from, `nodejs=${version}`]);
  }
  return prefix;
}

/** The address from which this machine takes Debian's own packages. */
function debianMirror() {
  const filter = ['Origin: Debian', 'Label: Debian'];
  const [mirror] = run('apt-get', ['indextargets', '--format', '$(REPO_URI)', ...filter]).split(
    '\n',
  );
  if (!mirror) throw new Error("apt has no list of Debian's packages; run apt-get update");
  return mirror;
}

/** A root folder for qemu, with an arm64 package of Debian's `release` and all that it depends on. */
function debianForArm(release, name) {
  const cwd = inRoot('.cache/runtimes', `${name}-${release}-arm64`);
  const root = path.join(cwd, 'root');
  if (fs.existsSync(root)) return root;
  const [archives, unpacked] = ['archives', 'unpacked'].map((folder) => path.join(cwd, folder));
  for (const folder of ['lists/partial', 'archives/partial', 'unpacked']) {
    fs.mkdirSync(path.join(cwd, folder), { recursive: true });
  }
  fs.writeFileSync(path.join(cwd, 'sources.list'), `deb ${debianMirror()} ${release} main\n`);
  const options = [
    'APT::Architecture=arm64',
    'APT::Architectures=arm64',
    'Debug::NoLocking=true',
    `Dir::Cache=${cwd}`,
    `Dir::Etc::SourceList=${cwd}/sources.list`,
    'Dir::Etc::SourceParts=/dev/null',
    `Dir::State::Lists=${cwd}/lists`,
    'Dir::State::status=/dev/null',
  ].flatMap((option) => ['-o', option]);
  run('apt-get', [...options, 'update']);
  run('apt-get', [...options, 'install', '-y', '--download-only', '--no-install-recommends', name]);
  for (const file of fs.readdirSync(archives).filter((file) => file.endsWith('.deb'))) {
    run('dpkg', ['-x', path.join(archives, file), unpacked]);
  }
  // Programs ask for their dynamic linker in /lib, which on Debian 13 is only a link.
  if (!fs.existsSync(path.join(unpacked, 'lib')))
    fs.symlinkSync('usr/lib', path.join(unpacked, 'lib'));
  fs.renameSync(unpacked, root);
  return root;
}

module.exports = { condaNode, debianForArm };
