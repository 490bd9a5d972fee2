// nginx as the target, over HTTP/1.1 and HTTP/2. It must be installed.
const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { randomBytes } = require('node:crypto');
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const net = require('node:net');
const os = require('node:os');
const path = require('node:path');
const { text } = require('node:stream/consumers');
const { after, before, describe } = require('node:test');
const { certificates } = require('../../../support/certificates');
const { curl, send } = require('./clients');
const { listenInFront, proxyTo, test, UNDICIS, until } = require('./parties');

const FILE = randomBytes(3e6).toString('latin1');

/** Ports that are free, and differ. nginx cannot choose its own. */
async function freePorts(count) {
  const servers = Array.from({ length: count }, () => net.createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** Every limit of a connection is nginx's default, so it sends GOAWAY after 1,000 requests. */
const configOf = (folder, [plain, clearHttp2, secure]) => `
  daemon off;
  master_process off;
  pid nginx.pid;
  events {}
  http {
    access_log off;
    log_format ids $arg_id;
    ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`).join(' ')}
    server {
      listen 127.0.0.1:${plain};
      listen 127.0.0.1:${clearHttp2} http2;
      listen 127.0.0.1:${secure} ssl http2;
      listen unix:${folder}/socket;
      ssl_certificate cert;
      ssl_certificate_key key;
      root files;
      location /up/ { dav_methods PUT; create_full_put_path on; }
      location /count { access_log ids.log ids; return 200 $connection; }
      location /protocol { add_header Set-Cookie a=1; add_header Set-Cookie b=2; return 200 $server_protocol; }
    }
  }`;

describe('nginx', () => {
  let folder, nginx, ports;

  before(async () => {
    folder = fs.mkdtempSync(path.join(os.tmpdir(), 'nginx-'));
    ports = await freePorts(3);
    fs.mkdirSync(path.join(folder, 'files'));
    const files = { ...certificates(), 'nginx.conf': configOf(folder, ports), 'files/file': FILE };
    for (const [name, content] of Object.entries(files)) {
      fs.writeFileSync(path.join(folder, name), content, 'latin1');
    }
    // Debian keeps it in a folder that only root has on its PATH.
    const env = { PATH: [process.env.PATH, '/usr/sbin'].join(path.delimiter) };
    nginx = spawn('nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'], { env });
    process.once('exit', () => nginx.kill());
    const log = text(nginx.stderr);
    await once(nginx, 'spawn');
    // It writes this file once it listens.
    await until(() => fs.existsSync(path.join(folder, 'nginx.pid')) || nginx.exitCode !== null);
    if (nginx.exitCode !== null) assert.fail(await log);
  });

  after(async () => {
    if (nginx.kill()) await once(nginx, 'exit');
    fs.rmSync(folder, { recursive: true });
  });

  const tls = () => ({ ca: certificates().ca, family: 4 });
  const [plain, clearHttp2] = [0, 1].map((at) => () => `http://127.0.0.1:${ports[at]}`);
  const secure = () => `https://localhost:${ports[2]}`;
  const WAYS = [
    ['HTTP/1.1', 'node:http', plain, () => ({})],
    ['HTTP/1.1', 'node:https', secure, () => ({ tls: tls() })],
    [
      'HTTP/1.1',
      'a Unix socket',
      () => 'http://localhost',
      () => ({ agent: new http.Agent({ socketPath: `${folder}/socket`, keepAlive: true }) }),
    ],
    ['HTTP/2.0', 'clear text', clearHttp2, () => ({ http2: true })],
    ['HTTP/2.0', 'TLS', secure, () => ({ http2: true, tls: tls() })],
    // undici 6 and 7 fail a request that is in flight at a GOAWAY, as the manual says.
    ...UNDICIS.filter((name) => name === 'undici8').map((name) => [
      'HTTP/2.0',
      name,
      secure,
      () => ({
        tls: tls(),
        dispatcher: new (require(name).Pool)(secure(), {
          allowH2: true,
          connections: 1,
          connect: tls(),
        }),
      }),
    ]),
    ...UNDICIS.map((name) => [
      'HTTP/1.1',
      name,
      plain,
      () => ({ dispatcher: new (require(name).Pool)(plain()) }),
    ]),
  ];

  for (const [protocol, way, originOf, optionsOf] of WAYS) {
    describe(`${protocol} by ${way}`, () => {
      async function start() {
        const proxy = proxyTo(originOf(), optionsOf());
        const front = http.createServer(proxy).on('checkContinue', proxy.checkContinue);
        const url = await listenInFront(front);
        return { url, errors: proxy.errors, ask: (request) => send('1.1', url, request) };
      }

      test('serves files, ranges, a 304 and repeated headers', async () => {
        const { ask, errors } = await start();
        const { body, lines } = await ask({ path: '/protocol' });
        assert.deepEqual(
          [body, lines.filter((line) => /^set-c/i.test(line)).length],
          [protocol, 2],
        );
        const whole = await ask({ path: '/file' });
        assert.ok(whole.body === FILE);
        const part = await ask({ path: '/file', fields: ['Range', 'bytes=5-9'] });
        assert.deepEqual([part.status, part.body], [206, FILE.slice(5, 10)]);
        const tag = whole.lines.find((line) => /^etag/i.test(line)).slice('ETag: '.length);
        assert.equal((await ask({ path: '/file', fields: ['If-None-Match', tag] })).status, 304);
        assert.deepEqual(
          [(await ask({ path: '/file', method: 'HEAD' })).status, errors],
          [200, []],
        );
      });

      test('stores what curl uploads, and refuses what is too large', async () => {
        const { url } = await start();
        const put = (input, ...args) =>
          curl({ input }, '-o', os.devNull, '-w', '%{http_code}', ...args, `${url}/up/file`);
        const sized = ['-X', 'PUT', '--data-binary', '@-'];
        for (const args of [sized, ['-T', '-']]) {
          const input = randomBytes(200_000).toString('hex');
          assert.match(await put(input, ...args), /^20[14]$/);
          assert.ok((await curl(`${url}/up/file`)) === input);
        }
        for (const expect of ['Expect: 100-continue', 'Expect:']) {
          assert.equal(await put('x'.repeat(3e6), ...sized, '-H', expect), '413');
        }
      });

      if (protocol === 'HTTP/1.1' && way !== 'node:http') return;
      test('gets each of 2,500 POSTs once, across the connections that it retires', async () => {
        const { url, errors } = await start();
        const log = path.join(folder, 'ids.log');
        fs.truncateSync(log);
        const agent = new http.Agent({ keepAlive: true });
        const connections = new Set();
        let next = 0;
        async function client() {
          while (next < 2500) {
            const request = http.request(`${url}/count?id=${next++}`, { method: 'POST', agent });
            connections.add(await text((await once(request.end('7 bytes'), 'response'))[0]));
          }
        }
        await Promise.all(Array.from({ length: 20 }, client));
        assert.deepEqual(errors, []);
        const ids = () => fs.readFileSync(log, 'utf8').trim().split('\n');
        await until(() => ids().length >= 2500);
        assert.deepEqual([ids().length, new Set(ids()).size], [2500, 2500]);
        assert.ok(connections.size >= 3);
      });
    });
  }
});
