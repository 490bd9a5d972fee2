// Fault: over HTTP/2, undici stops listening for data when the trailers arrive. What a paused stream
// still holds is lost, and the response is reported as complete.
// Versions: undici 7.30 and 8.14.
// Test: "whole bodies with trailers pass behind a hook", in test/server/proxy/suite/dispatchers.js.
import type { Readable } from 'node:stream';

/** Has one of undici's streams emit the data that it holds, before undici learns of the trailers. */
export function flushBeforeTrailers(stream: Readable): void {
  stream.prependOnceListener('trailers', () => {
    while (stream.readableLength > 0 && stream.read() !== null);
  });
}
