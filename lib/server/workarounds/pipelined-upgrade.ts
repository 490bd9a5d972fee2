// Fault: a server emits 'upgrade' for a pipelined request while earlier responses are still to be
// written, and stops watching the socket for them. A response that is started then is never sent. Only
// the undocumented `socket._httpMessage` shows that there is an earlier one.
// Versions: Node 20 to 26.
// Test: "pipelined behind", in test/server/proxy/suite/upgrades.js.
import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

type Connection = Socket & { readonly _httpMessage?: ServerResponse | null };

/** Calls back once no earlier response is left on `socket`, unless the connection has ended by then. */
export function afterEarlierResponses(socket: Connection | undefined, callback: () => void): void {
  const earlier = socket?._httpMessage;
  if (!earlier) return callback();
  const drain = (): void => void earlier.emit('drain');
  const destroy = (): void => void socket.destroy();
  socket.on('drain', drain).on('end', destroy).on('error', destroy);
  // Node's own listener comes first, and gives the socket to the next response.
  earlier.once('finish', () => {
    if (!socket.writable) return;
    socket.removeListener('drain', drain).removeListener('end', destroy);
    // That listener has also started the keep-alive timeout.
    socket.removeListener('error', destroy).setTimeout(0);
    afterEarlierResponses(socket, callback);
  });
}
