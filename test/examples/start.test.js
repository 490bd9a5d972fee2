/* global ENGINE */
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const program = path.resolve(__dirname, '../../examples/start.js');
let folder;

beforeAll(() => {
  folder = fs.mkdtempSync(path.join(os.tmpdir(), 'multidict-start-'));
  const saved = '\ufeffHTTP/1.1 200 OK\r\nA: 1\r\nB: Zoë\r\na: 3\r\n\r\n';
  fs.writeFileSync(path.join(folder, 'my headers.txt'), saved, 'utf16le');
  fs.writeFileSync(path.join(folder, 'two.txt'), saved + saved.slice(1));
  fs.writeFileSync(path.join(folder, 'ansi.txt'), 'A: Zo\xeb \x80', 'latin1');
  fs.writeFileSync(path.join(folder, 'empty.txt'), '');
  fs.writeFileSync(path.join(folder, 'huge.txt'), 'A: '.padEnd(8 * 1024 * 1024 + 1, 'x'));
});
afterAll(() => fs.rmSync(folder, { recursive: true }));

function run(...args) {
  const env = { ...process.env, INIT_CWD: folder };
  const options = { env, encoding: 'utf8', timeout: 20_000 };
  const { status, stdout, stderr } = spawnSync(process.execPath, [program, ...args], options);
  return { status, stdout, stderr };
}

test('without a file it shows the engine, the comparison and the proxy, and exits', () => {
  const { status, stdout, stderr } = run();
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(
    ENGINE === 'native' ? /^engine: native\n/ : /^engine: typescript .*MULTIDICT_NO_EXTENSIONS/,
  );
  expect(stdout).toMatch(
    /Host: shop.example +tag: a\n +A: 1 +page: 2\n +B: 2 +tag: b c\n +a: 3\n\n/,
  );
  const [path, editedPath, cookie, editedCookie] = stdout.match(
    /(?<=sent {6}|target received {2})\S.*/g,
  );
  expect([editedPath, editedCookie]).toEqual([
    path.replace('limit=9999', 'limit=50'),
    cookie.replace(' gateway=1;', ''),
  ]);
  expect(stdout).toContain('the signature holds');
  expect(stdout).toMatch(/throws:\n.*is not a plain object/);
  expect(stdout).toMatch(/received 303\n +Vary: Origin\n +Vary: Accept\n[^]*caf%C3%A9/);
  expect(stdout).toMatch(/HeaderMap kept 6 fields +req.headers kept 4\n/);
  expect(stdout).toMatch(/ A: 1 +B: 2\n +B: 2 +a: 3\n +a: 3 +Set-Cookie: id=7/);
  expect(stdout).toContain('Via: 2 example-proxy');
  expect(stdout).not.toContain('X-Hop');
  expect(stdout).toMatch(/Authorization values: 400 .*\n.*upstream stopped: 502 /);
});

test('prints the fields of a file, found from where npm was run', () => {
  expect(run('my headers.txt')).toEqual({ status: 0, stdout: 'A: 1\nB: Zoë\na: 3\n', stderr: '' });
});

test('says so when it has to assume a code page', () => {
  const stderr = 'ansi.txt: the value of A is not UTF-8, and is shown as windows-1252\n';
  expect(run('ansi.txt')).toEqual({ status: 0, stdout: 'A: Zoë €\n', stderr });
});

test.each([
  [['two.txt'], 1, /^two.txt: several messages.* line 6 .*\n$/],
  [['empty.txt'], 1, /^empty.txt: no header fields\n$/],
  [['huge.txt'], 1, /^huge.txt: more than 8388608 bytes of headers\n$/],
  [['absent.txt'], 1, /^absent.txt: no such file or directory\n$/],
  [['a', 'b'], 2, /^usage: .*\n$/],
])('given %j it fails in one line', (args, status, message) => {
  expect(run(...args)).toEqual({ status, stdout: '', stderr: expect.stringMatching(message) });
});
