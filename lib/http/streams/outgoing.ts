// Flushing and aborting a message that is being sent.
import { kindOfDestination, takesNoBody, type Destination } from '../messages/destination';

const NO_BYTES = Buffer.alloc(0);

/** Sends a head that node:http holds back for the body. `flushHeaders` would garble bytes above 127. */
export function sendHead(destination: Destination): void {
  if (destination.headersSent !== true || kindOfDestination(destination) !== 'http1') return;
  if (!takesNoBody(destination) && !destination.writableEnded && !destination.destroyed)
    destination.write(NO_BYTES);
}

/**
 * Destroys a destination so that its reader cannot take what it got for the whole. Give an `error` unless
 * the destination is `plain`: HTTP/2 would otherwise reset with NO_ERROR, which reads as an end.
 */
export function breakOff(destination: Destination, error: Error | undefined): void {
  try {
    // To an HTTP/1.0 client a closed connection is the end of the body. Only a reset is not.
    if (destination.req?.httpVersion === '1.0') destination.socket?.resetAndDestroy?.();
  } catch {
    // Only bare TCP has a reset: TLS and a Unix socket do not.
  }
  destination.on('error', () => {}).destroy?.(error);
}
