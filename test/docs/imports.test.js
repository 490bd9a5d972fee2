// The layers that CONTRIBUTING.md describes.
const fs = require('node:fs');
const path = require('node:path');
const ts = require('typescript');

const lib = path.resolve(__dirname, '../../lib');

/** The other folders that each may import from. */
const BELOW = {
  engine: [],
  core: ['engine'],
  grouped: ['core', 'engine'],
  headers: ['core', 'engine'],
  query: ['grouped', 'core', 'engine'],
  'index.ts': ['headers', 'query', 'grouped', 'core', 'engine'],
  forms: ['headers', 'query', 'core', 'engine'],
  pesto: ['grouped', 'core', 'engine'],
  werkzeug: ['query', 'grouped', 'core', 'engine'],
  collections: ['werkzeug', 'grouped', 'core', 'engine'],
};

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
const folderOf = (file) => file.split('/')[0];

test('imports point one way', () => {
  const allowed = (file, imported) =>
    [folderOf(file), ...BELOW[folderOf(file)]].includes(folderOf(imported));
  const upwards = files.flatMap((file) =>
    graph
      .get(file)
      .filter((imported) => !allowed(file, imported))
      .map((imported) => `${file} imports ${imported}`),
  );
  expect(graph.get('index.ts')).toContain('core/multidict.ts');
  expect(upwards).toEqual([]);
});

test('no file imports itself, however indirectly', () => {
  const inCycle = (file) => {
    const reached = new Set(graph.get(file));
    for (const next of reached) for (const further of graph.get(next)) reached.add(further);
    return reached.has(file);
  };
  expect(files.filter(inCycle)).toEqual([]);
});
