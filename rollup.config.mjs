// Joins the modules that tsc emits. Each file that Node loads costs start-up time, so everything
// the main entry needs goes into one chunk, which the other entries share.
import { existsSync } from 'node:fs';

const modules = '.cache/modules';
const entries = ['forms', 'werkzeug', 'pesto', 'collections'].filter((name) =>
  existsSync(`${modules}/${name}/index.js`),
);

export default {
  input: {
    index: `${modules}/index.js`,
    ...Object.fromEntries(entries.map((name) => [name, `${modules}/${name}/index.js`])),
  },
  external: (id) => id.startsWith('node:') || id.startsWith('@'),
  plugins: [
    {
      name: 'directory-imports',
      async resolveId(source, importer) {
        if (importer === undefined || !source.startsWith('.')) return null;
        const { dirname, resolve } = await import('node:path');
        const base = resolve(dirname(importer), source);
        return existsSync(`${base}.js`) ? `${base}.js` : resolve(base, 'index.js');
      },
    },
  ],
  output: {
    dir: 'dist',
    format: 'cjs',
    generatedCode: { preset: 'es2015', symbols: false },
    chunkFileNames: '[name].js',
    manualChunks: (id) =>
      /modules[\\/](engine|core|headers|query|grouped)[\\/]/.test(id) ? 'shared' : undefined,
  },
};
