import type { Keeper } from './body/keeper';
import { describePart, type PartHead } from './multipart/part';
import type { PartSink } from './multipart/splitter';
import type { Settings } from './options';
import { Tally } from './tally';

/** A part's head, some of its content, or `null` for its end. */
export type Piece = PartHead | Buffer | null;

/** Holds the pieces of one chunk between the splitter and whoever reads the parts. */
export class PartQueue implements PartSink {
  private readonly tally: Tally;
  private readonly keeper: Keeper;
  private pieces: Piece[] = [];
  private taken = 0;
  private part!: PartHead;
  private outcome: { error?: unknown } | undefined;
  private wakeReader: (() => void) | undefined;
  private wakeWriter: (() => void) | undefined;

  constructor(settings: Settings, keeper: Keeper) {
    this.tally = new Tally(settings);
    this.keeper = keeper;
  }

  open(head: string): void {
    const part = (this.part = describePart(head));
    if (part.kind === 'field')
      this.tally.addField(part.name.bytes.length + (part.label?.length ?? 0));
    else this.tally.addFile();
    this.pieces.push(part);
  }

  data(bytes: Buffer): void {
    const { decoder } = this.part;
    if (decoder === undefined) this.add(bytes);
    else decoder.write(bytes, (decoded) => this.add(decoded));
  }

  close(): void {
    this.part.decoder?.end();
    this.pieces.push(null);
  }

  /** Hands the pieces over. Gives a promise of their having been taken, if there are any. */
  drained(): Promise<void> | undefined {
    if (this.taken === this.pieces.length) return undefined;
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
    this.taken = this.pieces.length;
    this.finish({ error });
    this.wakeWriter?.();
  }

  /** The next piece; `undefined` after the last. */
  async take(): Promise<Piece | undefined> {
    while (this.taken === this.pieces.length) {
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

  private add(bytes: Buffer): void {
    if (this.part.kind === 'field') this.tally.addBytes(bytes.length);
    else this.tally.addFileBytes(bytes.length);
    this.pieces.push(this.keeper.keep(bytes));
  }
}
