// Many bodies at once, which together are larger than any window, beside a client that has stalled.
const assert = require('node:assert/strict');
const { randomBytes } = require('node:crypto');
const http = require('node:http');
const http2 = require('node:http2');
const net = require('node:net');
const { buffer } = require('node:stream/consumers');
const { describe } = require('node:test');
const { certificates } = require('../../../support/certificates');
const clients = require('./clients');
const { eachPair, listen, listenInFront, proxyTo, test, UNDICIS } = require('./parties');

const { flood, HUGE } = clients;
const BYTES = randomBytes(5e6);
/** Round sizes end just where a window does. */
const SIZES = [...Array(16).fill(100_000), 65_535, 2 ** 16, 2 ** 18, 2 ** 20, 2 ** 22];
/** The last is larger than any stream's window. With SIZES, they would pass a target's maxSessionMemory. */
const LATER_SIZES = [2 ** 21, 5e6];
/** More than the windows and the kernel's buffers of both hops can hold. */
const MAX_HELD = HUGE / 8;

/** A target that sends `/N` bytes, checks an upload, and floods or ignores the body of `/stall`. */
function createHandler() {
  const handler = async (req, res) => {
    const [, size, stated] = req.url.split('/');
    if (size === 'stall') {
      if (req.method === 'GET') handler.flooding = flood(res);
      else handler.ignored = req.on('error', () => {});
    } else if (req.method === 'POST') {
      res.end(String((await buffer(req)).equals(BYTES.subarray(0, size))));
    } else {
      if (stated) res.setHeader('Content-Length', size);
      // As most handlers do, this one leaves the request unread. node:http2 then resets its stream.
      res.end(BYTES.subarray(0, size));
    }
  };
  return handler;
}

/** Opens requests as `clients.open` does, but those of HTTP/2 all on one session. */
function connect(version, url) {
  if (version !== '2') return (request) => clients.open(version, url, request);
  const socket = net.connect(new URL(url).port, '127.0.0.1');
  const session = http2.connect(url, { maxSessionMemory: 100, createConnection: () => socket });
  session.on('error', () => {});
  // The front server is Node's too, and would reset this client's streams at the end of a window.
  session.on('connect', () => session.setLocalWindowSize(2 ** 30));
  session.settings({ initialWindowSize: 3e6 });
  // A session that is destroyed may keep its socket for as long as that has bytes to write.
  const leave = () => socket.destroy();
  return (request) => ({ ...clients.open(version, url, { ...request, session }), leave });
}

async function checkLoad(version, url, handler, errors) {
  const open = connect(version, url);
  const reader = open({ path: '/stall' });
  const writer = open({ path: '/stall', method: 'PUT', fields: ['Content-Length', String(HUGE)] });
  reader.request.end();
  const uploading = flood(writer.request);
  await reader.head;

  const download = async (size, at) => {
    const call = open({ path: `/${size}/${at % 2 ? 'stated' : ''}` });
    call.request.end();
    const { body, error } = await call.all();
    return error?.message ?? body === BYTES.toString('latin1', 0, size);
  };
  const upload = async (size, at) => {
    const fields = at % 2 || version === '1.0' ? ['Content-Length', String(size)] : [];
    const call = open({ method: 'POST', path: `/${size}`, fields });
    call.request.end(BYTES.subarray(0, size));
    const { body, error } = await call.all();
    return error?.message ?? body === 'true';
  };
  try {
    for (const sizes of [SIZES, LATER_SIZES]) {
      const results = await Promise.all([...sizes.map(download), ...sizes.map(upload)]);
      assert.deepEqual([results, errors], [Array(sizes.length * 2).fill(true), []]);
    }
    for (const held of [await handler.flooding, await uploading]) {
      assert.ok(held < MAX_HELD, `${held} bytes were taken for a peer that does not read`);
    }
  } finally {
    reader.leave();
    writer.leave();
    handler.ignored?.resume();
  }
}

const TITLE = 'all arrive whole, and a peer that does not read holds up only its own sender';

eachPair('many bodies at once', ({ start, version }) => {
  test(TITLE, async () => {
    const handler = createHandler();
    const { url, errors } = await start(handler);
    await checkLoad(version, url, handler, errors);
  });
});

for (const name of ['http2', ...UNDICIS]) {
  for (const version of ['1.1', '2']) {
    describe(`many bodies at once: HTTP/${version} by ${name}, to HTTP/2 over TLS`, () => {
      test(TITLE, async () => {
        const { ca, key, cert } = certificates();
        const handler = createHandler();
        const target = http2.createSecureServer({ key, cert, allowHTTP1: true }, handler);
        const origin = (await listen(target, true)).replace('127.0.0.1', 'localhost');
        const tls = { ca, family: 4 };
        const dispatcher =
          name === 'http2'
            ? undefined
            : new (require(name).Pool)(origin, { allowH2: true, connect: tls });
        const proxy = proxyTo(origin, { tls, dispatcher, http2: !dispatcher });
        const url = await listenInFront((version === '2' ? http2 : http).createServer(proxy));
        await checkLoad(version, url, handler, proxy.errors);
      });
    });
  }
}
