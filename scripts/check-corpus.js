// Checks that every header list of a corpus, pseudo-headers aside, survives `toBuffer` and `parse`
// unchanged but for the padding of its values, and that its cookies, lists and parameters are read.
//
// usage: node scripts/check-corpus.js FILE      (one JSON array of [name, value] pairs a line)
const assert = require('node:assert/strict');
const fs = require('node:fs');

const { backend, HeaderMap } = require('multidict-native');

const { checkFields } = require('./lib/corpus-fields');
const { fail } = require('./lib/project');

const file = process.argv[2];
if (file === undefined) fail('usage: node scripts/check-corpus.js FILE');

let passed = 0;
let failed = 0;
for (const [index, line] of fs.readFileSync(file, 'utf8').split('\n').entries()) {
  if (line.trim() === '') continue;
  try {
    const pairs = JSON.parse(line).filter(([name]) => !name.startsWith(':'));
    const unpadded = pairs.map(([name, value]) => [name, value.replace(/^[ \t]+|[ \t]+$/g, '')]);
    assert.deepEqual([...HeaderMap.parse(new HeaderMap(pairs).toBuffer())], unpadded);
    checkFields(unpadded);
    passed++;
  } catch (error) {
    if (++failed <= 5) console.error(`${file}:${index + 1}: ${error.message}`);
  }
}
console.log(`corpus on the ${backend.name} engine: ${passed} passed, ${failed} failed`);
process.exitCode = failed === 0 && passed > 0 ? 0 : 1;
