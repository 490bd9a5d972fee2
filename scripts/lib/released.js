// What each release promised, read from the history, and held against today's declarations.
const fs = require('node:fs');
const path = require('node:path');
const ts = require('typescript');

const { ENTRY_FOLDERS } = require('./entries');
const { binOf, inRoot, run } = require('./project');

/** The commits that count as released, oldest first. */
const RELEASES = ['8fefed4', 'cde2f7a', '18a393f', 'c675296', 'c4f4e28'];

const OPTIONS = {
  strict: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  lib: ['lib.es2023.d.ts', 'lib.esnext.disposable.d.ts'],
  types: ['node'],
  typeRoots: [inRoot('node_modules/@types')],
  skipLibCheck: true,
  noImplicitOverride: true,
  noEmit: true,
};

/** The folder of a release's declarations, which its own sources give. They are made once. */
function typesOf(commit) {
  const folder = inRoot('.cache/released', commit);
  const types = path.join(folder, 'dist/types');
  if (fs.existsSync(path.join(folder, 'done'))) return types;
  fs.mkdirSync(folder, { recursive: true });
  run('git', [
    'archive',
    '--output',
    path.join(folder, 'sources.tar'),
    commit,
    'lib',
    'tsconfig.json',
  ]);
  run('tar', ['-xf', 'sources.tar'], { cwd: folder });
  run(process.execPath, [binOf('typescript', 'tsc'), '--emitDeclarationOnly', '--noCheck'], {
    cwd: folder,
  });
  fs.writeFileSync(path.join(folder, 'done'), '');
  return types;
}

/** The declarations of an entry point. Up to c675296, each one's folder was at the top. */
function declarationsOf(types, entry) {
  const folder = fs.existsSync(path.join(types, entry)) ? entry : ENTRY_FOLDERS[entry];
  return path.join(types, folder, 'index.d.ts');
}

/** Compiles `files` against the declarations in `types`, and gives the program and its faults. */
function compile(files, types) {
  const paths = { 'multidict-native': [types] };
  for (const entry of Object.keys(ENTRY_FOLDERS))
    paths[`multidict-native/${entry}`] = [declarationsOf(types, entry)];
  const program = ts.createProgram(files, { ...OPTIONS, paths });
  const faults = files.flatMap((name) =>
    ts.getPreEmitDiagnostics(program, program.getSourceFile(name)),
  );
  const where = ({ file, start }) =>
    file
      ? `${path.basename(file.fileName)}:${file.getLineAndCharacterOfPosition(start).line + 1}`
      : '';
  return {
    program,
    faults: faults.map(
      (fault) => `${where(fault)} ${ts.flattenDiagnosticMessageText(fault.messageText, '\n')}`,
    ),
  };
}

/**
 * For every export, and every public or protected member of one, the fewest and the most arguments of
 * its last signature. That is the one that `Parameters` and `ConstructorParameters` read.
 */
function surfaceOf(types, entries) {
  const files = entries.map((entry) => declarationsOf(types, entry));
  const { program } = compile(files, types);
  const checker = program.getTypeChecker();
  const surface = new Map();
  const note = (name, signatures = []) => {
    const parameters = signatures
      .at(-1)
      ?.declaration?.parameters?.filter(({ name }) => name.getText() !== 'this');
    const least = parameters?.filter((one) => !one.questionToken && !one.dotDotDotToken).length;
    surface.set(name, {
      least,
      most: parameters?.some((one) => one.dotDotDotToken) ? Infinity : parameters?.length,
    });
  };
  const isOurs = (declaration) =>
    declaration.getSourceFile().fileName.startsWith(types.replaceAll('\\', '/')) &&
    !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Private);
  const noteMembers = (prefix, type) => {
    for (const member of type.getProperties()) {
      if (/^(?:__@|#|prototype$)/.test(member.name) || !member.declarations?.some(isOurs)) continue;
      note(prefix + member.name, checker.getTypeOfSymbol(member).getCallSignatures());
    }
  };
  files.forEach((file, at) => {
    const entry = checker.getSymbolAtLocation(program.getSourceFile(file));
    for (const given of checker.getExportsOfModule(entry)) {
      const symbol = given.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(given) : given;
      const name = `${entries[at]}/${given.name}`;
      // What was exported as a type alone had no constructor to call.
      const isValue = !given.declarations.some(ts.isTypeOnlyImportOrExportDeclaration);
      const value = checker.getTypeOfSymbol(symbol);
      note(name, isValue ? [...value.getCallSignatures(), ...value.getConstructSignatures()] : []);
      noteMembers(`${name}#`, checker.getDeclaredTypeOfSymbol(symbol));
      if (isValue) noteMembers(`${name}.`, value);
    }
  });
  return surface;
}

const entriesOf = (commit) =>
  Object.keys(JSON.parse(run('git', ['show', `${commit}:package.json`])).exports)
    .filter((name) => name !== './package.json')
    .map((name) => name.slice(2));

/** What the declarations in `types` break of the promises of one release. */
function breaksOf(commit, types) {
  const entries = entriesOf(commit);
  const current = surfaceOf(types, entries);
  const breaks = [];
  for (const [name, was] of surfaceOf(typesOf(commit), entries)) {
    const now = current.get(name);
    if (now === undefined) breaks.push(`${name} has gone`);
    else if (now.least > was.least || now.most < was.most)
      breaks.push(`${name} refuses arguments that it took`);
  }
  return [...breaks, ...compile([inRoot('test/released/programs', `${commit}.ts`)], types).faults];
}

module.exports = { breaksOf, RELEASES, typesOf };
