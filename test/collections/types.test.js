const path = require('node:path');
const ts = require('typescript');

test('the types infer and refuse what the fixture says', () => {
  const root = path.resolve(__dirname, '../..');
  const { compilerOptions } = require('../../tsconfig.json');
  const { options } = ts.convertCompilerOptionsFromJson({ ...compilerOptions, rootDir: '.' }, root);
  const fixture = path.join(__dirname, 'types.fixture.ts');
  const program = ts.createProgram([fixture], options);
  const source = program.getSourceFile(fixture);
  const faults = [
    ...program.getSyntacticDiagnostics(source),
    ...program.getSemanticDiagnostics(source),
  ].map(({ start, messageText }) => {
    const { line } = source.getLineAndCharacterOfPosition(start);
    return `line ${line + 1}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
  });
  expect(faults).toEqual([]);
});
