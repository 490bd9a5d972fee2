// Fault: a server may answer and close while a request's body is still being sent. The next write
// then fails, and Node destroys the socket with the answer unread.
// Versions: Node 20 to 26.
// Test: "reaches a client that is sending", in test/server/proxy/suite/bodies.js.
import type { ClientRequest } from 'node:http';
import type { Socket } from 'node:net';
import { isReset } from '../../http/messages/whole-body';

type Written = (error?: Error | null) => void;

const METHODS = ['_write', '_writev'] as const;

/**
 * Holds back the error of a write to `socket` until everything that the peer sent has been read. The
 * socket gets its own methods back when `request` closes, which is before an agent reuses it.
 *
 * @param isOurs - Whether the socket is of our own agent. It then keeps its methods as own properties,
 *   because deleting a property makes V8 slower at every later use of the socket.
 * @param onDeferred - Is told of the error, which reading will no longer report.
 */
export function deferWriteErrors(
  request: ClientRequest,
  socket: Socket,
  isOurs: boolean,
  onDeferred: (error: Error) => void,
): void {
  const { _write: write, _writev: writev } = socket;
  const inherited = isOurs ? [] : METHODS.filter((name) => !Object.hasOwn(socket, name));
  const deferring =
    (done: Written): Written =>
    (error) => {
      if (!error || !isReset(error) || socket.destroyed) return done(error);
      onDeferred(error);
      if (socket.readableEnded) done(error);
      else socket.once('end', () => setImmediate(done, error));
    };
  socket._write = (chunk, encoding, done) => write.call(socket, chunk, encoding, deferring(done));
  if (writev) socket._writev = (chunks, done) => writev.call(socket, chunks, deferring(done));
  request.once('close', () => {
    Object.assign(socket, { _write: write, _writev: writev });
    for (const name of inherited.reverse()) Reflect.deleteProperty(socket, name);
  });
}
