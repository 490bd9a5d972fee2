// A proxy with `http2: true` in a process of its own, so that a test survives an abort. The garbage
// collector is kept busy, because some of node:http2's aborts need a collection at the wrong moment.
// It tells its parent the port, answers a message with its errors, and stops with the parent.
//
// usage: fork(child-proxy, [the target, its certificate authority])
const http = require('node:http');
const { createProxy } = require('multidict-native/proxy');

const [target, ca] = process.argv.slice(2);
const errors = [];
const proxy = createProxy(target, {
  http2: true,
  ...(ca && { tls: { ca } }),
  onError: ({ code }) => errors.push(code),
});

function allocate() {
  globalThis.garbage = Array.from({ length: 5000 }, () => ({}));
  setImmediate(allocate);
}

allocate();

const server = http.createServer(proxy);
server.listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('message', () => process.send(errors.splice(0)));
process.on('disconnect', () => process.exit());
