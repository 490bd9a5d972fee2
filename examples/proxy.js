// A reverse proxy: HTTP/1 or HTTP/2 in, with WebSocket upgrades, 1xx responses and trailers.
//
//   const { createProxy } = require('./proxy');
//   createProxy('http://127.0.0.1:3000').listen(8080, '127.0.0.1');
const http = require('node:http');
const http2 = require('node:http2');
const library = require('multidict-native/proxy');

/** Makes a server, not yet listening, that forwards to `origin`. With `http2` it serves clear-text HTTP/2. */
function createProxy(origin, { http2: serveHttp2 = false, timeout } = {}) {
  const proxy = library.createProxy(origin, { via: 'example-proxy', timeout });
  const server = (serveHttp2 ? http2 : http).createServer(proxy);
  // Any number of fields, within Node's limit on their bytes.
  server.maxHeadersCount = 0;
  return server.on('upgrade', proxy.upgrade).on('close', proxy.close);
}

module.exports = { createProxy };
