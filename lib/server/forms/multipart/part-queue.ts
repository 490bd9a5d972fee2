import type { Charset } from '../../../core/encoding';
import type { ChunkCopier } from '../body/chunk-copier';
import type { Receiver } from '../rules/part-validator';
import type { PartHead } from './part';

/** The start of a part. */
export interface Opening {
  readonly head: PartHead;
  readonly charset: Charset;
}

/** The start of a part, some of its content, or `null` for its end. */
export type Piece = Opening | Buffer | null;

/** Holds the pieces of one chunk between the validator and whoever reads the parts. */
export class PartQueue implements Receiver {
  private pieces: Piece[] = [];
  private taken = 0;
  private outcome: { error?: unknown } | undefined;
  private wakeReader: (() => void) | undefined;
  private wakeWriter: (() => void) | undefined;

  open(head: PartHead, _: boolean, charset: Charset): void {
    this.pieces.push({ head, charset });
  }

  data(bytes: Buffer, copier: ChunkCopier): void {
    this.pieces.push(copier.keep(bytes));
  }

  close(): void {
    this.pieces.push(null);
  }

  /** Whether the end of the part that is being read has come. */
  get holdsEnd(): boolean {
    return this.pieces.includes(null, this.taken);
  }

  /** Whether the last piece has come and been taken. */
  get isEmptied(): boolean {
    return this.outcome !== undefined && this.taken >= this.pieces.length;
  }

  /** Hands the pieces over. Gives a promise of their having been taken, if there are any. */
  drained(): Promise<void> | undefined {
    if (this.taken === this.pieces.length || this.outcome !== undefined) return undefined;
    this.wakeReader?.();
    return new Promise((resolve) => (this.wakeWriter = resolve));
  }

  /** Says that no more will come. An `error` is thrown after the pieces that came before it. */
  finish(outcome: { error?: unknown }): void {
    this.outcome ??= outcome;
    this.wakeReader?.();
  }

  /** Drops all that has not been taken, and makes `error` the outcome. */
  cancel(error: unknown): void {
    this.taken = Infinity;
    this.outcome = { error };
    this.wakeReader?.();
    this.wakeWriter?.();
  }

  /** The next piece; `undefined` after the last. */
  async take(): Promise<Piece | undefined> {
    while (this.taken >= this.pieces.length) {
      if (this.outcome !== undefined) {
        if ('error' in this.outcome) throw this.outcome.error;
        return undefined;
      }
      this.pieces = [];
      this.taken = 0;
      const more = new Promise<void>((resolve) => (this.wakeReader = resolve));
      this.wakeWriter?.();
      await more;
    }
    return this.pieces[this.taken++];
  }
}
