// Fault: `stream.close(CANCEL)` first ends the stream's body, so the peer may take a part for the
// whole. On Node 26 the process also aborts, in `Http2Stream::OnTrailers`, if a stream that has ended
// its body and waits for trailers is destroyed while its session is handling received frames.
// Versions: Node 20 to 26; the abort was seen on 26.10.
// Test: "refuses an expectation, and the client leaves", in test/proxy/suite/http2.js.
import type { ClientHttp2Stream } from 'node:http2';
import { builtin } from '../support/builtins';

/** Resets a stream with CANCEL, without ending its body. The stream emits an `AbortError`. */
export function cancelStream(stream: ClientHttp2Stream): void {
  if (stream.destroyed) return;
  // Only an `AbortError` of Node's own makes `destroy` send CANCEL.
  setImmediate(() => builtin('stream').addAbortSignal(AbortSignal.abort(), stream));
}
