const path = require('node:path');
const ts = require('typescript');

const FILE = path.join(__dirname, 'report.d.ts').replaceAll('\\', '/');
const OPTIONS = { lib: ['lib.es5.d.ts'], types: [] };

/**
 * Each export of an API report with its public members, inherited ones included, so that a member
 * may move to a base class. A static member starts with a dot.
 */
function namesOf(report) {
  // A report qualifies some base classes by a namespace that it does not declare.
  const text = /```ts\n([^]*)```/.exec(report)[1].replace(/extends [a-z]+\.(\w+)/g, (_, name) => {
    return `extends ${report.includes(`class ${name}_2`) ? `${name}_2` : name}`;
  });
  const source = ts.createSourceFile(FILE, text, ts.ScriptTarget.Latest);
  const host = ts.createCompilerHost(OPTIONS);
  const { getSourceFile } = host;
  host.getSourceFile = (name, ...rest) => (name === FILE ? source : getSourceFile(name, ...rest));
  const checker = ts.createProgram([FILE], OPTIONS, host).getTypeChecker();

  const isPublic = ({ name, declarations = [] }) =>
    name !== 'prototype' &&
    !name.startsWith('__@') &&
    declarations.some(
      (declaration) =>
        declaration.getSourceFile() === source &&
        !(
          ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier
        ) &&
        !text.slice(declaration.pos, declaration.getStart(source)).includes('@internal'),
    );
  const members = (type) => type.getProperties().filter(isPublic);
  // In a report `export` marks the exports, although a declaration file would export every name.
  const exported = ({ name }) =>
    new RegExp(`^export (?:abstract )?\\w+ ${name}\\b|^export \\{.*\\b${name} \\}`, 'm').test(text);

  const exports = checker.getExportsOfModule(checker.getSymbolAtLocation(source)).filter(exported);
  return Object.fromEntries(
    exports.map((given) => {
      const symbol = given.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(given) : given;
      const own = members(checker.getDeclaredTypeOfSymbol(symbol)).map(({ name }) => name);
      const statics = members(checker.getTypeOfSymbol(symbol)).map(({ name }) => `.${name}`);
      return [given.name, [...own, ...statics].sort().join(' ')];
    }),
  );
}

/** The names of `released` that `current` lacks. Both are results of {@link namesOf}. */
function missingNames(released, current) {
  return Object.entries(released).flatMap(([name, members]) => {
    if (!Object.hasOwn(current, name)) return [name];
    const present = current[name].split(' ');
    const missing = members.split(' ').filter((member) => member && !present.includes(member));
    return missing.map((member) => `${name} ${member}`);
  });
}

module.exports = { missingNames, namesOf };
