// Ten million maps, then a million requests through the example proxy. Fails unless memory is flat.
const { once } = require('node:events');
const http = require('node:http');
const v8 = require('node:v8');
const vm = require('node:vm');
const { backend, CIMultiDict, HeaderMap, istr, parseQuery } = require('multidict-native');
const { createProxy } = require('../examples/proxy');
const ownSets = require('./header-sets');
const { blockOf, distinctKeys } = require('./inputs');
const { retainedBytes } = require('./timing');

v8.setFlagsFromString('--expose-gc');
global.gc = vm.runInNewContext('gc');

const STEPS = 10;
/** Steps in which code is still being compiled and the heap is finding its size. */
const WARM_UP_STEPS = 2;
/** A leak of the smallest allocation, once a request, would pass this several times over. */
const MAX_GROWTH = { retained: 2e6, resident: 32e6 };

async function soak(title, count, work) {
  const readings = { retained: [], resident: [] };
  for (let step = 0; step < STEPS; step++) {
    await work(count / STEPS);
    readings.retained.push(retainedBytes());
    readings.resident.push(process.memoryUsage.rss());
  }
  console.log(`${count.toLocaleString('en')} ${title}`);
  for (const [kind, bytes] of Object.entries(readings)) {
    const flat = bytes.at(-1) - bytes[WARM_UP_STEPS] < MAX_GROWTH[kind];
    const series = bytes.map((value) => (value / 1e6).toFixed(1)).join(' ');
    console.log(`  ${kind} MB: ${series}: ${flat ? 'flat' : 'GROWING'}`);
    if (!flat) process.exitCode = 1;
  }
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

async function throughProxy() {
  const listen = (server) => once(server.listen(0, '127.0.0.1'), 'listening');
  const upstream = http.createServer((req, res) => {
    res.setHeader('Set-Cookie', ['a=1', `id=${req.headers['x-id']}`]).end('ok');
  });
  await listen(upstream);
  const proxy = createProxy(`http://127.0.0.1:${upstream.address().port}`);
  await listen(proxy);

  const agent = new http.Agent({ keepAlive: true });
  const target = { host: '127.0.0.1', port: proxy.address().port, agent };
  let sent = 0;
  async function exchange() {
    const id = ++sent;
    const headers = [...ownSets[1].flat(), 'X-Id', id];
    const [response] = await once(http.get({ ...target, headers }), 'response');
    if (response.headers['set-cookie']?.[1] !== `id=${id}`) throw new Error('a wrong answer');
    await once(response.resume(), 'end');
  }
  await soak('requests through the example proxy', 1e6, (count) => {
    const goal = sent + count;
    const client = async () => {
      while (sent < goal) await exchange();
    };
    return Promise.all(Array.from({ length: 16 }, client));
  });
  for (const server of [proxy, upstream]) server.close().closeAllConnections();
}

async function main() {
  setTimeout(() => {
    throw new Error('the soak took over half an hour');
  }, 30 * 60_000).unref();
  console.log(`engine: ${backend.name}`);
  await soak('maps', 10e6, makeMaps);
  await throughProxy();
}

main();
