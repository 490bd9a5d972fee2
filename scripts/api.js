// Writes the API reference (docs/api/, by TypeDoc) and the report of the public API (api/, by API
// Extractor). With --check, changes nothing and fails where either is out of date.
const fs = require('node:fs');
const path = require('node:path');

const { Extractor, ExtractorConfig } = require('@microsoft/api-extractor');

const { ENTRY_FOLDERS } = require('./lib/entries');
const { fail, inRoot, root, say } = require('./lib/project');
const { writeReference } = require('./lib/reference');

const staging = inRoot('.cache/api');
const entries = Object.keys(ENTRY_FOLDERS);

function writeReport(entry, folder) {
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: inRoot('package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: inRoot('dist/types', ENTRY_FOLDERS[entry], 'index.d.ts'),
      compiler: { tsconfigFilePath: inRoot('tsconfig.json') },
      newlineKind: 'lf',
      apiReport: {
        enabled: true,
        reportFileName: entry,
        reportFolder: folder,
        reportTempFolder: path.join(staging, 'temporary'),
        // A base class that no entry exports still decides what a subclass offers.
        includeForgottenExports: true,
        reportVariants: ['complete'],
      },
    },
  });
  const messageCallback = (message) => (message.handled = message.logLevel !== 'error');
  const { succeeded } = Extractor.invoke(config, { localBuild: true, messageCallback });
  if (!succeeded) fail(`API Extractor failed on ${entry}`);
}

const filesOf = (folder) =>
  JSON.stringify(
    (fs.existsSync(folder) ? fs.readdirSync(folder) : [])
      .sort()
      .map((name) => [name, fs.readFileSync(path.join(folder, name), 'utf8')]),
  );

async function main() {
  const [reports, reference] = ['reports', 'reference'].map((name) => path.join(staging, name));
  fs.rmSync(staging, { recursive: true, force: true });
  fs.mkdirSync(reports, { recursive: true });
  for (const entry of entries) writeReport(entry, reports);
  const sources = entries.map((entry) => path.posix.join('lib', ENTRY_FOLDERS[entry], 'index.ts'));
  await writeReference(sources, reference);

  for (const [name, made] of Object.entries({ api: reports, 'docs/api': reference })) {
    if (filesOf(made) === filesOf(inRoot(name))) continue;
    if (process.argv.includes('--check')) {
      fail(
        `${name}/ is out of date: run \`npm run api\`, and read the change before committing it`,
      );
    }
    fs.rmSync(inRoot(name), { recursive: true, force: true });
    fs.cpSync(made, inRoot(name), { recursive: true });
    say(`updated ${name}/`);
  }
}

main();
