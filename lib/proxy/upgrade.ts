// Node hands an upgrade over as a bare socket.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Server, Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { tokenList } from '../fields/scanner';
import { isOverLimit } from '../workarounds/dropped-headers';
import { ignore } from '../streams/chunks';
import { builtin } from '../support/builtins';
import { isForwardable } from './hop';

/** How long one side of a tunnel may stay silent after the other has ended. */
const HALF_OPEN_MS = 5000;

function leave(this: Duplex): void {
  this.destroy();
}

/**
 * Gives the connection back to its server as if no upgrade had been offered, if the offer is one that
 * cannot be passed on or comes with a body, which Node has left unparsed. Says whether it did.
 */
export function ignoreOffer(req: IncomingMessage, socket: Duplex, early: Buffer): boolean {
  const { server, encrypted } = socket as { server?: Server; encrypted?: boolean };
  const { upgrade, 'transfer-encoding': coding, 'content-length': length } = req.headers;
  const isOffered = req.httpVersion === '1.1' && tokenList(upgrade ?? '').some(isForwardable);
  if (isOffered && coding === undefined && !Number(length)) return false;
  const { rawHeaders: raw } = req;
  let head = `${req.method} ${req.url} HTTP/${req.httpVersion}\r\n`;
  let offers = 0;
  for (let at = 0; at < raw.length; at += 2) {
    if (/^upgrade$/i.test(raw[at])) offers++;
    else head += `${raw[at]}: ${raw[at + 1]}\r\n`;
  }
  // Node has dropped the fields past its limit, perhaps with the framing, or this is no upgrade.
  if (server === undefined || offers === 0 || isOverLimit(req)) return false;
  socket.unshift(Buffer.concat([Buffer.from(`${head}\r\n`, 'latin1'), early]));
  server.emit(encrypted ? 'secureConnection' : 'connection', socket);
  return true;
}

/** A response on the bare socket, which closes that unless it becomes a tunnel. */
export function responseOn(req: IncomingMessage, socket: Duplex, early: Buffer): ServerResponse {
  const res = new (builtin('http').ServerResponse)(req);
  res.shouldKeepAlive = false;
  // A client that pipelines may have a response on the socket still.
  try {
    res.assignSocket(socket as Socket);
  } catch {
    socket.destroy();
    return res.destroy();
  }
  res.on('finish', () => socket.end(() => socket.destroy()));
  socket
    .on('error', ignore)
    .on('end', leave)
    .on('drain', () => res.emit('drain'));
  // These bytes are of the next protocol, and go nowhere unless the target agrees to it.
  socket.unshift(early);
  return res;
}

/** Joins two sockets until both have closed. The result cuts them. */
export function tunnel(
  res: ServerResponse,
  socket: Duplex,
  other: Duplex,
  onClosed: () => void,
): () => void {
  res.detachSocket(socket as Socket);
  socket.removeListener('end', leave);
  let open = 2;
  for (const [from, to] of [
    [socket, other],
    [other, socket],
  ] as [Socket, Socket][]) {
    from.allowHalfOpen = true;
    from.setTimeout(0).pipe(to);
    from.on('end', () => to.setTimeout(HALF_OPEN_MS, () => to.destroy()));
    to.on('close', () => (to.readableEnded && !to.errored ? from.destroySoon() : from.destroy()));
    from.on('close', () => --open === 0 && onClosed());
  }
  return () => [socket, other].forEach((one) => one.destroy());
}
