// The layers that CONTRIBUTING.md describes.
const fs = require('node:fs');
const path = require('node:path');
const ts = require('typescript');

const lib = path.resolve(__dirname, '../../lib');

/**
 * From the lowest layer to the highest. A layer is a folder, less the folders within it that are
 * listed themselves, or a list of folders and files.
 */
const LAYERS = [
  'support',
  'engine',
  'messages',
  'workarounds',
  'encoding',
  'core',
  'grouped',
  'fields',
  'streams',
  [
    'headers/common',
    'headers/hop-by-hop.ts',
    'headers/name-set.ts',
    'headers/repeats.ts',
    'headers/syntax.ts',
  ],
  'headers/wire',
  'headers/saved',
  'headers/adapters',
  'headers',
  'query',
  'aws',
  'forms',
  'index.ts',
  'collections',
  'pesto',
  'werkzeug',
  'lambda',
  'express',
  'fastify',
  'proxy',
].map((layer) => [layer].flat());

const files = fs
  .readdirSync(lib, { recursive: true })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => name.replaceAll('\\', '/'));

function importsOf(file) {
  return ts
    .preProcessFile(fs.readFileSync(path.join(lib, file), 'utf8'))
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => path.posix.join(path.posix.dirname(file), fileName))
    .map((base) => (files.includes(`${base}.ts`) ? `${base}.ts` : `${base}/index.ts`));
}

const graph = new Map(files.map((file) => [file, importsOf(file)]));
const contains = (place, file) => file === place || file.startsWith(`${place}/`);
/** The index of a file's layer, or -1. A folder within another comes before it in the list. */
const layerOf = (file) => LAYERS.findIndex((layer) => layer.some((place) => contains(place, file)));
const imports = files.flatMap((file) => graph.get(file).map((imported) => [file, imported]));
const importersOf = (pattern) =>
  files.filter((file) => graph.get(file).some((imported) => pattern.test(imported)));

test('every file is in a layer, and everything listed has a file', () => {
  expect(files.filter((file) => layerOf(file) < 0)).toEqual([]);
  expect(LAYERS.flat().filter((place) => !files.some((file) => contains(place, file)))).toEqual([]);
});

test('a file imports only from its own layer or a lower one', () => {
  expect(imports).toContainEqual(['index.ts', 'core/multidict.ts']);
  expect(imports.filter(([file, imported]) => layerOf(imported) > layerOf(file))).toEqual([]);
});

test('no layer imports the main entry point or one above it', () => {
  const crossing = imports.filter(([file, imported]) => layerOf(imported) !== layerOf(file));
  expect(crossing.filter(([, imported]) => layerOf(imported) >= layerOf('index.ts'))).toEqual([]);
});

test('one file chooses between the engines', () => {
  const outside = (file) => !/^engine\/(fallback|loader)\//.test(file);
  expect(importersOf(/^engine\/(fallback|loader)\//).filter(outside)).toEqual(['engine/index.ts']);
});

test('no file imports itself, however indirectly', () => {
  const inCycle = (file) => {
    const reached = new Set(graph.get(file));
    for (const next of reached) for (const further of graph.get(next)) reached.add(further);
    return reached.has(file);
  };
  expect(files.filter(inCycle)).toEqual([]);
});
