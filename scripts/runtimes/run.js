// Runs the shipped binaries, as packed, on every runtime that an x86-64 Debian machine can host.
// On each, the right binary must load, work on every entry point and agree with the fallback.
// The Jest suite also runs on Windows under wine, and in part on arm64 under qemu.
//
// usage: [ZIG=/path/to/zig] npm run test:runtimes [-- PART_OF_A_NAME ...]
// needs: zig, micromamba, and Debian's qemu-user-static, libstdc++6-arm64-cross, musl and wine
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');

const {
  cleanEnvironment,
  npmInstall,
  pack,
  runChecks,
  scratchFolder,
  userProject,
} = require('../lib/checks');
const { attempt, ensureInstalled, run } = require('../lib/project');
const { zig } = require('../lib/targets');
const { condaNode, debianForArm } = require('./downloads');
const { copyCheckout, runJest } = require('./emulated-jest');

run(process.execPath, ['scripts/check-prebuilds.js']);
const tools = path.join(__dirname, 'tools');
ensureInstalled(tools, ['--force']);
const tool = (name) => path.join(tools, 'node_modules', name);

const scratch = scratchFolder('runtimes');
const app = userProject(scratch);
npmInstall(app, pack(scratch).tarball);
for (const name of ['identify.js', 'transcript.js', 'worker.mjs']) {
  fs.copyFileSync(path.join(__dirname, name), path.join(app, name));
}

/** Runs a program and returns its output, by way of a file: Node cannot write to a pipe in wine. */
function output([command, ...args], program, settings) {
  const file = path.join(scratch, 'output');
  const [input, descriptor] = [fs.openSync(__filename), fs.openSync(file, 'w')];
  const env = { ...cleanEnvironment, ...settings };
  const options = { cwd: app, env, stdio: [input, descriptor, descriptor], timeout: 600_000 };
  const result = attempt(command, [...args, program], options);
  for (const open of [input, descriptor]) fs.closeSync(open);
  const text = fs.readFileSync(file, 'utf8');
  assert.ok(result.ok, `${program} failed:\n${text}${result.output}`);
  return text;
}

const expected = output([process.execPath], 'transcript.js', { MULTIDICT_NO_EXTENSIONS: '1' });

function check(binary, command, settings) {
  const start = (program) =>
    output(command, program, { ...settings, MULTIDICT_REQUIRE_ADDON: '1' });
  const { runtime, ...loaded } = JSON.parse(start('identify.js'));
  assert.deepEqual(loaded, { binary, vector: binary.includes('arm64') ? 'neon' : 'sse2' });
  for (const program of ['required.js', 'imported.mjs', 'both.mjs', 'workers.js']) {
    assert.equal(start(program), '{"name":"native"}\n', program);
  }
  assert.equal(start('transcript.js'), expected);
  return `${runtime}, ${binary}, ${loaded.vector}`;
}

const linux = (arch, libc) => `linux-${arch}/multidict-native.${libc}.node`;
const onThisSystem =
  (...command) =>
  () =>
    check(linux('x64', 'glibc'), command);

/** The settings under which a musl program finds a libstdc++; see glibc-names.c. */
function muslSettings(target, libraries, glibcLinker) {
  const folder = fs.mkdtempSync(path.join(scratch, 'musl-'));
  for (const name of ['libstdc++.so.6', 'libgcc_s.so.1']) {
    fs.symlinkSync(path.join(libraries, name), path.join(folder, name));
  }
  // libstdc++ also asks for glibc's dynamic linker by name.
  const names = path.join(folder, glibcLinker);
  run(zig, [
    'cc',
    '-target',
    target,
    '-shared',
    '-O1',
    path.join(__dirname, 'glibc-names.c'),
    '-o',
    names,
  ]);
  return { LD_LIBRARY_PATH: folder, LD_PRELOAD: names };
}

/** Bundles the worker as Cloudflare's tools do, and runs its test in workerd. */
function inWorkerd(compatibilityDate) {
  require(tool('esbuild')).buildSync({
    entryPoints: [path.join(app, 'worker.mjs')],
    outfile: path.join(app, 'bundled.mjs'),
    bundle: true,
    format: 'esm',
    conditions: ['workerd', 'worker', 'browser'],
    external: ['node:*'],
  });
  const config = `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (services = [(name = "main", worker = (
      modules = [(name = "worker", esModule = embed "bundled.mjs")],
      compatibilityDate = "${compatibilityDate}",
      compatibilityFlags = ["nodejs_compat"],
    ))]);`;
  fs.writeFileSync(path.join(app, 'config.capnp'), config);
  return /an upload .*/.exec(output([tool('workerd/bin/workerd'), 'test'], 'config.capnp'))[0];
}

