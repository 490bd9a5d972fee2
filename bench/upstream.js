// Answers every request on loopback with one canned response, at the least cost to the machine.
// It tells its parent the port, and stops with the parent.
const net = require('node:net');
const ownSets = require('./header-sets');
const { blockOf } = require('./inputs');

const fields = ownSets.find((list) => list.some(([name]) => name === 'RateLimit-Remaining'));
const body = 'x'.repeat(new Map(fields).get('Content-Length'));
const answer = Buffer.from(`HTTP/1.1 200 OK\r\n${blockOf(fields)}${body}`);

const server = net.createServer((socket) => {
  socket.on('data', () => socket.write(answer)).on('error', () => socket.destroy());
});
server.listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('disconnect', () => process.exit());
