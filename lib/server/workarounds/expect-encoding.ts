// Fault: node:http sends a request head that has Expect in the socket's default encoding, UTF-8, so
// each header byte above 127 becomes two.
// Versions: Node 20 to 26.
// Test: "keeps its bytes beside an expectation", in test/server/proxy/suite/heads.js.
import type { Socket } from 'node:net';

/** Call it in a request's `'socket'` event. Node writes the head right after that, in the same tick. */
export function sendExpectHeadAsLatin1(socket: Socket): void {
  socket.setDefaultEncoding('latin1');
  process.nextTick(() => socket.setDefaultEncoding('utf8'));
}