const ARM_GLIBC = '/usr/aarch64-linux-gnu';

/** What starts Node 20 for arm64. Debian 13 has that version, and Debian 12 does not. */
function armNode() {
  const root = debianForArm('trixie', 'nodejs');
  // The default processor authenticates pointers, which makes Debian's programs many times slower.
  return [
    'qemu-aarch64-static',
    '-cpu',
    'neoverse-n1',
    '-L',
    root,
    path.join(root, 'usr/bin/node'),
  ];
}

/** Calls `use` with the folder of Node for Windows, and the settings under which wine runs it. */
function inWine(use) {
  const folder = condaNode('20.20.0', 'win-64');
  const settings = {
    WINEPREFIX: path.join(scratch, 'wine'),
    WINEPATH: `Z:${folder}`,
    WINEDEBUG: '-all',
    WINEDLLOVERRIDES: 'mscoree,mshtml=',
  };
  const options = { env: { ...cleanEnvironment, ...settings }, stdio: 'ignore' };
  run('wine', ['winecfg', '-v', 'win10'], options);
  try {
    return use(folder, settings);
  } finally {
    attempt('wineserver', ['--wait'], options);
  }
}

runChecks('runtimes', {
  'Node 20, oldest': onThisSystem(tool('node20-oldest/bin/node')),
  ...Object.fromEntries(
    ['20.20.2', '22.22.3', '24.16.0', '26.10.0'].map((version) => [
      `Node ${version}`,
      () => check(linux('x64', 'glibc'), [path.join(condaNode(version), 'bin/node')]),
    ]),
  ),
  Bun: onThisSystem(tool('bun-glibc/bin/bun')),
  Deno: onThisSystem(tool('deno/deno'), 'run', '--allow-env', '--allow-read', '--allow-ffi'),
  'Deno, allowed nothing but to read'() {
    const deno = [tool('deno/deno'), 'run', '--allow-read', '--no-prompt'];
    assert.equal(JSON.parse(output(deno, 'imported.mjs')).name, 'typescript');
  },
  'workerd, compatible with 2024-09-23': () => inWorkerd('2024-09-23'),
  'workerd, compatible with 2026-06-01': () => inWorkerd('2026-06-01'),
  'musl x64'() {
    const settings = muslSettings(
      'x86_64-linux-musl',
      '/usr/lib/x86_64-linux-gnu',
      'ld-linux-x86-64.so.2',
    );
    return check(linux('x64', 'musl'), [tool('bun-musl/bin/bun')], settings);
  },
  'glibc arm64 under qemu': () => check(linux('arm64', 'glibc'), armNode()),
  'musl arm64 under qemu'() {
    const settings = muslSettings(
      'aarch64-linux-musl',
      `${ARM_GLIBC}/lib`,
      'ld-linux-aarch64.so.1',
    );
    const guest = Object.entries(settings).flatMap((setting) => ['-E', setting.join('=')]);
    const qemu = ['qemu-aarch64-static', '-L', debianForArm('bookworm', 'musl'), ...guest];
    return check(linux('arm64', 'musl'), [...qemu, tool('bun-musl-arm64/bin/bun')]);
  },
  'Windows under wine': () =>
    inWine((folder, settings) => {
      // Electron and single executables are hosts with other names than node.exe.
      const host = path.join(scratch, 'renamed.exe');
      fs.copyFileSync(path.join(folder, 'node.exe'), host);
      return check('win32-x64/multidict-native.node', ['wine', host], settings);
    }),
  "npm start and npm test in Windows' own shell": () =>
    inWine((folder, settings) => {
      const cli = path.join(folder, 'node_modules/npm/bin/npm-cli.js');
      const prefix = `--prefix=Z:${copyCheckout('npm')}`;
      const npm = ['wine', path.join(folder, 'node.exe'), cli, prefix, '--no-update-notifier'];
      assert.match(output(npm, 'start', settings), /^engine: native$/m);
      // Wine cannot run this version of Jest any further.
      assert.match(output([...npm, 'test', '--'], '--version', settings), /^30\.\d+\.\d+$/m);
    }),
  'Jest on Windows': () =>
    inWine((folder, settings) =>
      runJest('wine', ['wine', path.join(folder, 'node.exe')], {
        ...cleanEnvironment,
        ...settings,
      }),
    ),
  'Jest on arm64'() {
    const node = path.join(scratch, 'node-arm64');
    const words = armNode()
      .map((word) => `'${word}'`)
      .join(' ');
    fs.writeFileSync(node, `#!/bin/sh\nexec ${words} "$@"\n`, { mode: 0o755 });
    return runJest('qemu', [node], { ...cleanEnvironment, EMULATED_NODE: node });
  },
});
