// Node's HTTP/2 server with its default options, which gives every request the small answer of
// upstream.js. It tells its parent the port, and stops with the parent.
const http2 = require('node:http2');
const { HeaderMap } = require('multidict-native');
const ownSets = require('./header-sets');

const fields = ownSets.find((list) => list.some(([name]) => name === 'RateLimit-Remaining'));
const head = new HeaderMap(fields).stripHopByHop().toHttp2();
const body = Buffer.alloc(Number(head['content-length']), 'x');

const server = http2.createServer().on('stream', (stream) => {
  stream.on('error', () => {}).respond(head);
  stream.end(body);
});
server.listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('disconnect', () => process.exit());
