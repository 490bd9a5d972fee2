// A private authority and a certificate for loopback, made by openssl once in a process.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

let made;

/** `{ ca, key, cert }` as PEM. */
function certificates() {
  if (made) return made;
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), 'certificates-'));
  const issue = (rest) => {
    const args = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 ${rest}`;
    execFileSync('openssl', args.split(' '), { cwd, stdio: 'pipe' });
  };
  issue('-subj /CN=authority -keyout ca-key -out ca');
  issue(
    '-subj /CN=localhost -keyout key -out cert -CA ca -CAkey ca-key ' +
      '-addext subjectAltName=IP:127.0.0.1,DNS:localhost -addext basicConstraints=CA:FALSE',
  );
  const read = (name) => [name, fs.readFileSync(path.join(cwd, name), 'utf8')];
  made = Object.fromEntries(['ca', 'key', 'cert'].map(read));
  fs.rmSync(cwd, { recursive: true });
  return made;
}

module.exports = { certificates };
