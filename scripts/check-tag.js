// Stops a release at its start if package.json does not match the tag or the repository. npm refuses
// provenance for a package that names another repository, but only after all the tests have run.
//
// usage: node scripts/check-tag.js TAG OWNER/NAME
const { fail, inRoot, readJson, say } = require('./lib/project');

const [tag, repositoryName] = process.argv.slice(2);
if (!repositoryName) fail('give the tag, and the repository as OWNER/NAME');
const { version, repository } = readJson(inRoot('package.json'));

if (tag !== `v${version}`) fail(`the tag is ${tag}, but package.json has version ${version}`);
const url = `git+https://github.com/${repositoryName}.git`;
if (repository?.url !== url) fail(`set repository.url in package.json to ${url}`);
say(`package.json matches ${tag} of ${repositoryName}`);
