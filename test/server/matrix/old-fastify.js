// Runs the framework tests on old releases of Fastify 4, which it installs in a temporary folder so that
// they stay out of devDependencies. Arguments go to Jest.
const assert = require('node:assert/strict');
const { execFileSync, execSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { forms } = require('multidict-native/fastify');

/** The oldest that is supported, and two from before `routeOptions.config`. */
const SUPPORTED = ['4.10.2', '4.15.0', '4.22.2'];
const REFUSED = '4.9.2';

async function main(folder) {
  const moduleOf = (version) => path.join(folder, 'node_modules', `fastify-${version}`);
  const packages = [...SUPPORTED, REFUSED].map((one) => `fastify-${one}@npm:fastify@${one}`);
  fs.writeFileSync(path.join(folder, 'package.json'), '{}');
  execSync(`npm install --ignore-scripts --no-audit --no-fund ${packages.join(' ')}`, {
    cwd: folder,
    stdio: 'inherit',
  });

  const tooOld = require(moduleOf(REFUSED))().register(forms);
  await assert.rejects(tooOld.ready(), /Fastify 4.10 or later is needed/);

  const env = { ...process.env, FASTIFY_MODULES: SUPPORTED.map(moduleOf).join(path.delimiter) };
  const args = [
    require.resolve('jest/bin/jest'),
    'test/server/frameworks',
    '-t',
    'astify[ -]4',
    ...process.argv.slice(2),
  ];
  execFileSync(process.execPath, args, {
    cwd: path.join(__dirname, '../../..'),
    env,
    stdio: 'inherit',
  });
}

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'old-releases-'));
main(folder).finally(() => fs.rmSync(folder, { recursive: true }));
