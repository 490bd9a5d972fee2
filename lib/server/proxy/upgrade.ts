// Upgrades: which offers pass, and the tunnel that follows a 101.
import type { IncomingMessage } from 'node:http';
import type { Server, Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { tokenList } from '../../http/fields/scanner';
import { declaresBody } from '../../http/messages/whole-body';
import { isOverLimit } from '../workarounds/dropped-headers';
import { replayWithoutUpgrade } from '../workarounds/replay-without-upgrade';
import { emitAsRequest, parsesUpgradeBody } from '../workarounds/upgrade-body';
import { isForwardable } from './hop';

/**
 * Gives a request back to its server as an ordinary one, if its offer cannot be passed on or comes
 * with a body (RFC 9110, section 7.8, lets a server ignore an offer). Returns whether it did.
 */
export function declineUpgrade(req: IncomingMessage, socket: Duplex, unparsed: Buffer): boolean {
  const { upgrade } = req.headers;
  const hasBody = declaresBody(req.headers);
  const canPass = req.httpVersion === '1.1' && tokenList(upgrade ?? '').some(isForwardable);
  if (canPass && !hasBody) return false;
  const { server } = (req.socket ?? socket) as { server?: Server };
  const hasOffer = req.rawHeaders.some((name, at) => at % 2 === 0 && /^upgrade$/i.test(name));
  // Past its limit Node may drop headers, and the framing may have been among them.
  if (server === undefined || !hasOffer || isOverLimit(req)) return false;
  const isBodyParsed = hasBody && parsesUpgradeBody(req);
  if (isBodyParsed && (socket !== req.socket || req.readableDidRead)) {
    emitAsRequest(server, req, socket);
  } else {
    replayWithoutUpgrade(server, req, socket, unparsed, isBodyParsed);
  }
  return true;
}

/** How a tunnel ends. */
export interface TunnelOptions {
  /** The milliseconds that one side may stay silent after the other has ended; `0` for no limit. */
  readonly timeout: number;
  /** Is called when the target has stayed silent for that long, before the sockets are destroyed. */
  onTargetSilent(): void;
  onClosed(): void;
}

/** Pipes two sockets into each other until both have closed. */
export function tunnel(client: Socket, target: Socket, options: TunnelOptions): void {
  let open = 2;
  for (const [from, to] of [
    [client, target],
    [target, client],
  ]) {
    const onSilence = (): void => {
      if (to === target && !target.readableEnded) options.onTargetSilent();
      to.destroy();
    };
    from.allowHalfOpen = true;
    from.setTimeout(0).pipe(to);
    from.on('end', () => to.setTimeout(options.timeout).once('timeout', onSilence));
    to.on('close', () => (to.readableEnded && !to.errored ? from.destroySoon() : from.destroy()));
    from.on('close', () => --open === 0 && options.onClosed());
  }
}
