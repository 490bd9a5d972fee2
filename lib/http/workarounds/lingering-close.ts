// Fault: after a response with `Connection: close`, node:http destroys the socket as soon as the
// response is written. If the client is still sending, the kernel then resets the connection, and the
// client may lose the response (RFC 9112, section 9.6). There is no option for a lingering close.
// Versions: Node 20 to 26.
// Test: test/server/frameworks/shared.test.js, "a client that sends everything before it reads".
import type { Socket } from 'node:net';
import type { Readable } from 'node:stream';

/** Makes node:http only half-close `socket` until `request` has ended. The patch is removed then. */
export function delayClose(socket: Socket, request: Readable): void {
  if (Object.hasOwn(socket, 'destroySoon')) return;
  let isDue = false;
  socket.destroySoon = () => {
    isDue = true;
    socket.end();
  };
  request.once('end', () => {
    Reflect.deleteProperty(socket, 'destroySoon');
    if (isDue) socket.destroySoon();
  });
}
