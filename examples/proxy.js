// A reverse proxy that loses nothing: HTTP/1 or HTTP/2 in, HTTP/1 out, with WebSocket upgrades, 1xx
// responses and trailers. It is plumbing alone: multidict-native/proxy has the rules.
//
//   const { createProxy } = require('./proxy');
//   createProxy('http://127.0.0.1:3000').listen(8080, '127.0.0.1');
const http = require('node:http');
const http2 = require('node:http2');
const { pipeline } = require('node:stream');
const { urlToHttpOptions } = require('node:url');
const { HeaderMap } = require('multidict-native');
const { forwardBody, forwardRequest, forwardResponse } = require('multidict-native/proxy');

const via = 'example-proxy';

function refuse(res, { status = 502 }) {
  if (res.headersSent) return;
  const body = `${http.STATUS_CODES[status]}\n`;
  const headers = new HeaderMap({ 'Content-Type': 'text/plain', 'Content-Length': body.length });
  headers.writeHead(res, status, http.STATUS_CODES[status]).end(body);
}

/** Sends `req` upstream and its answer to `res`. Gives the upstream request, unless it is refused. */
function forward(req, res, { hostname, port, agent }, upgrade) {
  let outgoing;
  try {
    const { method, path, headers } = forwardRequest(req, { via, upgrade });
    outgoing = http.request({ hostname, port, agent, method, path, headers: headers.toRaw() });
  } catch (error) {
    return refuse(res, error);
  }
  outgoing.maxHeadersCount = 0;
  const passHead = (answer) => {
    try {
      return forwardResponse(answer, { via }).writeHead(
        res,
        answer.statusCode,
        answer.statusMessage,
      );
    } catch (error) {
      outgoing.destroy(error);
    }
  };
  outgoing.on('information', passHead);
  outgoing.on('response', (answer) => passHead(answer) && forwardBody(answer, res));
  outgoing.on('timeout', () =>
    outgoing.destroy(Object.assign(new Error('timeout'), { status: 504 })),
  );
  outgoing.on('error', (error) => refuse(res, error)).on('close', () => refuse(res, {}));
  // The client has gone, or has its answer while it is still sending.
  res.on('close', () => (res.headersSent && outgoing.writableEnded) || outgoing.destroy());
  forwardBody(req, outgoing);
  return outgoing;
}

/** Node hands an upgrade over as a bare socket, which needs a response in case none comes of it. */
function forwardUpgrade(req, socket, early, upstream) {
  const res = new http.ServerResponse(req);
  res.shouldKeepAlive = false;
  res.assignSocket(socket.on('error', () => socket.destroy()));
  res.on('finish', () => socket.destroySoon());
  socket.on('drain', () => res.emit('drain'));
  // Node leaves the body of an upgrade among the bytes of the next protocol.
  if (req.headers['transfer-encoding'] || req.headers['content-length'] > 0) {
    return refuse(res, { status: 501 });
  }
  forward(req, res, upstream, true)?.on('upgrade', (answer, other, rest) => {
    try {
      forwardResponse(answer, { via, upgrade: true }).writeHead(res, 101).flushHeaders();
    } catch {
      return other.destroy();
    }
    res.detachSocket(socket);
    socket.unshift(early);
    other.setTimeout(0).unshift(rest);
    pipeline(socket, other, socket, () => other.destroy());
  });
}

/**
 * Makes a server, not yet listening, that forwards every request to `origin`.
 *
 * @param {string | URL} origin An `http:` origin.
 * @param {object} [options]
 * @param {boolean} [options.http2] Serve clear-text HTTP/2 instead of HTTP/1.
 * @param {number} [options.timeout] Milliseconds that the upstream may stay silent.
 */
function createProxy(origin, { http2: serveHttp2 = false, timeout = 30_000 } = {}) {
  const { protocol, hostname, port } = urlToHttpOptions(new URL(origin));
  if (protocol !== 'http:') throw new TypeError('createProxy: expected an http: origin');
  const upstream = { hostname, port, agent: new http.Agent({ keepAlive: true, timeout }) };
  const server = (serveHttp2 ? http2 : http).createServer((req, res) =>
    forward(req, res, upstream),
  );
  // Node 20 silently drops the fields after the 1,000th. Its limit on bytes still holds.
  server.maxHeadersCount = 0;
  server.on('upgrade', (...handed) => forwardUpgrade(...handed, upstream));
  return server.on('close', () => upstream.agent.destroy());
}

module.exports = { createProxy };
