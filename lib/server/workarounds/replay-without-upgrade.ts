// Fault: a server that has emitted 'upgrade' has no way to decline the offer and serve the request as
// an ordinary one. So the request is put back on the socket without its Upgrade header, and the
// undocumented `http._connectionListener` parses it again. Emitting 'connection' would do the same,
// but the application's listeners would count the socket twice.
// The new parser counts requests from zero, so under `maxRequestsPerSocket` this one is made the last.
// Versions: Node 20 to 26. A server with `shouldUpgradeCallback` can decline before the event.
// Test: "an offer of h2c", in test/server/proxy/suite/upgrades.js.
import type { IncomingMessage } from 'node:http';
import type { Server } from 'node:net';
import type { Duplex } from 'node:stream';
import { builtin } from '../../support/builtins';

function linesOf(raw: readonly string[]): string {
  let lines = '';
  for (let at = 0; at < raw.length; at += 2) {
    if (raw[at].toLowerCase() !== 'upgrade') lines += `${raw[at]}: ${raw[at + 1]}\r\n`;
  }
  return `${lines}\r\n`;
}

/** The body that Node has parsed into `req`, framed again as it came. */
function framedBody(req: IncomingMessage): string {
  const chunks: Buffer[] = [];
  for (let chunk; (chunk = req.read()) !== null;) chunks.push(chunk);
  const body = Buffer.concat(chunks).toString('latin1');
  if (req.headers['transfer-encoding'] === undefined) return body;
  return `${body && `${body.length.toString(16)}\r\n${body}\r\n`}0\r\n${linesOf(req.rawTrailers)}`;
}

/**
 * Has `server` read a request again, without its offer.
 *
 * @param unparsed - The bytes that followed what Node has parsed.
 * @param isBodyParsed - Whether the whole body is in `req`, rather than in `unparsed` and on the socket.
 */
export function replayWithoutUpgrade(
  server: Server,
  req: IncomingMessage,
  socket: Duplex,
  unparsed: Buffer,
  isBodyParsed: boolean,
): void {
  const { maxRequestsPerSocket } = server as { maxRequestsPerSocket?: number | null };
  const raw = maxRequestsPerSocket ? [...req.rawHeaders, 'Connection', 'close'] : req.rawHeaders;
  const head = `${req.method} ${req.url} HTTP/${req.httpVersion}\r\n${linesOf(raw)}`;
  const parsed = Buffer.from(isBodyParsed ? head + framedBody(req) : head, 'latin1');
  socket.unshift(Buffer.concat([parsed, unparsed]));
  const http = builtin('http') as { _connectionListener?: (socket: Duplex) => void };
  if (http._connectionListener) http._connectionListener.call(server, socket);
  else server.emit('encrypted' in socket ? 'secureConnection' : 'connection', socket);
}
