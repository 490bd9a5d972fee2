// The layers that CONTRIBUTING.md describes.
const fs = require('node:fs');
const path = require('node:path');
const ts = require('typescript');

const lib = path.resolve(__dirname, '../../lib');

const BASE = ['core', 'encoding', 'engine', 'support'];
const HEADER_ROOMS = ['headers/wire', 'headers/saved', 'headers/adapters'];
const FORMS = ['forms', 'fields', 'headers', 'messages', 'workarounds', 'streams', ...BASE];

/** The other rooms that each may import from. A room is a folder, less the rooms within it. */
const BELOW = {
  support: [],
  engine: ['engine/loader', 'engine/fallback', 'support'],
  'engine/loader': ['engine', 'support'],
  'engine/fallback': ['engine'],
  encoding: ['engine', 'support'],
  core: BASE,
  grouped: BASE,
  fields: BASE,
  messages: ['engine', 'support'],
  workarounds: ['messages', 'engine', 'support'],
  streams: ['messages', 'workarounds', ...BASE],
  'headers/wire': ['fields', 'headers', ...BASE],
  'headers/saved': ['fields', 'headers/wire', 'headers', ...BASE],
  'headers/adapters': ['fields', 'headers', 'messages', 'workarounds', ...BASE],
  headers: ['fields', 'messages', 'workarounds', ...HEADER_ROOMS, ...BASE],
  query: ['grouped', ...BASE],
  'index.ts': ['fields', 'headers', 'query', 'grouped', ...BASE],
  aws: ['messages', 'workarounds', 'headers', 'query', ...BASE],
  lambda: [
    'aws',
    'messages',
    'workarounds',
    'fields',
    'headers',
    'headers/adapters',
    'query',
    ...BASE,
  ],
  // A request flows one way: no room of forms/ knows the one that comes after it.
  'forms/byte-streams': FORMS,
  'forms/body': ['forms/byte-streams', 'aws', ...FORMS],
  'forms/multipart': FORMS,
  'forms/files': ['forms/body', 'forms/multipart', ...FORMS],
  forms: ['forms/body', 'forms/multipart', 'forms/files', 'forms/byte-streams', 'query', ...FORMS],
  'forms/framework': ['forms/body', 'forms/files', 'query', ...FORMS],
  express: ['forms/framework', 'forms', 'messages', 'workarounds', 'support'],
  fastify: ['forms/framework', 'forms', 'messages', 'workarounds', 'core', 'support'],
  'proxy/transports': ['headers', 'messages', 'workarounds', 'streams', ...BASE],
  proxy: [
    'proxy/transports',
    'fields',
    'headers',
    'headers/adapters',
    'messages',
    'workarounds',
    'streams',
    ...BASE,
  ],
  pesto: ['grouped', ...BASE],
  werkzeug: ['aws', 'messages', 'workarounds', 'headers', 'query', 'grouped', ...BASE],
  collections: ['grouped', ...BASE],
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
const roomOf = (file) =>
  Object.keys(BELOW)
    .filter((room) => file === room || file.startsWith(`${room}/`))
    .sort()
    .at(-1);
const importersOf = (pattern) =>
  files.filter((file) => graph.get(file).some((imported) => pattern.test(imported)));

test('imports point one way', () => {
  const allowed = (file, imported) =>
    [roomOf(file), ...BELOW[roomOf(file)]].includes(roomOf(imported));
  const upwards = files.flatMap((file) =>
    graph
      .get(file)
      .filter((imported) => !allowed(file, imported))
      .map((imported) => `${file} imports ${imported}`),
  );
  expect(graph.get('index.ts')).toContain('core/multidict.ts');
  expect(upwards).toEqual([]);
});

test('one file chooses between the engines', () => {
  const outside = (file) => !/^engine\/(fallback|loader)\//.test(file);
  expect(importersOf(/^engine\/(fallback|loader)\//).filter(outside)).toEqual(['engine/index.ts']);
});

test('parsers and adapters work on fields, and know no container', () => {
  const users = importersOf(/^headers\/(index|header-map|orig-header-map)\.ts$/);
  expect(users).toContain('headers/parse-head.ts');
  expect(users.filter((file) => HEADER_ROOMS.includes(roomOf(file)))).toEqual([]);
});

test('no file imports itself, however indirectly', () => {
  const inCycle = (file) => {
    const reached = new Set(graph.get(file));
    for (const next of reached) for (const further of graph.get(next)) reached.add(further);
    return reached.has(file);
  };
  expect(files.filter(inCycle)).toEqual([]);
});
