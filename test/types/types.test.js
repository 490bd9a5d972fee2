// The fixtures are compiled, never run. Each `@ts-expect-error` marks a line that must be refused.
const path = require('node:path');
const ts = require('typescript');
const { importPaths } = require('../../scripts/lib/entries');
const { compilerOptions } = require('../../tsconfig.json');

test.each([
  ['test/types', []],
  ['test/types/uploads.fixture.ts', ['dom']],
])('the types infer, and refuse, what %s says, with %j', (fixtures, more) => {
  const paths = Object.fromEntries(importPaths((folder) => [`./lib/${folder}`]));
  const config = {
    compilerOptions: {
      ...compilerOptions,
      paths,
      rootDir: '.',
      lib: [...compilerOptions.lib, ...more],
    },
    include: [fixtures],
  };
  const root = path.join(__dirname, '../..');
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const program = ts.createProgram(fileNames, options);
  const faults = fileNames
    .map((name) => program.getSourceFile(name))
    .flatMap((file) => [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
    ]);
  expect(fileNames.length).toBeGreaterThan(0);
  expect(ts.formatDiagnostics(faults, ts.createCompilerHost(options))).toBe('');
});
