// Joins the modules that tsc emits, twice:
//
//   dist/*.js            CommonJS, the one copy that Node runs; dist/*.mjs re-export it
//   dist/bundler/*.mjs   ES modules with no `require` left, so they survive any output format
//
// Either build must work whichever tool picks it; scripts/deployment/ checks that.
// Both load dist/codecs.js, which is @exodus/bytes as CommonJS, on first use of a legacy encoding.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { posix, resolve } from 'node:path';

import commonjs from '@rollup/plugin-commonjs';
import json from '@rollup/plugin-json';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { minify } from 'terser';

const require = createRequire(import.meta.url);
const { dependencies } = require('./package.json');
const { ENTRY_FOLDERS } = require('./scripts/lib/entries');

const modules = resolve('.cache/modules');
const sourceOf = (entry) => posix.join(ENTRY_FOLDERS[entry], 'index.js');
const input = Object.fromEntries(
  Object.keys(ENTRY_FOLDERS).map((entry) => [entry, resolve(modules, sourceOf(entry))]),
);

/** Each file that Node loads costs start-up time, so all that the main entry needs is one chunk. */
function mainChunk(id, { getModuleInfo }) {
  const isNeeded = (module) =>
    getModuleInfo(module).importers.some((by) => by === input.index || isNeeded(by));
  return isNeeded(id) ? 'shared' : undefined;
}

/**
 * Node decodes and scans every byte at each start, ASCII several times faster than the rest. So the
 * comments go, which the types still have; names and lines stay, for the sake of stack traces.
 */
const lean = {
  name: 'lean',
  async renderChunk(source) {
    const format = { beautify: true, indent_level: 1, comments: /^!/, ascii_only: true };
    return (await minify(source, { compress: false, mangle: false, ecma: 2020, format })).code;
  },
};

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

/** The built-in modules that the package uses. */
const NEEDED = Array.from(
  readFileSync('lib/support/builtins.ts', 'utf8').matchAll(/require\('node:(.+?)'\)/g),
  ([, name]) => name,
);

/** Stand-ins for lib/support/builtins.ts, between which `imports` in package.json chooses. */
const BUILTINS = {
  // Before 20.16, Node gives an ES module its built-ins only by `import`.
  'builtins.mjs': [
    ...NEEDED.map((name, at) => `import * as m${at} from 'node:${name}';`),
    `const modules = { ${NEEDED.map((name, at) => `'${name}': m${at}`).join(', ')} };`,
    'export const builtin = (name) => modules[name];\n',
  ].join('\n'),
  // A worker that imports a module which its compatibility date lacks does not start.
  'builtins-worker.mjs': [
    'export function builtin(name) {',
    '  const found = process.getBuiltinModule(`node:${name}`);',
    '  if (found) return found;',
    '  throw new Error(`this host has no node:${name}`);',
    '}\n',
  ].join('\n'),
};

/** Swaps the search for the binary, and the way to Node's own modules. */
const forBundlers = {
  name: 'for-bundlers',
  resolveId: (source) =>
    ({
      './installed': resolve(modules, 'engine/loader/bundled.js'),
      './codecs': resolve('dist/codecs.js'),
    })[source] ?? (source.endsWith('/builtins') ? { id: '#builtins', external: true } : null),
  // A file tracer may start from the entry that the `module` condition gives, as Nitro's does, but
  // Node then loads the other one. This function is never called, so bundlers drop it; a tracer
  // finds the path in it, and deploys Node's entry with all that it needs.
  outro: ({ name }) =>
    name in input ? `function entryForNode() {\n  return __dirname + '/../${name}.mjs';\n}` : '',
  generateBundle() {
    for (const [fileName, source] of Object.entries(BUILTINS)) {
      this.emitFile({ type: 'asset', fileName, source });
    }
  },
};

/**
 * @exodus/bytes imports `isAscii` from node:buffer. As a `require`, that would throw wherever a
 * bundler puts dist/codecs.js into an ES module. The loop serves Node before 20.16.
 */
const withoutRequire = {
  name: 'without-require',
  resolveId: (source) => (source === 'node:buffer' ? '\0is-ascii' : null),
  load: (id) =>
    id === '\0is-ascii'
      ? `export const isAscii = process.getBuiltinModule?.('node:buffer')?.isAscii ?? ((bytes) => {
          for (let at = 0; at < bytes.length; at++) if (bytes[at] > 0x7f) return false;
          return true;
        });`
      : null,
};

const codecsLicence = {
  name: 'codecs-licence',
  generateBundle() {
    const source = readFileSync('node_modules/@exodus/bytes/LICENSE');
    this.emitFile({ type: 'asset', fileName: 'LICENSE.exodus-bytes', source });
  },
};

export default [
  {
    input: { codecs: resolve(modules, 'core/encoding/codecs.js') },
    plugins: [
      withoutRequire,
      nodeResolve({ exportConditions: ['node'] }),
      commonjs(),
      json(),
      lean,
      codecsLicence,
    ],
    output: {
      dir: 'dist',
      format: 'cjs',
      generatedCode: { preset: 'es2015', symbols: false },
      // Bundlers keep a comment that starts so.
      banner:
        '/*! @exodus/bytes: MIT licence, copyright Exodus Movement; see LICENSE.exodus-bytes */',
    },
  },
  {
    input,
    external: [/^node:/, ...Object.keys(dependencies)],
    plugins: [nodeResolve(), lean, moduleWrappers],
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
    plugins: [
      forBundlers,
      nodeResolve(),
      commonjs({ transformMixedEsModules: true, strictRequires: true }),
    ],
    output: {
      dir: 'dist/bundler',
      // A file for each module, of which a bundler leaves out those that are not used.
      preserveModules: true,
      preserveModulesRoot: modules,
      entryFileNames: '[name].mjs',
    },
  },
];
