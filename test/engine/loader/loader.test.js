// Each case starts a process on a copy of the built package: a bad binary that got past the loader
// would kill it.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const { checksum, prebuildName } = require('../../../lib/engine/loader/binary');
const { hostLibc } = require('../../../lib/engine/loader/host');
const { findInstalled } = require('../../../lib/engine/loader/installed');

const root = path.resolve(__dirname, '../../..');
const binary = fs.readFileSync(findInstalled());
const PREBUILD = `prebuilds/${prebuildName()}`;
const COMPILED = 'build/Release/multidict.node';
const MANIFEST = 'prebuilds/manifest.json';
const onLinux = process.platform === 'linux' ? test : test.skip;

let folder;

function put(name, content) {
  fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
  fs.writeFileSync(path.join(folder, name), content);
}

beforeEach(() => {
  folder = fs.mkdtempSync(path.join(os.tmpdir(), 'multidict loader é '));
  for (const name of ['dist/index.js', 'dist/shared.js']) {
    put(name, fs.readFileSync(path.join(root, name)));
  }
  put(PREBUILD, binary);
  const recorded = { size: binary.length, checksum: checksum(binary) };
  put(MANIFEST, JSON.stringify({ binaries: { [prebuildName()]: recorded } }));
});

afterEach(() => fs.rmSync(folder, { recursive: true }));

function start({ env, flags = [], before = '' } = {}) {
  const program = `${before};
    const { backend, HeaderMap } = require('./dist');
    console.log(JSON.stringify([backend, HeaderMap.parse('A: 1\\r\\na: 2\\r\\n').getAll('a')]));`;
  return spawnSync(process.execPath, [...flags, '--eval', program], {
    cwd: folder,
    encoding: 'utf8',
    env: { ...process.env, MULTIDICT_ADDON_PATH: '', NODE_PATH: `${root}/node_modules`, ...env },
  });
}

/** The backend of a process that did its work and printed nothing else. */
function backend(options) {
  const { status, stdout, stderr } = start(options);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const [chosen, values] = JSON.parse(stdout);
  expect(values).toEqual(['1', '2']);
  return chosen;
}

const NATIVE = { name: 'native' };
const fallback = (reason) => ({ name: 'typescript', reason: expect.stringMatching(reason) });

function flipped(bytes, at) {
  const copy = Buffer.from(bytes);
  copy[at] ^= 1;
  return copy;
}

describe('uses the addon', () => {
  test('from prebuilds/, whatever hints for other tools say', () => {
    expect(backend({ env: { LIBC: 'other', npm_config_arch: 'mips' } })).toEqual(NATIVE);
  });

  test('from build/ in preference to prebuilds/', () => {
    put(COMPILED, binary);
    put(PREBUILD, 'damaged');
    expect(backend()).toEqual(NATIVE);
  });

  test('from wherever else node-gyp-build finds it', () => {
    fs.rmSync(path.join(folder, PREBUILD));
    put('build/Debug/multidict.node', binary);
    expect(backend()).toEqual(NATIVE);
  });

  test.each(['own.node', 'prebuilds'])('from MULTIDICT_ADDON_PATH=%s', (chosen) => {
    put('own.node', binary);
    put(COMPILED, 'damaged');
    expect(backend({ env: { MULTIDICT_ADDON_PATH: chosen } })).toEqual(NATIVE);
  });

  test('when the manifest was removed, as after signing or stripping the binary', () => {
    fs.rmSync(path.join(folder, MANIFEST));
    expect(backend()).toEqual(NATIVE);
  });
});

describe('falls back, saying why', () => {
  test.each([
    [{ env: { MULTIDICT_NO_EXTENSIONS: '1' } }, /^MULTIDICT_NO_EXTENSIONS is set$/],
    [{ flags: ['--no-addons'] }, /addons is disabled/],
    [
      { before: "Object.defineProperty(process, 'arch', { value: 'mips' })" },
      /no binary for \w+-mips/,
    ],
    [{ before: 'process.dlopen = (addon) => (addon.exports.layout = -1)' }, /table layout -1, not/],
    [{ env: { MULTIDICT_ADDON_PATH: 'absent.node' } }, /ENOENT.*absent\.node/],
    [{ env: { MULTIDICT_ADDON_PATH: 'dist' } }, /no binary for .* in MULTIDICT_ADDON_PATH/],
  ])('with %j', (options, reason) => {
    expect(backend(options)).toEqual(fallback(reason));
  });

  test.each([
    ['is empty', Buffer.alloc(0)],
    ['is cut short', binary.subarray(0, binary.length >> 1)],
    ['has one bit changed', flipped(binary, binary.length >> 1)],
  ])('when the shipped binary %s', (_, bytes) => {
    put(PREBUILD, bytes);
    expect(backend()).toEqual(fallback(/does not match its checksum/));
  });

  test('when the package was deployed without its prebuilds folder', () => {
    fs.rmSync(path.join(folder, 'prebuilds'), { recursive: true });
    expect(backend()).toEqual(fallback(/prebuilds was not deployed.*MULTIDICT_ADDON_PATH/));
  });

  test('when the manifest is damaged', () => {
    put(MANIFEST, '{');
    expect(backend()).toEqual(fallback(/manifest\.json is unreadable/));
  });

  test('when a compiled binary is broken, though a shipped one is at hand', () => {
    put(COMPILED, 'not a library');
    expect(backend()).toEqual(fallback(/multidict\.node/));
  });

  test("when the only binary near is another package's", () => {
    fs.rmSync(path.join(folder, PREBUILD));
    put('build/Release/other.node', binary);
    expect(backend()).toEqual(fallback(/there is no binary/));
  });

  onLinux('when a compiled binary is cut short', () => {
    put(COMPILED, binary.subarray(0, 5000));
    expect(backend()).toEqual(fallback(/cut short/));
  });

  onLinux('when the binary is for the other C library', () => {
    const other = hostLibc() === 'musl' ? 'glibc' : 'musl';
    put(COMPILED, fs.readFileSync(`${root}/prebuilds/linux-x64/multidict-native.${other}.node`));
    expect(backend()).toEqual(fallback(`C library other than ${hostLibc()}`));
  });
});

test.each(['0', 'false', 'FALSE', ''])('a switch that is %j is off', (off) => {
  expect(backend({ env: { MULTIDICT_NO_EXTENSIONS: off } })).toEqual(NATIVE);
  const env = { MULTIDICT_NO_EXTENSIONS: 'true', MULTIDICT_REQUIRE_ADDON: off };
  expect(backend({ env })).toEqual(fallback(/MULTIDICT_NO_EXTENSIONS/));
});

test('MULTIDICT_REQUIRE_ADDON turns a fallback into an error', () => {
  const env = { MULTIDICT_REQUIRE_ADDON: '1' };
  expect(backend({ env })).toEqual(NATIVE);
  put(PREBUILD, 'damaged');
  const { status, stderr } = start({ env });
  expect(status).toBe(1);
  expect(stderr).toMatch(
    /MULTIDICT_REQUIRE_ADDON is set, but .* is damaged[^]*ERR_MULTIDICT_ADDON/,
  );
});

test('the checksum is the remainder of the whole file, however it is read in pieces', () => {
  for (const length of [0, 1, 4095, 4096, 4097, 9000]) {
    const bytes = binary.subarray(0, length);
    expect(checksum(bytes)).toBe(Number(BigInt(`0x1${bytes.toString('hex')}`) % (2n ** 32n - 5n)));
  }
});
