// What Node does with too many headers has changed within major versions, so tests ask it.
const http = require('node:http');
const { exchange } = require('./loopback');
const { listen } = require('./servers');

/** How many of a request's `count` headers a bare server gets to see, or `'refused'`. */
async function headersKept(maxHeadersCount, count) {
  let kept = 'refused';
  const server = http.createServer((req, res) => {
    kept = req.rawHeaders.length / 2;
    res.writeHead(204, { Connection: 'close' }).end();
  });
  const url = await listen(Object.assign(server, { maxHeadersCount }));
  // Host and Connection are the other two.
  await exchange(url, ['Host: h', ...Array(count - 2).fill('a: 1')]);
  return kept;
}

module.exports = { headersKept };
