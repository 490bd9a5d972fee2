// The upload examples compile under strict TypeScript, with each framework's own types.
const fs = require('node:fs');
const path = require('node:path');
const ts = require('typescript');

const root = path.resolve(__dirname, '../..');
const PAGES = ['README.md', 'docs/frameworks.md', 'docs/uploads.md'];
const PROGRAMS = ['express', 'fastify', 'form-server'].map((name) =>
  path.join(root, 'examples', `${name}.js`),
);

/** Each `ts` block, by the name of a module that it could be. */
const blocks = new Map(
  PAGES.flatMap((page) => {
    const text = fs.readFileSync(path.join(root, page), 'utf8').replaceAll('\r\n', '\n');
    return Array.from(text.matchAll(/^```ts\n([^]*?)^```/gm), ({ 1: code, index }) => [
      path.join(root, `${page}-line-${text.slice(0, index).split('\n').length}.mts`),
      code,
    ]);
  }),
);

test('the TypeScript blocks of the manual, and the programs in examples/, have no type error', () => {
  const options = {
    strict: true,
    allowJs: true,
    checkJs: true,
    noEmit: true,
    skipLibCheck: true,
    experimentalDecorators: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
    types: ['node'],
  };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (name) => blocks.get(path.resolve(name)) ?? readFile(name);
  const names = [...blocks.keys(), ...PROGRAMS];
  const program = ts.createProgram(names, options, host);
  const faults = names
    .map((name) => program.getSourceFile(name))
    .flatMap((file) => [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
    ]);
  expect(blocks.size).toBeGreaterThan(9);
  expect(ts.formatDiagnostics(faults, host)).toBe('');
}, 120_000);
