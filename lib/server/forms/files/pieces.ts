import { ByteQueue, CHUNK_BYTES } from '../../../http/streams/byte-queue';

/** Less than this is always copied: it is cheap, and a slice would keep its whole chunk alive. */
export const MIN_KEPT_BYTES = 4096;

/** Bytes as the chunks that they came in. Small ones are gathered, as each would cost far more than its length. */
export class Pieces {
  size = 0;
  private list: Buffer[] = [];
  private small: ByteQueue | undefined;

  /** Copies less than {@link MIN_KEPT_BYTES}, and takes more over. */
  add(bytes: Buffer): void {
    this.size += bytes.length;
    if (bytes.length >= MIN_KEPT_BYTES) {
      this.closeSmall();
      this.list.push(bytes);
      return;
    }
    (this.small ??= new ByteQueue()).push(bytes);
    if (this.small.length >= CHUNK_BYTES) this.closeSmall();
  }

  /** Removes and returns them all. */
  take(): Buffer[] {
    this.closeSmall();
    const { list } = this;
    this.list = [];
    this.size = 0;
    return list;
  }

  private closeSmall(): void {
    if (this.small !== undefined) this.list.push(this.small.view());
    this.small = undefined;
  }
}
