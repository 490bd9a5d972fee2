// Writes a body that is being passed on, for `createProxy` and for `forwardBody` alike.
import { HeaderMap } from '../../http/headers/header-map';
import { isAmong, nameSet } from '../../http/headers/name-set';
import { kindOfDestination, takesNoBody, type Destination } from '../../http/messages/destination';
import { sendHead } from '../../http/streams/outgoing';
import { hasMethod } from '../../support/guards';

/** In a fast download every write fills the response, and a pause for each costs more than the write. */
const MAX_RESPONSE_BACKLOG = 256 * 1024;
/** A recipient that merges trailers into the head must not meet these (RFC 9110, section 6.5.1). */
const NOT_TRAILERS = nameSet(['Content-Length', 'Host']);

export class BodyRelay {
  /** Whether the source is to wait, because the destination is behind. */
  isPaused = false;
  /** The bytes written since the destination fell behind. */
  private backlog = 0;
  private onDrain: (() => void) | undefined;
  private flushing: NodeJS.Immediate | undefined;

  constructor(
    private readonly source: { resume(): unknown },
    private readonly destination: Destination,
  ) {}

  /** Sends the head alone if no body follows at once, as in an event stream. */
  flushSoon(): void {
    this.flushing = setImmediate(sendHead, this.destination);
  }

  /** Returns `false` to pause the source until it is resumed. Throws what the destination throws. */
  write(chunk: Buffer): boolean {
    const { destination } = this;
    clearImmediate(this.flushing);
    if (takesNoBody(destination) || destination.write(chunk)) return true;
    // Not `once`: compression middleware moves the listener to where it cannot be removed.
    if (!this.onDrain) destination.on('drain', (this.onDrain = () => this.resume()));
    this.backlog += chunk.length;
    this.isPaused = this.backlog > MAX_RESPONSE_BACKLOG || !hasMethod(destination, 'writeHead');
    return !this.isPaused;
  }

  /** Has the destination send these trailers when it ends. Throws for a field that it cannot take. */
  addTrailers(raw: readonly string[]): void {
    const { destination } = this;
    const kind = kindOfDestination(destination);
    if (raw.length === 0 && kind !== 'http2-stream') return;
    const trailers = HeaderMap.fromRaw(raw)
      .stripHopByHop()
      .retain((_, name) => !isAmong(NOT_TRAILERS, name));
    // Converted here, where a field that HTTP/2 cannot take is a failed body and not an uncaught error.
    const fields = kind === 'http1' || kind === 'plain' ? trailers.toJSON() : trailers.toHttp2();
    if (kind !== 'http2-stream') destination.addTrailers?.(fields);
    else destination.prependOnceListener('wantTrailers', () => destination.sendTrailers?.(fields));
  }

  /** Leaves both sides alone from now on. */
  release(): void {
    clearImmediate(this.flushing);
    this.isPaused = false;
    if (this.onDrain) this.destination.removeListener('drain', this.onDrain);
  }

  private resume(): void {
    this.backlog = 0;
    if (!this.isPaused) return;
    this.isPaused = false;
    this.source.resume();
  }
}
