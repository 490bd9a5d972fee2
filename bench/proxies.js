// Reverse proxies, each set up as its own manual says, with connections kept alive.
const { once } = require('node:events');
const http = require('node:http');

async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

const ours = (origin, options) =>
  listening(http.createServer(require('multidict-native/proxy').createProxy(origin, options)));

/** Each takes an origin, and gives a server that listens on loopback. */
module.exports = {
  'ours, on node:http': ours,
  'ours, with a dispatcher': (origin) =>
    ours(origin, { dispatcher: new (require('undici7').Pool)(origin) }),
  async 'ours, in Fastify'(origin) {
    const dispatcher = new (require('undici7').Pool)(origin);
    const proxy = require('multidict-native/proxy').createProxy(origin, { dispatcher });
    const onRequest = (request, reply) => proxy(request.raw, reply.hijack().raw);
    const app = require('fastify')().all('/*', { onRequest }, () => {});
    await app.listen({ port: 0, host: '127.0.0.1' });
    return app.server;
  },
  httpxy(target) {
    const agent = new http.Agent({ keepAlive: true });
    const proxy = require('httpxy').createProxyServer({ target, agent });
    return listening(
      http.createServer((req, res) => proxy.web(req, res).catch(() => res.destroy())),
    );
  },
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
