import type { FileHandle } from 'node:fs/promises';
import { CHUNK_BYTES } from '../../../http/streams/byte-queue';
import { ignore } from '../../../http/streams/chunks';
import { Pieces } from './pieces';
import { writeAt } from './temporary-file';

/** Reading goes on during a write, until this much more has come. */
const MAX_WAITING_BYTES = 1024 * 1024;
/** Many uploads at once keep the disk busy with less each, so they share this much. */
const MAX_WAITING_IN_ALL = 4 * 1024 * 1024;

/** How many appenders have a write under way. */
let busy = 0;

/** Writes bytes to the end of a file in batches: what comes during one write is the next. */
export class Appender {
  /** The file, once it is open. Closing it is for the owner, after {@link stop}. */
  file: FileHandle | undefined;
  private readonly open: () => Promise<FileHandle>;
  private readonly pieces: Pieces;
  /** After a failure it stays rejected, for the next that waits. */
  private writing: Promise<void> | undefined;
  private stopped = false;

  /** @param pieces - What is to be written first. */
  constructor(open: () => Promise<FileHandle>, pieces = new Pieces()) {
    this.open = open;
    this.pieces = pieces;
  }

  /** As {@link Pieces.add}. */
  add(bytes: Buffer): void {
    this.pieces.add(bytes);
  }

  /** Starts writing what has been added. Gives a promise if the reader should wait for it. */
  flush(): Promise<void> | undefined {
    // The first write is awaited, so that a disk which cannot be used is known at once.
    if (this.file === undefined) return this.writing ?? this.write();
    const { size } = this.pieces;
    if (this.writing === undefined) return void (size >= CHUNK_BYTES && this.write());
    const room = Math.min(MAX_WAITING_BYTES, MAX_WAITING_IN_ALL / Math.max(busy, 1));
    return size < room ? undefined : this.writing.then(() => this.flush());
  }

  /** Writes all that is left. */
  async finish(): Promise<void> {
    await this.writing;
    await this.write();
  }

  /** Writes no more, and waits for the write that is under way. */
  async stop(): Promise<void> {
    this.stopped = true;
    this.pieces.take();
    await this.writing?.catch(ignore);
  }

  private write(): Promise<void> {
    if (this.stopped) return Promise.resolve();
    this.writing = this.writeBatch(this.pieces.take());
    this.writing.catch(ignore);
    return this.writing;
  }

  private async writeBatch(batch: Buffer[]): Promise<void> {
    busy++;
    try {
      await writeAt((this.file ??= await this.open()), undefined, batch);
      this.writing = undefined;
    } finally {
      busy--;
    }
  }
}
