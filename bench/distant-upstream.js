// A target that is far away: Node's own server, behind a loopback relay that delays each direction.
// It tells its parent the relay's port, and stops with the parent.
//
// usage: fork(distant-upstream, [http or http2, the bytes of each answer's body, the delay in ms])
const net = require('node:net');

const [protocol, size, delay] = process.argv.slice(2);
const body = Buffer.alloc(Number(size), 'x');
const { createServer } = protocol === 'http2' ? require('node:http2') : require('node:http');
const server = createServer((req, res) => {
  res.writeHead(200, { 'Content-Length': body.length }).end(body);
});

/** Adds time and no limit, so that only the protocol's own windows hold a sender back. */
function pass(from, to) {
  from.on('data', (bytes) => setTimeout(() => to.write(bytes), Number(delay)));
  from.on('error', () => {}).on('close', () => setTimeout(() => to.end(), Number(delay)));
}

const relay = net.createServer({ noDelay: true }, (near) => {
  const far = net.connect({ port: server.address().port, host: '127.0.0.1', noDelay: true });
  pass(near, far);
  pass(far, near);
});
server.listen(0, '127.0.0.1', () => {
  relay.listen(0, '127.0.0.1', () => process.send(relay.address().port));
});
process.on('disconnect', () => process.exit());
