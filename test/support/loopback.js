// Servers and clients on loopback that show what really crossed the wire. They share no code with
// the package, and all are closed after each test.
const { once } = require('node:events');
const http = require('node:http');
const http2 = require('node:http2');
const net = require('node:net');
const { buffer } = require('node:stream/consumers');
const { listen } = require('./servers');

function splitMessage(text) {
  const end = text.indexOf('\r\n\r\n');
  const [startLine, ...lines] = text.slice(0, end).split('\r\n');
  return { startLine, lines, body: text.slice(end + 4) };
}

/** A server that notes each request's head as lines, and answers with `answer` as it is. */
async function recorder(answer = 'HTTP/1.1 204 No Content\r\nConnection: close\r\n\r\n') {
  const heads = [];
  const server = net.createServer((socket) => {
    let text = '';
    socket.on('error', () => socket.destroy());
    socket.on('data', (chunk) => {
      if (socket.writableEnded) return;
      text += chunk.toString('latin1');
      if (!text.includes('\r\n\r\n')) return;
      heads.push(splitMessage(text).lines);
      socket.end(answer, 'latin1');
    });
  });
  return { url: await listen(server), heads };
}

/** Sends one request as bytes, and reads until the server closes. */
async function exchange(
  url,
  lines = ['Host: h'],
  { startLine = 'GET / HTTP/1.1', body = '' } = {},
) {
  const socket = net.connect(new URL(url).port, '127.0.0.1');
  socket.write([startLine, ...lines, 'Connection: close', '', body].join('\r\n'), 'latin1');
  return splitMessage((await buffer(socket)).toString('latin1'));
}

const linesOf = (flat) => flat.flatMap((name, at) => (at % 2 ? [] : `${name}: ${flat[at + 1]}`));

/** Sends one HTTP/2 request. */
async function exchange2(url, headers = {}, body = undefined) {
  const session = http2.connect(url);
  try {
    const stream = session.request(headers, { endStream: body === undefined });
    if (body !== undefined) stream.end(body);
    const [object, , raw] = await once(stream, 'response');
    return { object, raw, lines: linesOf(raw), body: String(await buffer(stream)) };
  } finally {
    session.destroy();
  }
}

/** What a client receives from a server that runs `handle` and then ends the response. */
async function answerOf(protocol, handle) {
  let failure;
  const server = protocol.createServer((req, res) => {
    try {
      handle(res, req);
    } catch (error) {
      failure = error;
    }
    if (!res.writableEnded) res.end();
  });
  const { lines } = await (protocol === http ? exchange : exchange2)(await listen(server));
  if (failure) throw failure;
  return lines;
}

const ADDED_BY_NODE = /^(?:date|connection|keep-alive|transfer-encoding|content-length|:status):/i;

/** The lines, but for those that Node adds by itself. */
const own = (lines) => lines.filter((line) => !ADDED_BY_NODE.test(line));

module.exports = { answerOf, exchange, exchange2, linesOf, own, recorder };
