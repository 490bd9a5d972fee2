// Fault: a stream of the readable-stream package has no `readableEnded`, and nothing else that is public
// tells that it has ended. Reading one that has would wait for ever.
// Versions: readable-stream 2 and 3.
// Test: test/server/forms/read-form.test.js, "a stream of readable-stream 3 that has ended".
import type { Readable } from 'node:stream';

/** Whether `'end'` has been emitted. */
export function hasEnded(stream: Readable & { _readableState?: { endEmitted: boolean } }): boolean {
  return stream.readableEnded ?? stream._readableState?.endEmitted;
}
