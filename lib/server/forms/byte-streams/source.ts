import type { Readable } from 'node:stream';
import { hasEnded } from '../../../http/workarounds/legacy-stream-end';
import { EMPTY } from '../../../http/streams/byte-queue';
import { readableChunks } from '../../../http/streams/chunks';

/** Supplies the bytes of a {@link Source}. */
export interface Supply {
  /** Some bytes from position `at`; none at the end. It may give more than `wanted`. */
  next(wanted: number, at: number): Promise<Buffer | undefined> | Buffer;
  /** Takes back the bytes that it gave last, if it can. */
  takeBack?(bytes: Buffer): boolean;
  /** The number of bytes in all. Only a supply that can seek has this. */
  readonly size?: () => Promise<number> | number;
}

/** A position in a sequence of bytes, to which bytes can be put back. All the stream classes read from one. */
export class Source {
  readonly supply: Supply;
  #position = 0;
  /** Bytes to give before the supply's; the last comes first. */
  #returned: Buffer[] = [];

  constructor(supply: Supply) {
    this.supply = supply;
  }

  get position(): number {
    return this.#position;
  }

  /** Up to `most` bytes, as soon as there are any. Empty only at the end. */
  async pull(most: number): Promise<Buffer> {
    const bytes = this.#returned.pop() ?? (await this.supply.next(most, this.#position)) ?? EMPTY;
    this.#position += bytes.length;
    this.unread(bytes.subarray(most));
    return bytes.subarray(0, most);
  }

  /** Makes `bytes` the next to be pulled. */
  unread(bytes: Buffer): void {
    if (bytes.length === 0) return;
    this.#position -= bytes.length;
    if (this.#returned.length > 0 || !this.supply.takeBack?.(bytes)) this.#returned.push(bytes);
  }

  /** Moves to `position`, which only a supply that can seek allows. */
  moveTo(position: number): void {
    this.#position = position;
    this.#returned = [];
  }
}

/** A source that leaves in a Node stream whatever is not used. */
export function readableSource(method: string, stream: Readable, signal?: AbortSignal): Source {
  return new Source({
    next: readableChunks(method, stream, signal),
    takeBack(bytes) {
      if (hasEnded(stream) || stream.destroyed) return false;
      stream.unshift(bytes);
      return true;
    },
  });
}
