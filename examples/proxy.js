// A reverse proxy that forwards every field in its order and case: HTTP/1 or HTTP/2 in, HTTP/1 out.
//
//   const { createProxy } = require('./proxy');
//   createProxy('http://127.0.0.1:3000').listen(8080, '127.0.0.1');
//
// It does not forward upgrades (WebSocket), 1xx responses or trailers.
const http = require('node:http');
const http2 = require('node:http2');
const { HeaderMap } = require('multidict-native');

const NAME = 'example-proxy';

const refusal = (status, message) => Object.assign(new Error(message), { status });

/** Removes what concerned the last connection only, and signs the message. */
function passOn(headers, message) {
  const codings = headers.getJoined('Transfer-Encoding');
  if (codings !== undefined && codings.toLowerCase() !== 'chunked') {
    throw refusal(501, 'the only transfer coding supported is chunked');
  }
  const length = headers.getUnique('Content-Length');
  headers.stripHopByHop();

  // `Connection: Content-Length` must not leave a body unframed. And Node damages a non-ASCII
  // Content-Disposition that comes after the length.
  if (/[\x80-\xff]/.test(headers.getJoined('Content-Disposition') ?? '')) {
    headers.delete('Content-Length');
  }
  if (length !== undefined && !headers.has('Content-Length')) {
    headers.append('Content-Length', length);
  }
  headers.append('Via', `${message.httpVersion.replace('2.0', '2')} ${NAME}`);
  return headers;
}

/** The flat list of fields to send upstream. Throws if the request is not fit to forward. */
function requestFields(req, upstream) {
  const headers = HeaderMap.fromIncoming(req);
  // Servers disagree on which of two values counts, and `req.headers` would hide the second.
  headers.getUnique('Authorization');
  const host = headers.getUnique('Host') ?? headers.get(':authority') ?? upstream.host;
  if (host !== headers.get(':authority', host)) throw refusal(400, 'Host and :authority differ');

  let chunked = headers.has('Transfer-Encoding');
  if (req.httpVersionMajor === 2) {
    chunked = !req.stream.endAfterHeaders && !headers.has('Content-Length');
    for (const name of [...headers.keys()]) if (name.startsWith(':')) headers.delete(name);
    if (headers.has('Cookie')) headers.set('cookie', headers.getJoined('Cookie'));
  }
  // Node has answered `Expect: 100-continue` already.
  headers.delete('Expect');
  passOn(headers, req);

  // Given a flat list, Node adds no Host, and does not frame the body of a GET or a DELETE.
  if (chunked) headers.append('Transfer-Encoding', 'chunked');
  return headers.has('Host') ? headers.toRaw() : ['Host', host, ...headers.toRaw()];
}

function writeHead(req, res, answer) {
  const headers = passOn(HeaderMap.fromIncoming(answer), answer);
  if (req.httpVersionMajor === 2) {
    if (answer.statusCode > 599) throw new RangeError('HTTP/2 has no such status');
    headers.applyTo(res);
    res.writeHead(answer.statusCode);
  } else {
    // Exact order needs a flat list, on a response that has no field set yet.
    res.writeHead(answer.statusCode, answer.statusMessage, headers.toRaw());
  }
}

function refuse(req, res, status, reason) {
  // With part of an answer sent, only breaking off tells the client that it is not whole.
  if (res.headersSent) return res.destroy(new Error(reason));
  if (req.httpVersionMajor === 1) res.statusMessage = http.STATUS_CODES[status];
  const body = `${reason}\n`;
  res.writeHead(status, {
    'Content-Type': 'text/plain',
    'Content-Length': Buffer.byteLength(body),
  });
  res.end(body);
  req.resume();
}

function forward(req, res, upstream, agent) {
  let outgoing;
  try {
    const headers = requestFields(req, upstream);
    outgoing = http.request(upstream, { agent, method: req.method, path: req.url, headers });
  } catch (error) {
    return refuse(req, res, error.status ?? 400, error.message);
  }
  outgoing.maxHeadersCount = 0;

  let answer;
  let over = false;
  const giveUp = (status, reason) => {
    if (over) return;
    over = true;
    req.unpipe(outgoing);
    outgoing.destroy();
    if (status !== undefined) refuse(req, res, status, reason);
  };
  const failed = () => {
    if (!answer?.complete) giveUp(502, 'the upstream server gave no usable answer');
  };
  outgoing.on('error', failed).on('close', failed);
  outgoing.on('timeout', () => giveUp(504, 'the upstream server took too long'));
  // The client has gone, or has its answer while it is still sending.
  res.on('close', () => {
    if (!answer?.readableEnded || !outgoing.writableEnded) giveUp();
    req.resume();
  });
  outgoing.on('response', (incoming) => {
    answer = incoming.on('error', failed);
    try {
      writeHead(req, res, answer);
      answer.pipe(res);
    } catch {
      giveUp(502, 'the upstream server sent a head that cannot be forwarded');
    }
  });
  req.pipe(outgoing);
}

/**
 * Makes a server, not yet listening, that forwards every request to `upstream`.
 *
 * @param {string | URL} upstream An `http:` origin.
 * @param {object} [options]
 * @param {boolean} [options.http2] Serve clear-text HTTP/2 instead of HTTP/1.
 * @param {number} [options.timeout] Milliseconds that the upstream may stay silent.
 */
function createProxy(upstream, { http2: serveHttp2 = false, timeout = 30_000 } = {}) {
  const origin = new URL(upstream);
  if (origin.protocol !== 'http:') throw new TypeError('createProxy: expected an http: origin');
  const agent = new http.Agent({ keepAlive: true, timeout });
  const server = (serveHttp2 ? http2 : http).createServer((req, res) => {
    forward(req, res, origin, agent);
  });
  // Node 20 silently drops the fields after the 1,000th. Its limit on bytes still holds.
  if (!serveHttp2) server.maxHeadersCount = 0;
  return server.on('close', () => agent.destroy());
}

module.exports = { createProxy };
