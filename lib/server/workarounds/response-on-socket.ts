// Fault: Node hands an upgrade over as a bare socket, with no documented way to answer on it. The
// undocumented `assignSocket`, `detachSocket` and `shouldKeepAlive` of a response are used for that.
// Versions: Node 20 to 26.
// Test: the "ws" suites, in test/server/proxy/suite/programs.js.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { builtin } from '../../support/builtins';

function destroySocket(this: Duplex): void {
  this.destroy();
}

/** A response on `socket`, which closes when the response is over, unless it is detached first. */
export function responseOnSocket(req: IncomingMessage, socket: Duplex): ServerResponse {
  const res = new (builtin('http').ServerResponse)(req);
  res.shouldKeepAlive = false;
  socket.on('error', destroySocket);
  try {
    res.assignSocket(socket as Socket);
  } catch {
    // A client that pipelines may still have an earlier response on the socket.
    socket.destroy();
    return res.destroy();
  }
  // As Node's server does. `dropRest` delays this call while a body is still arriving.
  res.on('finish', () => {
    if ('destroySoon' in socket) (socket as Socket).destroySoon();
    else socket.end(() => socket.destroy());
  });
  socket.on('end', destroySocket).on('drain', () => res.emit('drain'));
  return res;
}

/** Takes the socket back from a response that has sent its 101. */
export function detachSocket(res: ServerResponse): Socket {
  const socket = res.socket as Socket;
  res.detachSocket(socket);
  return socket.removeListener('end', destroySocket);
}
