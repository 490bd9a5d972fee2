// Runs every `js` and `ts` block of the manual as a program of its own, against the built package.
//
// A `text` block right after it is the output that it must print. A comment `<!-- test ... -->`
// right after it is appended to it first: use that to drive and then close a server.
const { execFile } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');

const root = path.resolve(__dirname, '../..');
const markdownIn = (folder) =>
  fs
    .readdirSync(path.join(root, folder))
    .filter((name) => name.endsWith('.md'))
    .map((name) => path.join(folder, name));

const BLOCK =
  /^```(js|ts)\n([^]*?)^```\n(?:\n?<!-- test\n([^]*?)-->\n)?(?:\n```text\n([^]*?)^```\n)?/gm;

function compiled(source) {
  const compilerOptions = { module: 'esnext', target: 'es2022', experimentalDecorators: true };
  return require('typescript').transpile(source, compilerOptions);
}

const blocks = [...markdownIn('.'), ...markdownIn('docs')].flatMap((file) => {
  const text = fs.readFileSync(path.join(root, file), 'utf8').replaceAll('\r\n', '\n');
  return Array.from(
    text.matchAll(BLOCK),
    ({ 1: language, 2: code, 3: driver = '', 4: output, index }) => ({
      where: `${file}:${text.slice(0, index).split('\n').length}`,
      program: language === 'ts' ? compiled(code + driver) : code + driver,
      output,
    }),
  );
});

test.each(blocks)('$where runs as shown', async ({ program, output }) => {
  const type = /^import /m.test(program) ? 'module' : 'commonjs';
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    [`--input-type=${type}`, '--eval', program],
    // Jest gives a test its own `process.env`, which is where the engine was chosen.
    { cwd: root, env: process.env, timeout: 20_000 },
  );
  expect(stderr).toBe('');
  if (output !== undefined) expect(stdout).toBe(output);
});
