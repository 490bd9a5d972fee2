// Three reverse proxies, each set up as its own manual says, with connections kept alive.
const { once } = require('node:events');
const http = require('node:http');

async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

/** Each takes an origin, and gives a server that listens on loopback. */
module.exports = {
  ours: (origin) => listening(require('../examples/proxy').createProxy(origin)),
  'http-proxy-3'(target) {
    const agent = new http.Agent({ keepAlive: true });
    const proxy = require('http-proxy-3').createProxyServer({ target, agent });
    proxy.on('error', (error, req, res) => res.destroy());
    return listening(http.createServer((req, res) => proxy.web(req, res)));
  },
  async '@fastify/http-proxy'(upstream) {
    const app = require('fastify')().register(require('@fastify/http-proxy'), { upstream });
    await app.listen({ port: 0, host: '127.0.0.1' });
    return app.server;
  },
};
