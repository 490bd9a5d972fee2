// Each source sends `bytes` up to `stop`, and then ends as `ending` says: `end`, `cut`, `reset` or
// `stall`. It gives `{ request, sent, close }`, where `sent` settles once the bytes have gone out.
const { once } = require('node:events');
const http = require('node:http');
const http2 = require('node:http2');
const https = require('node:https');
const path = require('node:path');
const { PassThrough, Readable } = require('node:stream');
const { certificates } = require('../../support/certificates');

const ignore = () => {};

function piecesOf({ bytes, stop, random }) {
  const pieces = [];
  for (let at = 0; at < stop;)
    pieces.push(Buffer.from(bytes.subarray(at, (at = Math.min(stop, at + 1 + random(90_000))))));
  return pieces;
}

/** Half the requests announce no length, which leaves the framing alone to tell a cut. */
const headersOf = ({ headers, bytes, random }, always) =>
  always || random(2) ? { ...headers, 'content-length': String(bytes.length) } : headers;

async function send(plan, out, endings) {
  for (const piece of piecesOf(plan)) await new Promise((done) => out.write(piece, done));
  await new Promise(setImmediate);
  endings[plan.ending]?.();
}

async function listening(server, where = { port: 0, host: '127.0.0.1' }) {
  await once(server.listen(where), 'listening');
  return server;
}

const overHttp1 = (protocol, create) => async (folder) => {
  const server = await create(folder);
  const address = server.address();
  const target =
    typeof address === 'string'
      ? { socketPath: address }
      : { host: '127.0.0.1', port: address.port };
  const ca = protocol === https ? certificates().ca : undefined;
  const open = async (plan) => {
    const client = protocol.request({
      ...target,
      ca,
      method: 'POST',
      agent: false,
      headers: headersOf(plan),
    });
    const isTcp = protocol === http && target.port;
    const sent = send(plan, client.on('error', ignore), {
      end: () => client.end(),
      cut: () => client.socket.end(),
      reset: () => (isTcp ? client.socket.resetAndDestroy() : client.destroy()),
    });
    const [request] = await once(server, 'request');
    return { request, sent, close: () => (client.destroy(), server.closeAllConnections()) };
  };
  return { open, stop: () => server.close() };
};

async function overHttp2() {
  const server = await listening(http2.createServer());
  const open = async (plan) => {
    const session = http2.connect(`http://127.0.0.1:${server.address().port}`).on('error', ignore);
    const stream = session.request({ ':method': 'POST', ...headersOf(plan) }).on('error', ignore);
    const sent = send(plan, stream, {
      end: () => stream.end(),
      cut: () => stream.destroy(),
      reset: () => stream.destroy(new Error('reset')),
    });
    const [request] = await once(server, 'request');
    const served = request.stream.session;
    return { request, sent, close: () => (session.destroy(), served?.destroy()) };
  };
  return { open, stop: () => server.close() };
}

function stream(plan) {
  const request = Object.assign(new PassThrough(), { headers: headersOf(plan, true) });
  const sent = send(plan, request, {
    end: () => request.end(),
    cut: () => request.end(),
    reset: () => request.destroy(new Error('reset')),
  });
  return { request, sent, close: () => request.destroy() };
}

function fetched(plan) {
  const { request: source, ...rest } = stream(plan);
  const init = {
    method: 'POST',
    headers: source.headers,
    body: Readable.toWeb(source),
    duplex: 'half',
  };
  return { ...rest, request: new Request('http://localhost/', init) };
}

function event(plan) {
  const body = plan.bytes.toString('base64', 0, plan.stop);
  const request = {
    httpMethod: 'POST',
    path: '/',
    headers: headersOf(plan, true),
    body,
    isBase64Encoded: true,
  };
  return { request, sent: Promise.resolve(), close: ignore };
}

const inProcess = (open) => () => ({ open, stop: ignore });
const pipeName = (folder) =>
  process.platform === 'win32' ? `\\\\?\\pipe\\${folder}` : path.join(folder, 'socket');

/** Each is started once, with a folder of its own, and gives `{ open, stop }`. */
module.exports = {
  tcp: overHttp1(http, () => listening(http.createServer())),
  tls: overHttp1(https, () => listening(https.createServer(certificates()))),
  unix: overHttp1(http, (folder) => listening(http.createServer(), pipeName(folder))),
  http2: overHttp2,
  fetch: inProcess(fetched),
  stream: inProcess(stream),
  event: inProcess(event),
};
