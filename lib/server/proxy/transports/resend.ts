// A request that an HTTP/2 target has refused unread may be sent again, whatever its method
// (RFC 9113, section 8.7). That needs a copy of its body.

/** The most that is kept of one body. */
const MAX_RESENT_BYTES = 64 * 1024;
/** The most that one proxy keeps of all bodies together. */
const MAX_TOTAL_BYTES = 16 * 1024 * 1024;

/** Counts the bytes that one proxy keeps for second attempts. */
export class ResendBudget {
  private used = 0;

  /** Takes `bytes` from the budget, if it has that many. */
  reserve(bytes: number): boolean {
    if (this.used + bytes > MAX_TOTAL_BYTES) return false;
    this.used += bytes;
    return true;
  }

  release(bytes: number): void {
    this.used -= bytes;
  }
}

const EMPTY = Buffer.alloc(0);

/** A copy of all that has been sent of one body, for as long as that is within both limits. */
export class BodyCopy {
  /** One buffer of our own: a chunk may be a slice of a larger one, and there may be thousands. */
  private buffer: Buffer | undefined = EMPTY;
  private size = 0;

  /** @param length - The length of the whole body, if that is known. */
  constructor(
    private readonly budget: ResendBudget,
    private readonly length: number | undefined,
  ) {}

  /** The bytes so far, or `undefined` once the copy has been discarded. */
  get bytes(): Buffer | undefined {
    return this.buffer?.subarray(0, this.size);
  }

  append(chunk: Buffer): void {
    if (this.buffer === undefined) return;
    const needed = this.size + chunk.length;
    if (needed > this.buffer.length) {
      const capacity = Math.max(needed, this.length ?? Math.min(needed * 2, MAX_RESENT_BYTES));
      if (capacity > MAX_RESENT_BYTES || !this.budget.reserve(capacity - this.buffer.length)) {
        return this.discard();
      }
      this.buffer = Buffer.concat([this.buffer], capacity);
    }
    this.buffer.set(chunk, this.size);
    this.size = needed;
  }

  discard(): void {
    this.budget.release(this.buffer?.length ?? 0);
    this.buffer = undefined;
  }
}
