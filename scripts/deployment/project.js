// What the deployment checks share: a user's project with the packed tarball, and the manual's table.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');

const { NATIVE, npmInstall, pack, scratchFolder, userProject } = require('../lib/checks');
const { inRoot } = require('../lib/project');

const scratch = scratchFolder('deployment');
const { tarball } = pack(scratch);

/** The fallback's reason in a bundle. It must name both remedies. */
const BUNDLED = /was bundled; mark it as external.*MULTIDICT_ADDON_PATH/;

/** An empty folder from which no package can be reached. */
const newFolder = () => fs.mkdtempSync(path.join(scratch, 'case-'));

/** A project with the programs of app/ and the tarball, on top of a framework's `template`. */
function installedProject(template) {
  const cwd = userProject(scratch);
  for (const name of template ? ['app', template] : ['app']) {
    fs.cpSync(path.join(__dirname, name), cwd, { recursive: true });
  }
  npmInstall(cwd, '--ignore-scripts', tarball);
  return cwd;
}

/** Awaits `action` while a project is not at its path, as on the machine that it is deployed to. */
async function withoutProject(project, action) {
  fs.renameSync(project, `${project}-hidden`);
  try {
    await action();
  } finally {
    fs.renameSync(`${project}-hidden`, project);
  }
}

/**
 * `backend` describes only the copy of the package that the main entry point uses. Where the addon
 * is expected, this setting also fails a second copy, bundled for another entry point.
 */
const settingsFor = (reason) => (reason === NATIVE ? { MULTIDICT_REQUIRE_ADDON: '1' } : {});

/** What the table in docs/install.md gives as a tool's default: NATIVE or BUNDLED. */
function documentedEngine(tool) {
  const row = fs
    .readFileSync(inRoot('docs/install.md'), 'utf8')
    .split('\n')
    .map((line) => line.split('|').map((cell) => cell.trim()))
    .find(([, name, engine]) => name === tool && /^(addon|fallback)$/.test(engine));
  assert.ok(row, `the table in docs/install.md has no row for ${tool}`);
  return row[2] === 'addon' ? NATIVE : BUNDLED;
}

module.exports = { documentedEngine, installedProject, newFolder, settingsFor, withoutProject };
