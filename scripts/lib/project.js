// What every script needs. The scripts that run before `npm ci` use nothing but Node.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const root = path.resolve(__dirname, '../..');
const inRoot = (...parts) => path.join(root, ...parts);
const readJson = (file) => JSON.parse(fs.readFileSync(file, 'utf8'));

/** Progress goes to stderr, which leaves stdout to the program that the user asked for. */
const say = (message) => console.error(`multidict-native: ${message}`);

function fail(message) {
  say(message);
  process.exit(1);
}

/** Runs a command in the project's root. `output` is all that it printed, or why it did not start. */
function attempt(command, args, options) {
  const { status, signal, error, stdout, stderr } = spawnSync(command, args, {
    cwd: root,
    encoding: 'utf8',
    maxBuffer: Infinity,
    stdio: ['ignore', 'pipe', 'pipe'],
    ...options,
  });
  const output = [stdout, stderr, error?.message ?? signal].filter(Boolean).join('\n');
  return { ok: status === 0, status, stdout, stderr, output };
}

/** Like {@link attempt}, but returns stdout and throws with the output when the command fails. */
function run(command, args, options) {
  const { ok, stdout, output } = attempt(command, args, options);
  if (!ok) throw new Error(`${[command, ...args].join(' ')} failed:\n${output}`);
  return stdout;
}

/** Runs npm, which on Windows is a batch file that only a shell starts. */
const npm = (args, options) =>
  process.platform === 'win32'
    ? run(`npm ${args.map((arg) => `"${arg}"`).join(' ')}`, [], { ...options, shell: true })
    : run('npm', args, options);

/** The script behind an installed package's command. */
function binOf(name, command = name, folder = root) {
  const home = path.join(folder, 'node_modules', name);
  const { bin } = readJson(path.join(home, 'package.json'));
  return path.join(home, typeof bin === 'string' ? bin : bin[command]);
}

/** Hands the terminal to a Node script, and exits as it does. */
function finishWith(script, args) {
  const { status, output } = attempt(process.execPath, [script, ...args], { stdio: 'inherit' });
  if (status === null) fail(`${script} stopped: ${output}`);
  process.exit(status);
}

/** Everything under a folder of the project, as sorted paths from the root with `/` in them. */
const listTree = (folder) =>
  fs
    .readdirSync(inRoot(folder), { withFileTypes: true })
    .flatMap((entry) => {
      const name = `${folder}/${entry.name}`;
      return entry.isDirectory() ? [name, ...listTree(name)] : [name];
    })
    .sort();

/** Whether an output is missing or older than an input. ctime also sees a file moved into place. */
function isStale(output, inputs) {
  const built = fs.statSync(output, { throwIfNoEntry: false });
  return !built || inputs.some((input) => fs.statSync(inRoot(input)).ctimeMs > built.mtimeMs);
}

/** Dates an output to the start of its build, so that an edit made meanwhile leaves it stale. */
const backdate = (output, start) => fs.utimesSync(output, start, start);

/** Runs `npm ci` in a folder unless everything its lock file requires is there in that version. */
function ensureInstalled(folder, flags = []) {
  const isPresent = ([name, { version, optional }]) => {
    const file = path.join(folder, name, 'package.json');
    if (!name || optional) return true;
    return fs.existsSync(file) && readJson(file).version.replace(/^v/, '') === version;
  };
  const { packages } = readJson(path.join(folder, 'package-lock.json'));
  if (Object.entries(packages).every(isPresent)) return;
  say(`installing ${path.relative(root, folder) || 'dependencies'}`);
  npm(['ci', '--include=dev', '--ignore-scripts', '--no-audit', ...flags], { cwd: folder });
}

module.exports = {
  attempt,
  backdate,
  binOf,
  ensureInstalled,
  fail,
  finishWith,
  inRoot,
  isStale,
  listTree,
  npm,
  readJson,
  root,
  run,
  say,
};
