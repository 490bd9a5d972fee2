// The layers that docs/architecture.md describes.
const fs = require('node:fs');
const path = require('node:path');
const ts = require('typescript');

const lib = path.resolve(__dirname, '../../lib');

/**
 * The six layers from the lowest to the highest, each with its parts in that order. A part is a
 * folder, less the folders within it that are listed themselves, or a list of folders and files.
 */
const TREE = {
  support: [''],
  engine: [''],
  core: ['encoding', '', 'grouped'],
  http: [
    'messages',
    'workarounds',
    ['changes.ts', 'text-pairs.ts', 'edit.ts'],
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
  ],
  server: ['workarounds', 'aws', 'forms', 'express', 'fastify', 'proxy', 'lambda'],
  ports: ['multi', 'werkzeug', 'pesto', 'collections'],
};

const PARTS = Object.entries(TREE)
  .flatMap(([layer, parts]) =>
    parts.map((part) => [part].flat().map((place) => path.posix.join(layer, place))),
  )
  .concat([['index.ts']]);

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
/** The index of a file's part, or -1. The innermost place that has the file counts. */
function partOf(file) {
  const [place] = PARTS.flat()
    .filter((one) => contains(one, file))
    .sort((a, b) => b.length - a.length);
  return PARTS.findIndex((part) => part.includes(place));
}
const imports = files.flatMap((file) => graph.get(file).map((imported) => [file, imported]));
const importersOf = (pattern) =>
  files.filter((file) => graph.get(file).some((imported) => pattern.test(imported)));

test('lib/ has the six layers and the main entry point, and nothing else', () => {
  expect(fs.readdirSync(lib).sort()).toEqual([...Object.keys(TREE), 'index.ts'].sort());
});

test('every file is in a part, and everything listed has a file', () => {
  expect(files.filter((file) => partOf(file) < 0)).toEqual([]);
  expect(PARTS.flat().filter((place) => !files.some((file) => contains(place, file)))).toEqual([]);
});

test('a file imports only from a lower layer, or from its own part or an earlier one', () => {
  expect(imports).toContainEqual(['index.ts', 'core/multidict.ts']);
  expect(imports.filter(([file, imported]) => partOf(imported) > partOf(file))).toEqual([]);
});

test('no other part imports a port, or an entry point for one kind of server', () => {
  const crossing = imports.filter(([file, imported]) => partOf(imported) !== partOf(file));
  const isLeaf = (file) =>
    partOf(file) >= partOf('server/express') && !contains('ports/multi', file);
  expect(crossing.filter(([, imported]) => isLeaf(imported))).toEqual([]);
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
