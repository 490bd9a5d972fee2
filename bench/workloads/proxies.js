// A request through a reverse proxy, as the proxy's CPU time. Client and target have processes of their own.
const { execFile, fork } = require('node:child_process');
const { once } = require('node:events');
const { promisify } = require('node:util');
const { cpuUnderWrk, withoutWrk } = require('../load');
const {
  'ours, on node:http': onHttp,
  'ours, with a dispatcher': onUndici,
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

/** Each transport is held to the peers that use the same HTTP client. */
const ON_UNDICI = ['@fastify/http-proxy'];
const ON_HTTP = ['httpxy', 'http-proxy-3'];

module.exports = [
  proxying('proxy a small GET, with a dispatcher', JOBS.get, onUndici, ON_UNDICI, 1.3),
  proxying('proxy a small GET, on node:http', JOBS.get, onHttp, ON_HTTP, 1),
  proxying('proxy a 1 KB POST, with a dispatcher', JOBS.post, onUndici, ON_UNDICI, 1),
  proxying('proxy a 1 KB POST, on node:http', JOBS.post, onHttp, ON_HTTP, 1),
  proxying('proxy a 100 MB download, with a dispatcher', JOBS.download, onUndici, ON_UNDICI, 1),
  proxying('proxy a 100 MB download, on node:http', JOBS.download, onHttp, ON_HTTP, 1),
];
