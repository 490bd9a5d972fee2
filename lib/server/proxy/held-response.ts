import type { Listener } from './transports/transport';

/** As much as a stream would buffer. A short response then frees its connection without a pause. */
const MAX_HELD_BYTES = 16 * 1024;

/** What a transport delivers of a response while `onResponse` is awaited. */
export class HeldResponse {
  private readonly chunks: Buffer[] = [];
  private size = 0;
  /** Set once the response has come whole. */
  trailers: readonly string[] | undefined;

  /** Returns `false` when the transport is to pause. */
  add(chunk: Buffer): boolean {
    this.chunks.push(chunk);
    return (this.size += chunk.length) < MAX_HELD_BYTES;
  }

  /** Gives `listener` what was held. Returns whether the transport is to be resumed. */
  replay(listener: Listener): boolean {
    let hasRoom = true;
    for (const chunk of this.chunks) hasRoom = listener.onData(chunk);
    if (this.trailers === undefined) return hasRoom;
    listener.onEnd(this.trailers);
    return false;
  }
}
