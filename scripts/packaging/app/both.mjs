import assert from 'node:assert/strict';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

for (const path of Object.keys(require('multidict-native/package.json').exports)) {
  if (path === './package.json') continue;
  const entry = path.replace('.', 'multidict-native');
  const [imported, required] = [await import(entry), require(entry)];
  assert.deepEqual(Object.keys(imported).sort(), Object.keys(required).sort());
  for (const name of Object.keys(required)) assert.equal(imported[name], required[name], name);
}
console.log(JSON.stringify((await import('multidict-native')).backend));
