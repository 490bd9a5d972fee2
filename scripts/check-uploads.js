// Checks that uploads captured from browsers are read rightly, in chunks of several sizes.
//
// usage: node scripts/check-uploads.js FOLDER
// Each *.http below it is a multipart body. The files beside a request.http are what was sent.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');

const { backend } = require('multidict-native');
const { readForm } = require('multidict-native/forms');

async function check(capture, size) {
  const bytes = fs.readFileSync(capture);
  const text = bytes.toString('latin1');
  const headers = { 'content-type': `multipart/form-data; boundary=${/^--(.*)/.exec(text)[1]}` };
  const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
    bytes.subarray(at * size, (at + 1) * size),
  );
  const { fields, files } = await readForm({ headers, body: chunks });
  assert.equal(fields.size + files.size, text.match(/^Content-Disposition/gm).length);
  for (const file of files.values()) assert.match(file.name, /^[^\\/]+\.\w+$/);
  if (path.basename(capture) !== 'request.http') return;
  const sent = (name) => fs.readFileSync(path.join(path.dirname(capture), name));
  for (const [key, file] of files) assert.deepEqual(await file.bytes(), sent(`${key}.png`));
  assert.equal(fields.get('text'), sent('text.txt').toString().trimEnd().replace(/\r?\n/g, '\r\n'));
}

async function main(folder) {
  const captures = fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.http'));
  assert.ok(captures.length > 0, 'no captures');
  for (const name of captures) {
    for (const size of [1, 100, 65_536]) await check(path.join(folder, name), size);
  }
  console.log(`uploads on the ${backend.name} engine: ${captures.length} passed, 0 failed`);
}

main(process.argv[2]);
