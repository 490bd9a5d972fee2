// Takes the packed tarball through each bundler and tracer. Every output is run away from the
// project, must do the jobs of app/jobs.js, and must report the engine that the manual says.
//
// usage: npm run test:deploy [-- PART_OF_A_NAME ...]
// needs: x86-64 Linux for the checks of Bun and Deno
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const { promisify } = require('node:util');

const { cleanEnvironment: env, expectBackend, NATIVE, runChecks } = require('../lib/checks');
const { attempt, binOf, ensureInstalled, run } = require('../lib/project');
const {
  documentedEngine,
  installedProject,
  newFolder,
  settingsFor,
  withoutProject,
} = require('./project');

const tools = path.join(__dirname, 'tools');
ensureInstalled(tools);
const tool = createRequire(path.join(tools, 'package.json'));
const BUN = path.join(tools, 'node_modules/@oven/bun-linux-x64/bin/bun');
const DENO = path.join(tools, 'node_modules/@deno/linux-x64-glibc/deno');
Object.assign(env, { DO_NOT_TRACK: '1', DENO_NO_UPDATE_CHECK: '1', DENO_DIR: newFolder() });

const app = installedProject();
const NAME = 'multidict-native';
const ENTRIES = Object.keys(require('../../package.json').exports).map((to) => NAME + to.slice(1));
const [IMPORT, REQUIRE, BOTH] = ['by-import.mjs', 'by-require.js', 'by-both.mjs'];

// Each tool writes into a new folder, and returns the command that runs its output.

function esbuild(program, format, options) {
  const outfile = path.join(newFolder(), format === 'esm' ? 'out.mjs' : 'out.js');
  const settings = { bundle: true, platform: 'node', logLevel: 'silent', format, outfile };
  const entryPoints = [path.join(app, program)];
  const { warnings } = tool('esbuild').buildSync({ entryPoints, ...settings, ...options });
  assert.deepEqual(warnings, []);
  return [process.execPath, outfile];
}

async function webpack(program, options) {
  const output = { path: newFolder(), filename: 'out.js' };
  const settings = { mode: 'production', target: 'node', context: app, entry: `./${program}` };
  const stats = await promisify(tool('webpack'))({ ...settings, output, ...options });
  assert.ok(!stats.hasErrors() && !stats.hasWarnings(), stats.toString());
  return [process.execPath, path.join(output.path, output.filename)];
}

async function vite(program, ssr) {
  const outDir = newFolder();
  const build = { ssr: program, outDir, rollupOptions: { output: { entryFileNames: 'out.mjs' } } };
  await tool('vite').build({ root: app, configFile: false, logLevel: 'error', build, ssr });
  return [process.execPath, path.join(outDir, 'out.mjs')];
}

function ncc(program, ...flags) {
  const out = newFolder();
  const build = [binOf('@vercel/ncc', 'ncc', tools), 'build', program, '--no-cache', '-o', out];
  run(process.execPath, [...build, ...flags], { cwd: app, env });
  return [process.execPath, path.join(out, `index${path.extname(program)}`)];
}

async function nft(program, options) {
  const out = newFolder();
  const entries = [path.join(app, program)];
  const { fileList } = await tool('@vercel/nft').nodeFileTrace(entries, { base: app, ...options });
  for (const name of fileList) fs.cpSync(path.join(app, name), path.join(out, name));
  return [process.execPath, path.join(out, program)];
}

function bun(target, ...flags) {
  const outfile = path.join(newFolder(), target === 'executable' ? 'out' : 'out.mjs');
  const mode = target === 'executable' ? '--compile' : `--target=${target}`;
  run(BUN, ['build', IMPORT, mode, '--outfile', outfile, ...flags], { cwd: app, env });
  return { executable: [outfile], bun: [BUN, outfile], node: [process.execPath, outfile] }[target];
}

const folderOf = (command) => path.dirname(command.at(-1));

/** Runs an output where the project is absent. */
const expectDeployed = (reason, command, settings) =>
  withoutProject(app, () =>
    expectBackend(reason, folderOf(command), command, { ...settingsFor(reason), ...settings }),
  );

/** A check that a tool's output runs on the engine that the manual gives as its default. */
const byDefault = (name, build) => async () =>
  expectDeployed(documentedEngine(name), await build());

/** A check that the addon runs when the package is external, and installed next to the output. */
const external = (build) => async () => {
  const command = await build();
  const installed = path.join(folderOf(command), 'node_modules');
  fs.cpSync(path.join(app, 'node_modules'), installed, { recursive: true });
  await expectDeployed(NATIVE, command);
};

/** A check that the addon runs when MULTIDICT_ADDON_PATH names a copy of `prebuilds`. */
const withCopiedBinaries = (build) => async () => {
  const command = await build();
  const copy = path.join(folderOf(command), 'copy');
  fs.cpSync(path.join(app, 'node_modules', NAME, 'prebuilds'), copy, { recursive: true });
  await expectDeployed(NATIVE, command, { MULTIDICT_ADDON_PATH: 'copy' });
};

