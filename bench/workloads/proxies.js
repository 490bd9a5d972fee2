// A request through a reverse proxy, as the proxy's CPU time; and downloads from afar, as the time
// that they take. Client and target have processes of their own.
const { execFile, fork } = require('node:child_process');
const { once } = require('node:events');
const { createServer } = require('node:http');
const { promisify } = require('node:util');
const { useEveryClass } = require('../every-class');
const { requireOf, withoutRelease } = require('../first-release');
const { cpuUnderWrk, withoutWrk } = require('../load');
const {
  'ours, on node:http': onHttp,
  'ours, with a dispatcher': onUndici,
  'ours, in Fastify': inFastify,
  ...others
} = require('../proxies');

const END_OF_HEAD = '\r\n\r\n';
const END_OF_JSON = '"}';
const POST = { type: 'application/json', body: Buffer.from(`{"note":"${'x'.repeat(1013)}"}`) };

async function downloading(server) {
  const url = `http://127.0.0.1:${server.address().port}/`;
  const args = ['-sSf', '--noproxy', '*', '-o', '/dev/null', '-w', '%{size_download}', url];
  const download = async () => (await promisify(execFile)('curl', args)).stdout;
  async function sample() {
    const before = process.cpuUsage();
    await download();
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000;
  }
  await download();
  return { checksum: await download(), sample };
}

const JOBS = {
  get: { upstream: [END_OF_HEAD], load: cpuUnderWrk },
  post: { upstream: [END_OF_JSON], load: (server) => cpuUnderWrk(server, POST) },
  download: { upstream: [END_OF_HEAD, 100e6], load: downloading, unit: 'ms of CPU', turns: 12 },
};

function proxying(title, { upstream, load, ...rest }, ours, over, atLeast) {
  const through = (start) => async () => {
    const [port] = await once(fork(require.resolve('../upstream'), upstream), 'message');
    return load(await start(`http://127.0.0.1:${port}`));
  };
  return {
    title,
    unit: 'ns of CPU',
    turns: 6,
    missing: withoutWrk,
    ours: through(ours),
    peers: Object.fromEntries(
      Object.entries(others).map(([name, start]) => [name, through(start)]),
    ),
    targets: [{ over, atLeast }],
    ...rest,
  };
}

/** The last release in which clients shared an HTTP/2 session. */
const MULTIPLEXED = 'c4f4e28';

async function byHttp2(itsRequire) {
  const [port] = await once(fork(require.resolve('../http2-upstream')), 'message');
  const { createProxy } = itsRequire('multidict-native/proxy');
  const server = createServer(createProxy(`http://127.0.0.1:${port}`, { http2: true }));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return cpuUnderWrk(server, { clients: 50 });
}

/** What it costs that each exchange has a session of its own. */
const sessionEach = {
  title: 'proxy a small GET, with http2 and 50 clients',
  unit: 'ns of CPU',
  turns: 6,
  missing: () => withoutWrk() || withoutRelease(MULTIPLEXED),
  ours: () => byHttp2(require),
  peers: {
    'ours, multiplexed'() {
      const itsRequire = requireOf(MULTIPLEXED);
      useEveryClass(itsRequire('multidict-native'), itsRequire);
      return byHttp2(itsRequire);
    },
  },
  targets: [{ over: ['ours, multiplexed'], atLeast: 1 / 1.5 }],
};

const DOWNLOADS = 8;
const DELAY_MS = 20;

/** Several downloads together from a distant target, which a small HTTP/2 window would slow. */
const fromAfar = (protocol, bytes) => async () => {
  const target = fork(require.resolve('../distant-upstream'), [protocol, bytes, DELAY_MS]);
  const [port] = await once(target, 'message');
  const server = await onHttp(`http://127.0.0.1:${port}`, { http2: protocol === 'http2' });
  const one = ['-o', '/dev/null', `http://127.0.0.1:${server.address().port}/`];
  const args = ['-sSf', '--noproxy', '*', '-Z', '--parallel-immediate', '-w', '%{size_download} '];
  const download = () => promisify(execFile)('curl', args.concat(...Array(DOWNLOADS).fill(one)));
  async function sample() {
    const before = performance.now();
    await download();
    return performance.now() - before;
  }
  await download();
  return { checksum: (await download()).stdout, sample };
};

const distant = (megabytes) => ({
  title: `proxy 8 distant downloads of ${megabytes} MB, with http2`,
  unit: 'ms',
  turns: 12,
  ours: fromAfar('http2', megabytes * 1e6),
  peers: { 'ours on HTTP/1': fromAfar('http', megabytes * 1e6) },
  targets: [{ over: ['ours on HTTP/1'], atLeast: 0.8 }],
});

/** Each transport is held to the peers that use the same HTTP client. */
const ON_UNDICI = ['@fastify/http-proxy'];
const ON_HTTP = ['httpxy', 'http-proxy-3'];

module.exports = [
  proxying('proxy a small GET, with a dispatcher', JOBS.get, onUndici, ON_UNDICI, 1.3),
  // Whoever leaves @fastify/http-proxy still pays for Fastify.
  proxying('proxy a small GET, in Fastify', JOBS.get, inFastify, ON_UNDICI, 1),
  proxying('proxy a small GET, on node:http', JOBS.get, onHttp, ON_HTTP, 1),
  proxying('proxy a 1 KB POST, with a dispatcher', JOBS.post, onUndici, ON_UNDICI, 1),
  proxying('proxy a 1 KB POST, on node:http', JOBS.post, onHttp, ON_HTTP, 1),
  proxying('proxy a 100 MB download, with a dispatcher', JOBS.download, onUndici, ON_UNDICI, 1),
  proxying('proxy a 100 MB download, on node:http', JOBS.download, onHttp, ON_HTTP, 1),
  sessionEach,
  distant(1),
  // Each is larger than a stream's window.
  distant(10),
];
