// Whole servers, and whole processes.
const { execFile, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const http = require('node:http');
const { Duplex } = require('node:stream');
const { promisify } = require('node:util');
const ownSets = require('../header-sets');
const { blockOf } = require('../inputs');
const { sixGets, sixProperties } = require('../reads');

const BODY = 'hello';

function ourHandler({ lib: { HeaderMap } }) {
  return (req, res) => {
    const seen = sixGets(HeaderMap.fromIncoming(req));
    const reply = new HeaderMap();
    reply.append('Content-Type', 'text/plain');
    reply.append('X-Seen', String(seen));
    reply.append('Set-Cookie', 'session=5b1e0c7a9d3f4e62a8c1; Path=/; HttpOnly');
    reply.append('Set-Cookie', 'region=eu; Path=/');
    reply.applyTo(res);
    res.end(BODY);
  };
}

function nodeHandler(req, res) {
  const seen = sixProperties(req.headers);
  res.appendHeader('Content-Type', 'text/plain');
  res.appendHeader('X-Seen', String(seen));
  res.appendHeader('Set-Cookie', 'session=5b1e0c7a9d3f4e62a8c1; Path=/; HttpOnly');
  res.appendHeader('Set-Cookie', 'region=eu; Path=/');
  res.end(BODY);
}

const [pageView] = ownSets;

/** One connection that never reaches the kernel, with one request in flight. */
async function inMemory(handler) {
  const request = Buffer.from(`GET / HTTP/1.1\r\n${blockOf(pageView)}`, 'latin1');
  let answered;
  const socket = new Duplex({
    decodeStrings: false,
    read() {},
    write(chunk, encoding, done) {
      done();
      if (chunk.length > 0) setImmediate(answered, chunk);
    },
  });
  http.createServer(handler).emit('connection', socket);
  const exchange = () =>
    new Promise((resolve) => {
      answered = resolve;
      socket.push(request);
    });

  async function sample(count = 1000) {
    const start = process.hrtime.bigint();
    for (let i = 0; i < count; i++) await exchange();
    return Number(process.hrtime.bigint() - start) / count;
  }
  const checksum = String(await exchange()).replace(/Date: .*/, '');
  await sample(30_000);
  return { checksum, sample };
}

async function underWrk(handler) {
  const server = http.createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const fields = pageView.flatMap(([name, value]) => ['-H', `${name}: ${value}`]);
  const args = ['-t1', '-c32', '-d1s', ...fields, `http://127.0.0.1:${server.address().port}/`];
  async function sample() {
    const { stdout } = await promisify(execFile)('wrk', args);
    if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(stdout);
    return 1e9 / Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)[1]);
  }
  await sample();
  return { sample };
}

function starting(script) {
  // Reading extra certificates would slow the empty start, and so flatter the ratio.
  delete process.env.NODE_EXTRA_CA_CERTS;
  const sample = () => {
    const start = process.hrtime.bigint();
    const { status } = spawnSync(process.execPath, [require.resolve(script)], { stdio: 'inherit' });
    if (status !== 0) throw new Error(`${script} failed`);
    return Number(process.hrtime.bigint() - start) / 1e6;
  };
  return { sample };
}

const serving = (title, serve, rest) => ({
  title,
  unit: 'ns/request',
  ours: (context) => serve(ourHandler(context)),
  peers: { 'req.headers': () => serve(nodeHandler) },
  ...rest,
});

module.exports = [
  serving('node:http server, in memory', inMemory, {
    turns: 60,
    targets: [{ over: ['req.headers'], atLeast: 0.95 }],
  }),
  serving('node:http server, wrk on loopback', underWrk, {
    turns: 3,
    missing: () => spawnSync('wrk', ['--version']).error && 'wrk is not installed',
  }),
  ...Object.entries({ require: 'js', import: 'mjs' }).map(([verb, extension]) => ({
    title: `start Node and ${verb} the main entry`,
    unit: 'ms',
    ours: () => starting(`../start/load.${extension}`),
    peers: { 'empty start': () => starting(`../start/empty.${extension}`) },
    targets: [{ over: ['empty start'], atLeast: 1 / 1.3 }],
  })),
];
