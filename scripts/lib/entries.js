// Where the source of each entry point is, as package.json says.
const { exports: entries } = require('../../package.json');

/** From an entry point's name to its folder, in lib/ and in dist/types/. The main one is `index`, in `.`. */
const ENTRY_FOLDERS = Object.fromEntries(
  Object.entries(entries)
    .filter(([name]) => name !== './package.json')
    .map(([name, { default: files }]) => [
      name.slice(2) || 'index',
      /^\.\/dist\/types\/(.*?)\/?index\.d\.ts$/.exec(files.types)[1] || '.',
    ]),
);

/** From each name that a user imports to `locate(folder)`. */
const importPaths = (locate) =>
  Object.entries(ENTRY_FOLDERS).map(([entry, folder]) => [
    entry === 'index' ? 'multidict-native' : `multidict-native/${entry}`,
    locate(folder),
  ]);

module.exports = { ENTRY_FOLDERS, importPaths };
