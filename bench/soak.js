// Ten million maps; then through createProxy, on node:http and on undici, a million requests and a
// gigabyte to a slow client; then 100,000 uploads each to Express and Fastify. Fails unless memory,
// descriptors and the upload folder are flat.
//
//   npm run soak -- [--only maps|proxy|uploads] [--scale 0.1]
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const os = require('node:os');
const path = require('node:path');
const { Readable } = require('node:stream');
const { setTimeout: sleep } = require('node:timers/promises');
const { parseArgs } = require('node:util');
const v8 = require('node:v8');
const vm = require('node:vm');
const { backend, CIMultiDict, HeaderMap, istr, parseQuery } = require('multidict-native');
const proxies = require('./proxies');
const ownSets = require('./header-sets');
const { blockOf, distinctKeys } = require('./inputs');
const uploads = require('./soak-uploads');
const { retainedBytes } = require('./timing');

v8.setFlagsFromString('--expose-gc');
global.gc = vm.runInNewContext('gc');

const { values: flags } = parseArgs({
  options: { only: { type: 'string' }, scale: { type: 'string', default: '1' } },
});

const STEPS = 10;
const CLIENTS = 16;
/** Steps in which code is still being compiled and the heap is finding its size. */
const WARM_UP_STEPS = 2;
/** A leak of the smallest allocation, once a request, would pass this several times over. */
const GAUGES = {
  'retained MB': { read: () => retainedBytes() / 1e6, maxGrowth: 2 },
  'resident MB': { read: () => process.memoryUsage.rss() / 1e6, maxGrowth: 32 },
  // Each of the clients may or may not have a connection at each end of the proxy.
  descriptors: { read: () => fs.readdirSync('/dev/fd').length, maxGrowth: 4 * CLIENTS },
};

async function soak(title, fullCount, work, gauges = GAUGES) {
  const count = Math.ceil((fullCount * Number(flags.scale)) / STEPS) * STEPS;
  const readings = [];
  for (let step = 0; step < STEPS; step++) {
    await work(count / STEPS);
    readings.push(Object.values(gauges).map(({ read }) => read()));
  }
  console.log(`${count.toLocaleString('en')} ${title}`);
  Object.entries(gauges).forEach(([name, { maxGrowth }], at) => {
    const series = readings.map((reading) => Number(reading[at].toFixed(1)));
    const flat = series.at(-1) - series[WARM_UP_STEPS] < maxGrowth;
    console.log(`  ${name}: ${series.join(' ')}: ${flat ? 'flat' : 'GROWING'}`);
    if (!flat) process.exitCode = 1;
  });
}

const blocks = ownSets.map((list) => Buffer.from(blockOf(list), 'latin1'));
const manyPairs = distinctKeys(1000).map((key) => [key, 0]);
const longValue = 'x'.repeat(10_000);

/** The rare cases reach the index, and the addon's heap memory. */
function makeMaps(count) {
  for (let i = 0; i < count; i++) {
    if (i % 1000 === 0) {
      const dict = new CIMultiDict(manyPairs);
      for (const [key] of manyPairs) dict.popone(key);
    } else if (i % 100 === 1) {
      parseQuery(`long=${longValue}+${i}`);
    } else if (i % 2 === 1) {
      parseQuery(`q=desk+lamp&n=${i}`).has(istr(`N${i}`).identity);
    } else {
      HeaderMap.parse(blocks[(i >> 1) % blocks.length]).append('X-Count', i);
    }
  }
}

const PIECE = Buffer.alloc(100_000);

function* endlessly() {
  for (;;) yield PIECE;
}

/** A request that is to be aborted gets no head, or no end. */
function answer(req, res) {
  const id = Number(req.headers['x-id']);
  if (req.url === '/large') return void Readable.from(endlessly()).pipe(res);
  res.setHeader('Set-Cookie', ['a=1', `id=${id}`]);
  if (id % 10 !== 0) res.end('ok');
  else if (id % 20 === 0) res.write('part');
  else res.writeProcessing();
}

async function manyRequests(name, target) {
  let sent = 0;
  async function exchange() {
    const id = ++sent;
    const request = http.get({ ...target, headers: [...ownSets[1].flat(), 'X-Id', id] });
    if (id % 10 === 0) {
      await once(request, id % 20 === 0 ? 'response' : 'information');
      return request.on('error', () => {}).destroy();
    }
    const [response] = await once(request, 'response');
    if (response.headers['set-cookie']?.[1] !== `id=${id}`) throw new Error('a wrong answer');
    await once(response.resume(), 'end');
  }
  await soak(`requests, a tenth aborted: ${name}`, 1e6, (count) => {
    const goal = sent + count;
    const client = async () => {
      while (sent < goal) await exchange();
    };
    return Promise.all(Array.from({ length: CLIENTS }, client));
  });
}

/** The target sends as fast as it may, and the client rests after each chunk. */
async function slowClient(name, target) {
  const [response] = await once(http.get({ ...target, path: '/large' }), 'response');
  const chunks = response[Symbol.asyncIterator]();
  await soak(`bytes to a slow client: ${name}`, 1e9, async (count) => {
    for (let got = 0; got < count; await sleep(1)) got += (await chunks.next()).value.length;
  });
  await chunks.return();
}

async function throughProxy(name) {
  const upstream = http.createServer(answer).listen(0, '127.0.0.1');
  await once(upstream, 'listening');
  const proxy = await proxies[name](`http://127.0.0.1:${upstream.address().port}`);
  const agent = new http.Agent({ keepAlive: true });
  const target = { host: '127.0.0.1', port: proxy.address().port, agent };
  await manyRequests(name, target);
  await slowClient(name, target);
  for (const server of [proxy, upstream]) server.close().closeAllConnections();
}

async function manyUploads(name) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'multidict-soak-'));
  const { upload, stop } = await uploads.start(name, folder);
  const waiting = () => fs.readdirSync(folder).length;
  const gauges = { ...GAUGES, 'files in uploadDir': { read: waiting, maxGrowth: 1 } };
  const work = async (count) => {
    const client = async () => {
      while (count-- > 0) await upload();
    };
    await Promise.all(Array.from({ length: CLIENTS }, client));
    // The last forms are disposed of a moment after their answers.
    for (let tries = 0; tries < 100 && waiting() > 0; tries++) await sleep(20);
  };
  await soak(`uploads, a tenth of whose clients leave: ${name}`, 1e5, work, gauges);
  stop();
  // This throws if a file is left.
  fs.rmdirSync(folder);
}

const SCENARIOS = {
  maps: () => soak('maps', 10e6, makeMaps),
  async proxy() {
    await throughProxy('ours, on node:http');
    await throughProxy('ours, with a dispatcher');
  },
  async uploads() {
    for (const name of uploads.FRAMEWORKS) await manyUploads(name);
  },
};

async function main() {
  const names = flags.only === undefined ? Object.keys(SCENARIOS) : [flags.only];
  if (!Object.hasOwn(SCENARIOS, names[0])) throw new Error(`there is no scenario ${flags.only}`);
  setTimeout(() => {
    throw new Error('the soak took over half an hour');
  }, 30 * 60_000).unref();
  console.log(`engine: ${backend.name}`);
  for (const name of names) await SCENARIOS[name]();
}

main();
