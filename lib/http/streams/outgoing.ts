// Flushing and aborting a message that is being sent.
import { kindOfTarget, takesNoBody, type Target } from '../messages/target';

const NO_BYTES = Buffer.alloc(0);

/** Sends a head that node:http holds back for the body. `flushHeaders` would garble bytes above 127. */
export function sendHead(target: Target): void {
  if (target.headersSent !== true || kindOfTarget(target) !== 'http1') return;
  if (!takesNoBody(target) && !target.writableEnded && !target.destroyed) target.write(NO_BYTES);
}

/**
 * Destroys a target so that its reader cannot take what it got for the whole. Give an `error` unless
 * the target is `plain`: HTTP/2 would otherwise reset with NO_ERROR, which reads as an end.
 */
export function breakOff(target: Target, error: Error | undefined): void {
  try {
    // To an HTTP/1.0 client a closed connection is the end of the body. Only a reset is not.
    if (target.req?.httpVersion === '1.0') target.socket?.resetAndDestroy?.();
  } catch {
    // Only bare TCP has a reset: TLS and a Unix socket do not.
  }
  target.on('error', () => {}).destroy?.(error);
}
