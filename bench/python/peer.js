// Runs jobs.py as a contender. PYTHON names the interpreter; the default is python3.
const { spawn, spawnSync } = require('node:child_process');
const path = require('node:path');
const readline = require('node:readline');

const VERSION = '6.7.1';
const PEER = `multidict ${VERSION}`;
const python = process.env.PYTHON ?? 'python3';

let isPresent;

/** Why the comparison cannot run, if it cannot. It is never made against the pure-Python classes. */
function missing() {
  const probe = 'import multidict as m; print(m.__version__, m.MultiDict.__module__)';
  isPresent ??=
    spawnSync(python, ['-c', probe], { encoding: 'utf8' }).stdout?.trim() ===
    `${VERSION} multidict._multidict`;
  return isPresent ? undefined : `set PYTHON to a Python with the C extension of ${PEER}`;
}

/** As `timed` in ../timing.js. Python stops when this process does, at the end of its input. */
async function timedInPython(order, per) {
  const child = spawn(python, [path.join(__dirname, 'jobs.py')], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const lines = readline.createInterface(child.stdout)[Symbol.asyncIterator]();
  async function ask(line) {
    child.stdin.write(`${line}\n`);
    const { done, value } = await lines.next();
    if (done) throw new Error('Python stopped without an answer');
    return Number(value);
  }
  return { checksum: await ask(JSON.stringify(order)), sample: async () => (await ask('')) / per };
}

module.exports = { missing, PEER, timedInPython };
