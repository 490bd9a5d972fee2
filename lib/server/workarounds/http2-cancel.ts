// Fault: the process aborts, in `Http2Stream::OnTrailers`, if a stream that waits for trailers has its
// body ended and is destroyed while its session handles received frames. `stream.close(CANCEL)` itself
// ends the body, so the stream is destroyed without that, and in a later turn of the event loop.
// Versions: Node 26.10. Node 20, 22 and 24 survive.
// Test: test/server/proxy/http2-cancel.test.js, and "refuses an expectation" in test/server/proxy/suite/http2.js.
import type { ClientHttp2Stream } from 'node:http2';
import { builtin } from '../../support/builtins';

/** Resets a stream with CANCEL, without ending its body. The stream emits an `AbortError`. */
export function cancelStream(stream: ClientHttp2Stream): void {
  if (stream.destroyed) return;
  // Only an `AbortError` of Node's own makes `destroy` send CANCEL.
  setImmediate(() => builtin('stream').addAbortSignal(AbortSignal.abort(), stream));
}
