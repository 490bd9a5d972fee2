// Joins the modules that tsc emits, twice:
//
//   dist/*.js            CommonJS, the one copy that Node runs; dist/*.mjs re-export it
//   dist/bundler/*.mjs   ES modules with no `require` left, so they survive any output format
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';

import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';

const require = createRequire(import.meta.url);
const { dependencies, exports } = require('./package.json');

const modules = resolve('.cache/modules');
const sourceOf = (entry) => (entry === 'index' ? 'index.js' : `${entry}/index.js`);
const input = Object.fromEntries(
  Object.keys(exports)
    .filter((path) => path !== './package.json')
    .map((path) => path.slice(2) || 'index')
    .map((entry) => [entry, resolve(modules, sourceOf(entry))]),
);

/** Each file that Node loads costs start-up time, so all that the main entry needs is one chunk. */
function mainChunk(id, { getModuleInfo }) {
  const isNeeded = (module) =>
    getModuleInfo(module).importers.some((by) => by === input.index || isNeeded(by));
  return isNeeded(id) ? 'shared' : undefined;
}

/** Gives each entry an ES module, with types, that holds the very objects that `require` gives. */
const moduleWrappers = {
  name: 'module-wrappers',
  generateBundle(_, bundle) {
    const emit = (fileName, source) => this.emitFile({ type: 'asset', fileName, source });
    for (const { isEntry, name, exports } of Object.values(bundle)) {
      if (!isEntry) continue;
      const names = exports.map((exported) => `  ${exported},\n`).join('');
      emit(
        `${name}.mjs`,
        `import entry from './${name}.js';\n\nexport const {\n${names}} = entry;\n`,
      );
      emit(`${name}.d.mts`, `export * from './types/${sourceOf(name)}';\n`);
    }
  },
};

/** Swaps the search for the binary, and keeps the licence of the one dependency that is inlined. */
const forBundlers = {
  name: 'for-bundlers',
  resolveId: (source) =>
    source === './loader-installed' ? resolve(modules, 'engine/loader-bundled.js') : null,
  generateBundle() {
    const folder = dirname(require.resolve('@fastify/busboy/package.json'));
    const source = ['LICENSE', 'deps/dicer/LICENSE']
      .map((name) => readFileSync(resolve(folder, name)))
      .join('\n');
    this.emitFile({ type: 'asset', fileName: 'LICENSE.busboy', source });
  },
};

export default [
  {
    input,
    external: [/^node:/, ...Object.keys(dependencies)],
    plugins: [nodeResolve(), moduleWrappers],
    output: {
      dir: 'dist',
      format: 'cjs',
      generatedCode: { preset: 'es2015', symbols: false },
      chunkFileNames: '[name].js',
      manualChunks: mainChunk,
    },
  },
  {
    input,
    external: [/^node:/],
    plugins: [forBundlers, nodeResolve(), commonjs({ transformMixedEsModules: true })],
    output: {
      dir: 'dist/bundler',
      entryFileNames: '[name].mjs',
      chunkFileNames: '[name].mjs',
      manualChunks: mainChunk,
    },
  },
];
