// Servers on loopback, all closed after each test.
const { once } = require('node:events');
const http = require('node:http');

const cleanups = [];
afterEach(() => Promise.all(cleanups.splice(0).map((cleanup) => cleanup())));

/** Starts a server and gives its origin. */
async function listen(server) {
  const sockets = new Set();
  server.on('connection', (socket) => sockets.add(socket));
  cleanups.push(() => {
    for (const socket of sockets) socket.destroy();
    return new Promise((resolve) => server.close(resolve));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

/** Runs `use` against a new server. */
async function serving(handler, use, create = http.createServer) {
  const server = create(handler);
  return use(`${await listen(server)}/`, server);
}

module.exports = { listen, serving };
