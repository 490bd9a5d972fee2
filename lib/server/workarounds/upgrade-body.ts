// Fault: Node 26 parses the body of a request that offers an upgrade into `req`. While that body is
// arriving, the parser holds the socket, so the request cannot be replayed. It is emitted as an
// ordinary request instead, with its undocumented `upgrade` flag cleared: body parsers skip a request
// that has the flag.
// Versions: Node 26.1 to 26.10, and no release of 20 to 24 as far as 24.22.
// Test: "an offer of h2c", in test/server/proxy/suite/upgrades.js.
import type { IncomingMessage } from 'node:http';
import type { Server } from 'node:net';
import type { Duplex } from 'node:stream';
import { nodeMajor } from '../../support/node-version';
import { responseOnSocket } from './response-on-socket';

/** Whether Node parses the body of this request from an `'upgrade'` event, or leaves it on the socket. */
export function parsesUpgradeBody(req: IncomingMessage): boolean {
  // Only the version tells for an empty chunked body.
  return !req.complete || req.readableLength > 0 || nodeMajor() >= 26;
}

/**
 * Has `server` emit the request as an ordinary one. The connection closes after the response.
 *
 * @param stream - What the `'upgrade'` event gave in place of the socket.
 */
export function emitAsRequest(server: Server, req: IncomingMessage, stream: Duplex): void {
  const { socket } = req;
  Object.assign(req, { upgrade: false });
  stream.on('error', () => socket.destroy());
  // Node does this only for the requests that it has emitted itself.
  socket.once('close', () => {
    if (!req.complete) req.destroy(Object.assign(new Error('aborted'), { code: 'ECONNRESET' }));
  });
  const res = responseOnSocket(req, socket);
  if (/^100-continue$/i.test(req.headers.expect ?? '')) {
    if (server.emit('checkContinue', req, res)) return;
    res.writeContinue();
  }
  server.emit('request', req, res);
}
