// Fault: when the body of a `PutObjectCommand` fails, the AWS SDK passes the error to a stream or a promise
// of its own that nothing listens to. A client could end the process by cutting an upload short.
// Versions: @aws-sdk/client-s3 3, wherever it sends a checksum after the body, which is the default.
// Test: test/server/forms/consumers.test.js, "with the AWS SDK".
import type { Readable } from 'node:stream';
import { hasMethod } from '../../support/guards';

/** The SDK's `HashCalculator` cannot be read from, and its `hash` has a `reset`, which node:crypto's lacks. */
function isHashCalculator(destination: object): boolean {
  const { hash } = destination as { hash?: unknown };
  return hasMethod(hash, 'digest') && hasMethod(hash, 'reset') && !hasMethod(destination, 'read');
}

/**
 * Is called before `stream` is piped to `destination`. If that is the SDK, it removes the SDK's `'error'`
 * listeners and calls `onFound`. Right after the `pipe`, the SDK also starts to read the stream itself.
 */
export function hideErrorsFromAwsSdk(
  stream: Readable,
  destination: object,
  onFound: () => void,
): void {
  if (!isHashCalculator(destination)) return;
  const before = stream.listeners('error');
  const readers = stream.listenerCount('data');
  queueMicrotask(() => {
    if (stream.listenerCount('data') < readers + 2) return;
    for (const listener of stream.listeners('error')) {
      if (!before.includes(listener)) stream.removeListener('error', listener as () => void);
    }
    onFound();
  });
}
