// `npm run test:proxy`: createProxy between real clients and servers, on loopback. It needs
// curl, nginx and openssl.
const { spawnSync } = require('node:child_process');

const FILES = [
  'async-hooks',
  'bodies',
  'connections',
  'dispatchers',
  'failures',
  'frameworks',
  'heads',
  'hook-errors',
  'http2',
  'http2-sessions',
  'load',
  'nginx',
  'options',
  'private-connections',
  'programs',
  'upgrades',
].map((name) => require.resolve(`./${name}`));

// Most of the time is spent waiting for timeouts, so two files run at once.
const args = ['--test', '--test-concurrency=2', ...FILES];
process.exitCode = spawnSync(process.execPath, args, { stdio: 'inherit' }).status ?? 1;