/** Bun puts the project's path into its output, so this also runs it where that path exists. */
const sameEverywhere = (target) => async () => {
  const command = bun(target);
  expectBackend(documentedEngine('`bun build`'), app, command);
  await expectDeployed(documentedEngine('`bun build`'), command);
};

const deno = (...permissions) => [
  DENO,
  'run',
  '--no-prompt',
  ...permissions.map((name) => `--allow-${name}`),
  IMPORT,
];

// With conditions of its own, esbuild leaves out `module`, and so takes the CommonJS build.
const PRODUCTION = { conditions: ['production'] };

runChecks('deployment', {
  ...Object.fromEntries(
    [
      ['as CommonJS', REQUIRE, 'cjs'],
      ['as CommonJS, minified', BOTH, 'cjs', { minify: true }],
      ['as ESM', BOTH, 'esm'],
      ['as CommonJS, with conditions', REQUIRE, 'cjs', PRODUCTION],
      ['as ESM, with conditions', BOTH, 'esm', PRODUCTION],
      ['as ESM, with conditions, minified', IMPORT, 'esm', { ...PRODUCTION, minify: true }],
    ].map(([title, ...args]) => [`esbuild ${title}`, byDefault('esbuild', () => esbuild(...args))]),
  ),
  'esbuild, external': external(() => esbuild(IMPORT, 'esm', { external: [NAME] })),
  'esbuild, with copied binaries': withCopiedBinaries(() => esbuild(IMPORT, 'esm')),
  'esbuild with conditions, with copied binaries': withCopiedBinaries(() =>
    esbuild(IMPORT, 'esm', PRODUCTION),
  ),

  'webpack from CommonJS': byDefault('webpack', () => webpack(REQUIRE)),
  'webpack from ESM': byDefault('webpack', () => webpack(BOTH)),
  'webpack without the module condition': byDefault('webpack', () =>
    webpack(BOTH, { resolve: { conditionNames: ['node', 'import', 'require'] } }),
  ),
  'webpack, external': external(() =>
    webpack(REQUIRE, { externals: [/^multidict-native(\/|$)/], externalsType: 'commonjs' }),
  ),

  async 'Vite SSR'() {
    assert.equal(documentedEngine('Vite SSR'), NATIVE);
    await external(() => vite(IMPORT))();
  },
  'Vite SSR with noExternal': byDefault('Vite SSR with `ssr.noExternal`', () =>
    vite(BOTH, { noExternal: true }),
  ),
  'Vite SSR with noExternal, external': external(() =>
    vite(IMPORT, { noExternal: true, external: [NAME] }),
  ),

  'ncc from CommonJS': byDefault('ncc', () => ncc(REQUIRE)),
  'ncc from ESM': byDefault('ncc', () => ncc(BOTH)),
  'ncc, external': external(() => ncc(REQUIRE, ...ENTRIES.flatMap((name) => ['--external', name]))),
  'ncc, with copied binaries': withCopiedBinaries(() => ncc(IMPORT)),

  'nft from CommonJS': byDefault('@vercel/nft', () => nft(REQUIRE)),
  'nft from ESM': byDefault('@vercel/nft', () => nft(IMPORT)),
  'nft from CommonJS, with a condition that Node lacks': byDefault('@vercel/nft', () =>
    nft(REQUIRE, { conditions: ['node', 'module'] }),
  ),
  'nft from ESM, with a condition that Node lacks': byDefault('@vercel/nft', () =>
    nft(IMPORT, { conditions: ['node', 'module'] }),
  ),
  async 'nft, told to ignore the binaries'() {
    const build = () => nft(IMPORT, { ignore: (name) => name.includes('prebuilds') });
    await expectDeployed(/prebuilds was not deployed.*MULTIDICT_ADDON_PATH/, await build());
    await withCopiedBinaries(build)();
  },

  'bun build for Node': sameEverywhere('node'),
  'bun build for Bun': sameEverywhere('bun'),
  'bun build --compile': sameEverywhere('executable'),
  'bun build, external': external(() => bun('bun', '--external', NAME)),
  'bun build --compile, with copied binaries': withCopiedBinaries(() => bun('executable')),

  'Deno without --allow-env': () => expectBackend(NATIVE, app, deno('read', 'write', 'net', 'ffi')),
  'Deno without --allow-ffi': () => expectBackend(/--allow-ffi/, app, deno('read', 'write', 'net')),
  'Deno without --allow-write'() {
    const [command, ...args] = deno('read', 'net', 'ffi');
    const { ok, output } = attempt(command, args, { cwd: app, env });
    assert.ok(!ok, 'a large upload was read without a file');
    assert.match(output, /no temporary file.*--allow-write/);
  },
});
