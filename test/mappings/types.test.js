const path = require('node:path');
const ts = require('typescript');
const { compilerOptions } = require('../../tsconfig.json');

test('the types infer values, and refuse changes to the immutable classes', () => {
  const paths = { 'multidict-native': ['./lib'], 'multidict-native/*': ['./lib/*'] };
  const root = path.join(__dirname, '../..');
  const config = {
    compilerOptions: { ...compilerOptions, paths, rootDir: '.' },
    files: [path.join(__dirname, 'types.fixture.ts')],
  };
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const program = ts.createProgram(fileNames, options);
  const faults = program.getSemanticDiagnostics(program.getSourceFile(fileNames[0]));
  expect(ts.formatDiagnostics(faults, ts.createCompilerHost(options))).toBe('');
});
