// Answers every request on loopback with one canned response, at the least cost to the machine.
// It tells its parent the port, and stops with the parent.
//
// usage: fork(upstream, [the text that ends a request, the bytes of each answer's body])
const net = require('node:net');
const ownSets = require('./header-sets');
const { blockOf } = require('./inputs');

const fields = new Map(
  ownSets.find((list) => list.some(([name]) => name === 'RateLimit-Remaining')),
);
const [ending, size = fields.get('Content-Length')] = process.argv.slice(2);
const head = `HTTP/1.1 200 OK\r\n${blockOf([...fields.set('Content-Length', size)])}`;
const answer = Buffer.concat([Buffer.from(head), Buffer.alloc(Number(size), 'x')]);

const server = net.createServer({ noDelay: true }, (socket) => {
  socket.on('data', (bytes) => bytes.includes(ending) && socket.write(answer));
  socket.on('error', () => socket.destroy());
});
server.listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('disconnect', () => process.exit());
