// Fault: when a TCP reset arrives right behind data, libuv reports an orderly end. A body that ends
// with its connection then looks whole. A write of no bytes sends nothing, but fails after a reset.
// Versions: Node 20. Node 22.22, 24.16 and 26.10 report the reset.
// Test: "with a reset right behind it", in test/server/proxy/suite/dispatchers.js, on Node 20.
import type { Writable } from 'node:stream';

const NO_BYTES = Buffer.alloc(0);

/** Has `socket.errored` show a reset by the time that its `'end'` reaches other listeners. */
export function revealReset(socket: Writable): void {
  socket.prependOnceListener('end', () => socket.writable && socket.write(NO_BYTES));
}
