// Installs the package as users do, outside the checkout and with no compiler, and works with it.
//
// usage: npm run test:packaging [-- PART_OF_A_NAME ...]
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');

const {
  cleanEnvironment: env,
  expectBackend,
  NATIVE,
  npmInstall,
  pack,
  runChecks,
  scratchFolder,
  userProject,
} = require('../lib/checks');
const { checkLinks } = require('../lib/links');
const { prebuildName } = require('../lib/loader');
const { binOf, ensureInstalled, inRoot, npm, root, run } = require('../lib/project');
const { TARGETS } = require('../lib/targets');

const tools = path.join(__dirname, 'tools');
ensureInstalled(tools);

const scratch = scratchFolder('packaging');
const node = (cwd, ...args) => run(process.execPath, args, { cwd, env });
const newFolder = () => fs.mkdtempSync(path.join(scratch, 'case-'));

const { tarball, ...packed } = pack(scratch);

/** A user's project, into which `install` puts the package. */
function project(install) {
  const cwd = userProject(scratch);
  install(cwd);
  return cwd;
}

const installed = (...args) => project((cwd) => npmInstall(cwd, ...args));
const app = installed(tarball);

/** A copy of the project, with a change made to its `prebuilds` folder. */
const withPrebuilds = (change) =>
  project((cwd) => {
    fs.cpSync(path.join(app, 'node_modules'), path.join(cwd, 'node_modules'), { recursive: true });
    change(path.join(cwd, 'node_modules/multidict-native/prebuilds', prebuildName()));
  });

/** A repository of the checkout as it stands, uncommitted changes included. */
function repository() {
  const cwd = newFolder();
  for (const name of run('git', ['ls-files', '-zco', '--exclude-standard']).split('\0')) {
    if (name && fs.existsSync(inRoot(name))) fs.cpSync(inRoot(name), path.join(cwd, name));
  }
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
  for (const args of [
    ['init'],
    ['add', '.'],
    ['commit', '--no-gpg-sign', '--no-verify', '-m', 'test'],
  ]) {
    run('git', [...identity, ...args], { cwd });
  }
  return `git+${pathToFileURL(cwd)}`;
}

const expectEngine = (reason, cwd, args, settings) =>
  expectBackend(reason, cwd, [process.execPath, ...args], settings);

function expectInBothSystems(reason, cwd, flags = [], settings = {}) {
  for (const program of ['required.js', 'imported.mjs']) {
    expectEngine(reason, cwd, [...flags, program], settings);
  }
}

function compileTypes(module, moduleResolution, files) {
  for (const file of files)
    fs.copyFileSync(path.join(__dirname, 'app/typed.ts'), path.join(app, file));
  const types = { types: ['node'], typeRoots: [inRoot('node_modules/@types')] };
  const language = { target: 'es2022', lib: ['es2022'], strict: true, noEmit: true };
  const compilerOptions = { module, moduleResolution, ...language, ...types };
  fs.writeFileSync(path.join(app, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
  node(app, binOf('typescript', 'tsc'));
}

runChecks('packaging', {
  'the tarball holds the binaries and only what users need'() {
    const files = packed.files.map((file) => file.path);
    const needed =
      /^(dist\/.*\.(m?js|d\.m?ts|exodus-bytes)|prebuilds\/.*\.(node|json)|docs\/.*\.(md|svg)|examples\/.*\.m?[jt]s|package\.json|LICENSE|[A-Z]+\.md)$/;
    assert.deepEqual(
      files.filter((name) => !needed.test(name)),
      [],
    );
    assert.deepEqual(
      Object.keys(TARGETS).filter((name) => !files.includes(`prebuilds/${name}`)),
      [],
    );
    const { packages } = require(path.join(app, 'package-lock.json'));
    assert.deepEqual(
      Object.keys(packages).filter((name) => packages[name].hasInstallScript),
      [],
    );
    return `${files.length} files, ${Math.round(packed.size / 1000)} kB`;
  },
  'every link of the manual leads to a file and a heading in the tarball'() {
    const { checked, broken } = checkLinks(path.join(app, 'node_modules/multidict-native'));
    assert.deepEqual(broken, []);
    assert.ok(checked > 0, 'found no link');
    return `${checked} links`;
  },
  publint: () => void node(root, binOf('publint', 'publint', tools), 'run', tarball, '--strict'),
  attw: () => void node(root, binOf('@arethetypeswrong/cli', 'attw', tools), tarball),

  'install from the tarball': () => expectInBothSystems(NATIVE, app),
  'install again by npm ci'() {
    npm(['ci', '--prefer-offline', '--no-audit'], { cwd: app, env });
    expectInBothSystems(NATIVE, app);
  },
  'install with --ignore-scripts': () =>
    expectInBothSystems(NATIVE, installed('--ignore-scripts', tarball)),
  'install from a git URL': () => expectInBothSystems(NATIVE, installed(repository())),
  'install with pnpm'() {
    const add = [binOf('pnpm', 'pnpm', tools), 'add', tarball, '--store-dir', newFolder()];
    expectInBothSystems(
      NATIVE,
      project((cwd) => node(cwd, ...add)),
    );
  },

  'import and require give the same objects': () => expectEngine(NATIVE, app, ['both.mjs']),
  'worker threads': () => expectEngine(NATIVE, app, ['workers.js']),
  "a user's Jest": () => void node(app, binOf('jest'), '--cacheDirectory', newFolder(), '-i'),

  'fallback under --no-addons': () =>
    expectInBothSystems(/addons is disabled/, app, ['--no-addons']),
  'fallback under MULTIDICT_NO_EXTENSIONS': () =>
    expectInBothSystems(/MULTIDICT_NO_EXTENSIONS/, app, [], { MULTIDICT_NO_EXTENSIONS: '1' }),
  'fallback from a corrupt binary': () =>
    expectInBothSystems(
      /is damaged/,
      withPrebuilds((file) => fs.truncateSync(file, 5000)),
    ),
  'fallback with no binary for this system': () =>
    expectInBothSystems(
      /there is no binary for/,
      withPrebuilds((file) => fs.rmSync(path.dirname(file), { recursive: true })),
    ),

  'strict TypeScript under node16': () => compileTypes('node16', 'node16', ['a.cts', 'b.mts']),
  'strict TypeScript under bundler': () => compileTypes('esnext', 'bundler', ['c.ts']),
});
