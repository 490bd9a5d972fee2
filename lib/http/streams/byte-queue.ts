import { bufferOf, bytesOf } from '../../engine/bytes';
import { typeName } from '../../support/describe';

export const EMPTY: Buffer = Buffer.alloc(0);

/** What a socket delivers at a time, and so the most that is worth moving at once. */
export const CHUNK_BYTES = 64 * 1024;

/** Bytes as a `Buffer`, not copied, or a string as its UTF-8. */
export function toBuffer(method: string, data: unknown): Buffer {
  if (typeof data === 'string') return Buffer.from(data);
  const bytes = bytesOf(data);
  if (bytes !== undefined) return bufferOf(bytes);
  throw new TypeError(`${method}: expected bytes or a string, not ${typeName(data)}`);
}

/**
 * Bytes gathered in one piece. A list of chunks would cost far more than its length when they
 * arrive one by one, and each would keep alive the larger chunk that it was cut from.
 */
export class ByteQueue {
  #memory = EMPTY;
  #start = 0;
  #end = 0;

  get length(): number {
    return this.#end - this.#start;
  }

  /** Everything held. Like the result of `shift`, it is good until the next `push`. */
  view(): Buffer {
    return this.#memory.subarray(this.#start, this.#end);
  }

  push(bytes: Uint8Array): void {
    if (this.#end + bytes.length > this.#memory.length) {
      const held = this.view();
      const needed = held.length + bytes.length;
      if (needed + held.length > this.#memory.length) {
        this.#memory = Buffer.allocUnsafe(needed + held.length);
      }
      this.#start = 0;
      this.#end = held.copy(this.#memory);
    }
    this.#memory.set(bytes, this.#end);
    this.#end += bytes.length;
  }

  /** Removes and returns the first `count` bytes. */
  shift(count: number): Buffer {
    const bytes = this.view().subarray(0, count);
    this.#start += bytes.length;
    return bytes;
  }
}
