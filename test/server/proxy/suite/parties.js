// A target and a proxy before it, for each transport. After every test, nothing may be left open.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const http = require('node:http');
const http2 = require('node:http2');
const https = require('node:https');
const { afterEach, describe, test: anyTest } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { createProxy } = require('multidict-native/proxy');
const { certificates } = require('../../../support/certificates');
const clients = require('./clients');

const test = (name, body) => anyTest(name, { timeout: 60_000 }, body);

const undici = (name) => ({
  serve: http.createServer,
  options: (origin) => ({ dispatcher: new (require(name).Pool)(origin) }),
});

/** Whether the running Node is at least the one that a package's `engines` names. */
function isSupportedBy(name) {
  const [, oldest] = /^>=\s*([\d.]+)$/.exec(require(`${name}/package.json`).engines.node);
  return process.versions.node.localeCompare(oldest, 'en', { numeric: true }) >= 0;
}

const TRANSPORTS = {
  http1: { serve: http.createServer, options: () => ({}) },
  https: {
    secure: true,
    serve: (handler) => https.createServer({ ...certificates(), ca: undefined }, handler),
    options: () => ({ tls: { ca: certificates().ca } }),
  },
  http2: { serve: http2.createServer, options: () => ({ http2: true }) },
  undici6: undici('undici'),
  undici7: undici('undici7'),
  ...(isSupportedBy('undici8') && { undici8: undici('undici8') }),
};
const UNDICIS = ['undici', 'undici7', ...(TRANSPORTS.undici8 ? ['undici8'] : [])];
const VERSIONS = ['1.0', '1.1', '2'];

/** Waits until `holds()` does. */
async function until(holds, what = String(holds)) {
  for (let tries = 0; !holds(); tries++) {
    assert.ok(tries < 3000, `still waiting for ${what}`);
    await sleep(4);
  }
}

/** Lets a timeout of this length pass, for a test that it has no effect. No event shows that. */
const outlast = (timeout) => sleep(timeout * 1.2 + 50);

const codesOf = (errors) => errors.map(({ code }) => code);

const [closers, servers] = [[], []];

/** Starts a server, and gives its origin. */
async function listen(server, secure = false) {
  server.sockets = new Set();
  server.on('connection', (socket) => {
    server.sockets.add(socket.on('close', () => server.sockets.delete(socket)));
  });
  servers.push(server);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http${secure ? 's' : ''}://127.0.0.1:${server.address().port}`;
}

afterEach(async () => {
  const [closing, open] = [closers.splice(0), servers.splice(0)];
  let isClosed = false;
  try {
    Promise.all(closing.map((close) => close())).then(() => (isClosed = true));
    await until(() => isClosed, 'every exchange to end');
    const targets = open.filter((server) => !server.isFront);
    await until(() => targets.every(({ sockets }) => sockets.size === 0), 'no socket to be left');
  } finally {
    for (const server of open) {
      server.close();
      server.sockets.forEach((socket) => socket.destroy());
    }
  }
});

/** A proxy to `target`, whose failures are noted in its `errors`. */
function proxyTo(target, options) {
  const errors = [];
  const proxy = createProxy(target, { onError: (error) => errors.push(error), ...options });
  closers.push(() => proxy.close().then(() => options?.dispatcher?.close()));
  return Object.assign(proxy, { errors });
}

const listenInFront = (server) => listen(Object.assign(server, { isFront: true }));

/** Puts a proxy before `handler`, or before a server that is given in its place. */
async function rig(version, transport, handler, { prefix = '', ...options } = {}) {
  const { serve, secure, options: own } = TRANSPORTS[transport];
  const target = typeof handler === 'function' ? serve(handler) : handler;
  const origin = await listen(target, secure);
  const proxy = proxyTo(origin + prefix, { ...own(origin), ...options });
  const front = (version === '2' ? http2 : http).createServer(proxy);
  front.on('upgrade', proxy.upgrade).on('checkContinue', proxy.checkContinue);
  const url = await listenInFront(front);
  return {
    ...{ target, origin, proxy, front, url, errors: proxy.errors },
    open: (request) => clients.open(version, url, request),
    send: (request) => clients.send(version, url, request),
  };
}

/** Declares the tests of `body` for each pair of a client's protocol and a transport. */
function eachPair(title, body, { versions = VERSIONS, transports = /./ } = {}) {
  for (const version of versions) {
    for (const transport of Object.keys(TRANSPORTS).filter((name) => transports.test(name))) {
      const start = (handler, options) => rig(version, transport, handler, options);
      describe(`${title}: HTTP/${version} by ${transport}`, () =>
        body({ start, version, transport }));
    }
  }
}

/** The body of a request as a target sees it: `undefined` if it was cut. */
function bodyOf(req) {
  const chunks = [];
  return new Promise((resolve) => {
    req.on('data', (chunk) => chunks.push(chunk)).on('error', () => resolve());
    req.on('aborted', resolve).on('end', () => {
      resolve(req.stream?.rstCode ? undefined : Buffer.concat(chunks).toString('latin1'));
    });
  });
}

module.exports = {
  bodyOf,
  codesOf,
  eachPair,
  listen,
  listenInFront,
  outlast,
  proxyTo,
  rig,
  test,
  UNDICIS,
  until,
};
