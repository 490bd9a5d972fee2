// One way to send a request in each version of HTTP.
const { execFile } = require('node:child_process');
const http = require('node:http');
const http2 = require('node:http2');
const net = require('node:net');
const { Readable } = require('node:stream');
const { setTimeout: sleep } = require('node:timers/promises');
const { promisify } = require('node:util');

const linesOf = (flat) => flat.flatMap((name, at) => (at % 2 ? [] : `${name}: ${flat[at + 1]}`));

/** Node's client speaks only HTTP/1.1, so the version is changed on its way out. */
function asOldClient({ port }) {
  const socket = net.connect(port, '127.0.0.1');
  socket.write = (head, _, done) => {
    delete socket.write;
    return socket.write(head.replace('HTTP/1.1', 'HTTP/1.0'), 'latin1', done);
  };
  return socket;
}

function openHttp1(version, url, { method, path, fields }, heard) {
  const headers = [...(fields.includes('Host') ? [] : ['Host', 'front.test']), ...fields];
  const how = version === '1.0' ? { createConnection: asOldClient } : { agent: false };
  const request = http.request(url, { method, path, headers, ...how });
  request.on('information', (head) => heard.interim(head.statusCode, head.rawHeaders));
  request.on('error', heard.cut).on('response', (response) => {
    response.on('error', heard.cut).on('end', () => heard.end(response.rawTrailers));
    heard.head(response.statusCode, response.rawHeaders, response, response.statusMessage);
  });
  return {
    request,
    trail: (trailers) => request.addTrailers(trailers),
    leave: () => request.destroy(),
    reset: () => request.socket.resetAndDestroy(),
  };
}

function openHttp2(url, { method, path, fields, session: shared }, heard) {
  const headers = { ':method': method, ':path': path, ':authority': 'front.test' };
  for (let at = 0; at < fields.length; at += 2) {
    const name = fields[at].toLowerCase().replace(/^host$/, ':authority');
    const isRepeat = name in headers && name[0] !== ':';
    headers[name] = isRepeat ? [headers[name], fields[at + 1]].flat() : fields[at + 1];
  }
  const session = shared ?? http2.connect(url, { maxSessionMemory: 100 }).on('error', heard.cut);
  const request = session.request(headers, { waitForTrailers: true });
  let [toSend, received] = [{}, []];
  request.on('wantTrailers', () => request.sendTrailers(toSend));
  request.on('headers', (head, _, raw) => heard.interim(head[':status'], raw));
  request.on('trailers', (_, __, raw) => (received = raw));
  request.on('error', heard.cut).on('close', () => shared || session.close());
  request.on('end', () => (request.rstCode ? heard.cut(new Error('reset')) : heard.end(received)));
  request.on('response', (head, _, raw) => heard.head(head[':status'], raw.slice(2), request));
  return {
    request,
    trail: (trailers) => (toSend = trailers),
    leave: () => session.destroy(),
    reset: () => request.destroy(new Error('the client gives up')),
  };
}

/**
 * Begins a request, whose body is written to `request`. `head` gives the response, paused, and
 * `all()` reads that to its end, or to the `error` that shows it cut. HTTP/2 may share a `session`.
 */
function open(version, url, { method = 'GET', path = '/', fields = [], session } = {}) {
  const answer = { interim: [] };
  let onHead, onOver;
  const head = new Promise((resolve) => (onHead = resolve));
  const over = new Promise((resolve) => (onOver = resolve));
  const heard = {
    interim: (status, raw) => answer.interim.push([status, ...linesOf(raw)]),
    head: (status, raw, stream, reason) =>
      onHead(Object.assign(answer, { status, lines: linesOf(raw), stream, reason })),
    end: (raw) => onOver({ trailers: linesOf(raw) }),
    cut: (error) => (onHead(answer), onOver({ error })),
  };
  const sent = { method, path, fields, session };
  const call = version === '2' ? openHttp2(url, sent, heard) : openHttp1(version, url, sent, heard);
  async function all() {
    const chunks = [];
    (await head).stream?.on('data', (chunk) => chunks.push(chunk)).resume();
    return { ...(await over), ...answer, body: Buffer.concat(chunks).toString('latin1') };
  }
  return { ...call, answer, head, all };
}

/** Sends a whole request, and gives the whole answer. */
async function send(version, url, { body, fields = [], ...rest } = {}) {
  const length = body === undefined ? [] : ['Content-Length', String(body.length)];
  const method = body === undefined ? 'GET' : 'POST';
  const call = open(version, url, { method, fields: [...fields, ...length], ...rest });
  call.request.end(body === undefined ? undefined : Buffer.from(body, 'latin1'));
  return call.all().finally(call.leave);
}

/** Sends bytes as they are, and gives all that comes back. */
function sendRaw(url, text) {
  const socket = net.connect(new URL(url).port, '127.0.0.1').setEncoding('latin1');
  let answer = '';
  socket.on('data', (piece) => (answer += piece)).write(text, 'latin1');
  return new Promise((resolve) => socket.on('error', () => {}).on('close', () => resolve(answer)));
}

/** Runs curl, and gives what it prints. The first argument may be `{ input }`. */
async function curl(...args) {
  const { input } = typeof args[0] === 'object' ? args.shift() : {};
  const all = ['-qsS', '--noproxy', '*', '-m', '30', ...args];
  const running = promisify(execFile)('curl', all, { maxBuffer: 1e8 });
  running.child.stdin.on('error', () => {}).end(input);
  return (await running).stdout;
}

const PIECE = Buffer.alloc(64 * 1024, 'x');
const HUGE = 4096 * PIECE.length;

/** Writes up to {@link HUGE} bytes as fast as they are taken. Gives how many that is, once it stalls. */
async function flood(stream) {
  let written = 0;
  const source = new Readable({
    read: () => source.push((written += PIECE.length) > HUGE ? null : PIECE),
  });
  source.pipe(stream);
  // No event says that a stream has stalled.
  for (let before = -1; written !== before; await sleep(120)) before = written;
  return written;
}

module.exports = { curl, flood, HUGE, linesOf, open, send, sendRaw };
