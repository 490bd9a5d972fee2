// `npm run test:bundles`: what one import costs in a minified esbuild bundle, and that each bundle runs.
const { buildSync } = require('esbuild');

const { fail, root, run, say } = require('./lib/project');

/** An export, its entry, the most KB, and an expression that holds in its bundle. */
const BUNDLES = [
  ['HeaderMap', '', 65, "HeaderMap.parse('A: 1').get('a') === '1'"],
  ['CIMultiDict', '', 40, "new CIMultiDict({ A: 1 }).get('a') === 1"],
  ['parseCookies', '/fields', 40, "parseCookies('a=%C3%A9').get('a') === '\\xe9'"],
  ['hdrs', '', 40, "hdrs.HOST.equals('host')"],
  // These can be given any encoding, and so carry the character tables.
  ['parseQuery', '', 260, "parseQuery('a=%D6%D0', { encoding: 'gbk' }).get('a') === '\\u4e2d'"],
  ['istr', '', 260, "istr(Buffer.of(0xd6, 0xd0), 'gbk').equals('\\u4e2d')"],
];

for (const [name, entry, most, check] of BUNDLES) {
  const contents = `import { ${name} } from 'multidict-native${entry}'; console.log(${check});`;
  for (const [format, type] of Object.entries({ esm: 'module', cjs: 'commonjs' })) {
    const options = { bundle: true, minify: true, platform: 'node', format, write: false };
    const [{ text }] = buildSync({ ...options, stdin: { contents, resolveDir: root } }).outputFiles;
    const size = Buffer.byteLength(text) / 1000;
    if (size > most) fail(`a bundle of ${name} has ${size} KB, and may have ${most}`);
    const env = { ...process.env, MULTIDICT_REQUIRE_ADDON: '' };
    const printed = run(process.execPath, [`--input-type=${type}`], {
      input: text,
      stdio: 'pipe',
      env,
    });
    if (printed.trim() !== 'true') fail(`in a bundle, ${check} gives ${printed}`);
    if (format === 'esm') say(`${name}: ${size.toFixed(1)} KB of at most ${most}`);
  }
}
