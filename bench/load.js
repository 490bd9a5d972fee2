// Two ways to load a server with a browser's request.
const { execFile, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const os = require('node:os');
const path = require('node:path');
const { text } = require('node:stream/consumers');
const { Duplex } = require('node:stream');
const { promisify } = require('node:util');
const [pageView] = require('./header-sets');
const { blockOf } = require('./inputs');

/** One connection that never reaches the kernel, with one request in flight. */
async function inMemory(server) {
  const request = Buffer.from(`GET / HTTP/1.1\r\n${blockOf(pageView)}`, 'latin1');
  let answered;
  const socket = new Duplex({
    decodeStrings: false,
    read() {},
    // As a socket does, it takes all the pieces of an answer in one call.
    writev(pieces, done) {
      done();
      setImmediate(answered, pieces);
    },
    write(chunk, encoding, done) {
      done();
      if (chunk.length > 0) setImmediate(answered, [{ chunk }]);
    },
  });
  server.emit('connection', socket);
  const exchange = () =>
    new Promise((resolve) => {
      answered = resolve;
      socket.push(request);
    });

  async function sample(count = 500) {
    const start = process.hrtime.bigint();
    for (let i = 0; i < count; i++) await exchange();
    return Number(process.hrtime.bigint() - start) / count;
  }
  // Contenders may differ in how they frame the body.
  const head = (await exchange())
    .map(({ chunk }) => chunk)
    .join('')
    .split('\r\n\r\n')[0];
  const checksum = head.replace(/\r\n(Date|Content-Length|Transfer-Encoding): .*/g, '');
  await sample(30_000);
  return { checksum, sample };
}

/** wrk keeps 32 connections busy for a second a turn. */
async function underWrk(server) {
  if (!server.listening) await once(server.listen(0, '127.0.0.1'), 'listening');
  const fields = pageView.flatMap(([name, value]) => ['-H', `${name}: ${value}`]);
  const args = ['-t1', '-c32', '-d1s', ...fields, `http://127.0.0.1:${server.address().port}/`];
  async function sample() {
    const { stdout } = await promisify(execFile)('wrk', args);
    if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(stdout);
    return 1e9 / Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)[1]);
  }
  await sample();
  await sample();
  return { sample };
}

/** A Lua script that has wrk post `body`, in a file that goes with the process. */
function postingScript(body) {
  const file = path.join(os.tmpdir(), `multidict-bench-${process.pid}.lua`);
  const escaped = Array.from(body, (byte) => `\\${byte}`).join('');
  fs.writeFileSync(file, `wrk.method = "POST"\nwrk.body = "${escaped}"\n`);
  process.on('exit', () => fs.rmSync(file));
  return file;
}

/** As {@link underWrk}, but gives this process's CPU time for each request. The checksum is an answer. */
async function cpuUnderWrk(server, { type, body, clients = 32 } = {}) {
  const url = `http://127.0.0.1:${server.address().port}/`;
  const headers = type ? { 'Content-Type': type } : {};
  const fields = [...pageView, ...Object.entries(headers)].flatMap((pair) => [
    '-H',
    pair.join(': '),
  ]);
  const args = [
    '-t1',
    `-c${clients}`,
    '-d1s',
    ...fields,
    ...(body ? ['-s', postingScript(body)] : []),
    url,
  ];
  async function sample() {
    const before = process.cpuUsage();
    const { stdout } = await promisify(execFile)('wrk', args);
    const { user, system } = process.cpuUsage(before);
    if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(stdout);
    return ((user + system) * 1000) / Number(/(\d+) requests in/.exec(stdout)[1]);
  }
  for (let turn = 0; turn < 3; turn++) await sample();
  const [answer] = await once(
    http.request(url, { method: body ? 'POST' : 'GET', headers }).end(body),
    'response',
  );
  return { checksum: await text(answer), sample };
}

const withoutWrk = () => spawnSync('wrk', ['--version']).error && 'wrk is not installed';

module.exports = { cpuUnderWrk, inMemory, underWrk, withoutWrk };
