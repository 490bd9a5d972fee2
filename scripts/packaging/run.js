// Installs the package as users do, outside the checkout and with no compiler, and works with it.
//
// usage: npm run test:packaging [-- PART_OF_A_NAME ...]
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { promisify } = require('node:util');

const {
  cleanEnvironment: env,
  npmInstall,
  pack,
  runChecks,
  scratchFolder,
  userProject,
} = require('../lib/checks');
const { prebuildName } = require('../lib/loader');
const { attempt, binOf, ensureInstalled, inRoot, npm, root, run } = require('../lib/project');
const { TARGETS } = require('../lib/targets');

const tools = path.join(__dirname, 'tools');
ensureInstalled(tools);
const tool = createRequire(path.join(tools, 'package.json'));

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

const NATIVE = undefined;

/** Runs a program of app/, which must print only its backend: the addon, or else this reason. */
function expectEngine(reason, cwd, args, settings) {
  const options = { cwd, env: { ...env, ...settings } };
  const { ok, stdout, stderr, output } = attempt(process.execPath, args, options);
  assert.ok(ok && stderr === '', output);
  const backend = JSON.parse(stdout);
  if (reason === NATIVE) return assert.deepEqual(backend, { name: 'native' });
  assert.equal(backend.name, 'typescript');
  assert.match(backend.reason, reason);
}

function expectInBothSystems(reason, cwd, flags = [], settings = {}) {
  for (const program of ['required.js', 'imported.mjs']) {
    expectEngine(reason, cwd, [...flags, program], settings);
  }
}

/** Bundles a program with esbuild, and returns the bundle's path. */
function esbuild(program, format, options) {
  const outfile = path.join(app, format === 'esm' ? 'bundle.mjs' : 'bundle.js');
  const settings = { bundle: true, platform: 'node', logLevel: 'silent', format, outfile };
  const entryPoints = [path.join(app, program)];
  assert.deepEqual(
    tool('esbuild').buildSync({ entryPoints, ...settings, ...options }).warnings,
    [],
  );
  return outfile;
}

async function webpack(program, options) {
  const output = { path: app, filename: 'bundle.js' };
  const settings = { mode: 'production', target: 'node', context: app, entry: `./${program}` };
  const stats = await promisify(tool('webpack'))({ ...settings, output, ...options });
  assert.ok(!stats.hasErrors() && !stats.hasWarnings(), stats.toString());
  return path.join(app, output.filename);
}

/** Runs a bundle in a folder from which no package can be reached. */
function expectMoved(reason, bundle, settings) {
  const cwd = newFolder();
  fs.renameSync(bundle, path.join(cwd, path.basename(bundle)));
  expectEngine(reason, cwd, [path.basename(bundle)], settings);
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

const BUNDLED = /was bundled/;

runChecks('packaging', {
  'the tarball holds the binaries and only what users need'() {
    const files = packed.files.map((file) => file.path);
    const needed =
      /^(dist\/.*\.(m?js|d\.m?ts|exodus-bytes)|prebuilds\/.*\.(node|json)|package\.json|LICENSE|README\.md)$/;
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

  'bundled by esbuild as CommonJS': () => expectMoved(BUNDLED, esbuild('required.js', 'cjs')),
  'bundled by esbuild as ESM': () => expectMoved(BUNDLED, esbuild('imported.mjs', 'esm')),
  'bundled by esbuild, minified': () =>
    expectMoved(BUNDLED, esbuild('imported.mjs', 'cjs', { minify: true })),
  'bundled by esbuild without the module condition': () =>
    expectMoved(/there is no binary/, esbuild('imported.mjs', 'cjs', { conditions: [] })),
  'bundled by webpack from CommonJS': async () =>
    expectMoved(BUNDLED, await webpack('required.js')),
  'bundled by webpack from ESM': async () => expectMoved(BUNDLED, await webpack('imported.mjs')),
  'bundled, keeping the addon by MULTIDICT_ADDON_PATH'() {
    const MULTIDICT_ADDON_PATH = path.join(app, 'node_modules/multidict-native/prebuilds');
    expectMoved(NATIVE, esbuild('imported.mjs', 'esm'), { MULTIDICT_ADDON_PATH });
  },
  async 'bundled, keeping the addon by leaving the package external'() {
    expectEngine(NATIVE, app, [esbuild('imported.mjs', 'esm', { external: ['multidict-native'] })]);
    const externals = { externals: [/^multidict-native(\/|$)/], externalsType: 'commonjs' };
    expectEngine(NATIVE, app, [await webpack('required.js', externals)]);
  },

  'strict TypeScript under node16': () => compileTypes('node16', 'node16', ['a.cts', 'b.mts']),
  'strict TypeScript under bundler': () => compileTypes('esnext', 'bundler', ['c.ts']),
});
