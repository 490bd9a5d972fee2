// Fault: node:http cannot send a 1xx with arbitrary headers. `writeEarlyHints` sends nothing without a
// lower-case `link`, refuses valid links, and joins repeats. `writeInformation` takes no reason
// phrase, and on a pipelined connection the final head can overtake its 1xx.
// Versions: Node 20 to 26. Where there is `writeInformation`, as in 24.22 and 26.5 but not in 24.16 or
// 26.1, only those two cases need this.
// Test: test/http/headers/adapters/write-head.test.js, "in its turn on a pipelined connection".

interface Socket {
  readonly writable: boolean;
  write(text: string, encoding: 'latin1'): unknown;
}

/** The connection of a node:http response. */
export interface ResponseWithSocket {
  /** `null` while earlier responses on the connection are still being sent. */
  readonly socket: Socket | null;
  once(event: 'socket', listener: (socket: Socket) => void): unknown;
}

/** Writes the text of a 1xx head to the socket, as soon as it is this response's turn. */
export function writeRawInterimHead(response: ResponseWithSocket, head: string): void {
  if (response.socket) response.socket.write(head, 'latin1');
  else response.once('socket', (socket) => socket.write(head, 'latin1'));
}
