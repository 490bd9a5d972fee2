// Fault: the response of node:http2's compatibility API cannot list headers as never indexed. Only
// `stream.respond` takes that list, and the response calls it when the head is sent.
// Versions: Node 20 to 26.
// Test: test/http/headers/adapters/write-head.test.js, "a sensitive field".
import type { ResponseStream } from '../messages/response';
import { wrapOnce } from '../../support/wrap-once';

/** Lets `addList` add the never-indexed names to a copy of the headers that `stream` responds with. */
export function listNeverIndexed(
  stream: ResponseStream,
  addList: (headers: object) => object,
): void {
  wrapOnce(stream, 'respond', (respond, [headers, options]) =>
    respond(addList({ ...(headers as object) }), options),
  );
}
