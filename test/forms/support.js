const { once } = require('node:events');
const http = require('node:http');
const { Readable } = require('node:stream');

const URLENCODED = 'application/x-www-form-urlencoded';
const MULTIPART = 'multipart/form-data; boundary=XX';

const latin1 = (text) => (typeof text === 'string' ? Buffer.from(text, 'latin1') : text);

/** A readable with headers. Strings are bytes, one a character. */
function request(type, chunks, headers) {
  const stream = Readable.from(Array.isArray(chunks) ? chunks.map(latin1) : [latin1(chunks)]);
  return Object.assign(stream, { headers: { 'content-type': type, ...headers } });
}

/** One part with its leading delimiter. `rest` follows `form-data; `. */
const part = (rest, content) =>
  `--XX\r\nContent-Disposition: form-data; ${rest}\r\n\r\n${content}\r\n`;
const body = (...parts) => `${parts.join('')}--XX--\r\n`;
const multipart = (...parts) => request(MULTIPART, body(...parts));

/** A form as plain data, after which it is disposed of. */
async function contents(reading) {
  const form = await reading;
  const files = [];
  for (const [key, file] of form.files) {
    files.push([key, file.name, file.type, (await file.bytes()).toString('latin1')]);
  }
  await form.dispose();
  return { fields: [...form.fields], files };
}

/** Every way to cut bytes in two, and then into single bytes. */
function splits(text) {
  const bytes = latin1(text);
  const halves = Array.from(bytes, (_, at) => [bytes.subarray(0, at), bytes.subarray(at)]);
  return [...halves, Array.from(bytes, (byte) => Buffer.of(byte))];
}

/** Runs `use` against a loopback server, which is closed afterwards. */
async function serving(handler, use, create = http.createServer) {
  const server = create(handler).listen(0, '127.0.0.1');
  const sockets = [];
  server.on('connection', (socket) => sockets.push(socket));
  await once(server, 'listening');
  try {
    return await use(`http://127.0.0.1:${server.address().port}/`, server);
  } finally {
    for (const socket of sockets) socket.destroy();
    server.close();
  }
}

module.exports = {
  body,
  contents,
  multipart,
  MULTIPART,
  part,
  request,
  serving,
  splits,
  URLENCODED,
};
