// Fault: node:http joins a head to the first string that it sends, and encodes both as UTF-8. It does
// the same to a flushed head. A header byte such as 0xE9 then leaves as two bytes.
// Versions: Node 20 to 26.
// Test: test/http/headers/adapters/high-bytes.test.js, "applyTo, then end(text)".
//
// This wraps the private `_send`, because middleware wraps the public `end`, `write` and `writeHead`
// and may change the headers or the body in any of them. `_send` runs after all of those.
import { wrapOnce } from '../../support/wrap-once';

/** Makes a request or response of node:http send its head as one byte for each character. */
export function sendHeadAsLatin1(message: object): void {
  wrapOnce(message, '_send', (send, args) => {
    // The first call carries the head, in the encoding that it is given.
    send('', 'latin1');
    return send(...args);
  });
}
