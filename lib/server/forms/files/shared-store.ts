import type { FileHandle } from 'node:fs/promises';
import { Appender } from './appender';
import type { Limiter } from './concurrency';
import { Pieces } from './pieces';
import { closeTemporary, fillFrom, openTemporary } from './temporary-file';
import { unpin } from '../../../support/slices';
import type { Settings } from '../options';
import { type FileStore, type StoredRange, Storage } from './storage';
import { saveLimiter } from './limiters';

/**
 * The files of one form, end to end, so that it costs one descriptor however many it has. They stay
 * in memory up to `bufferBytes`, as the chunks that they came in, and then move to a temporary file.
 */
export class SharedStore extends Storage implements FileStore {
  private readonly settings: Settings;
  private size = 0;
  private readonly incoming = new Pieces();
  private disk: Appender | undefined;
  private saves: Limiter | undefined;
  /** The whole content, if it has stayed in memory. */
  private pieces: Buffer[] = [];
  /** Where each of `pieces` ends. */
  private ends: number[] = [];

  constructor(settings: Settings) {
    super();
    this.settings = settings;
  }

  get inMemory(): boolean {
    return this.disk === undefined;
  }

  begin(): StoredRange {
    return { storage: this, start: this.size, size: 0 };
  }

  append(bytes: Buffer): void {
    this.incoming.add(bytes);
    this.size += bytes.length;
  }

  flush(): Promise<void> | undefined {
    return this.appender()?.flush();
  }

  finish(): Promise<void> | undefined {
    const disk = this.appender();
    if (disk !== undefined || this.size === 0) return disk?.finish();
    unpin((this.pieces = this.incoming.take()));
    let end = 0;
    this.ends = this.pieces.map(({ length }) => (end += length));
    return undefined;
  }

  fill(target: Buffer, at: number): Promise<void> | undefined {
    if (this.disk !== undefined) return fillFrom(this.disk.file as FileHandle, at, target);
    const { ends, pieces } = this;
    let low = 0;
    for (let high = ends.length - 1; low < high;) {
      const middle = (low + high) >> 1;
      if (ends[middle] > at) high = middle;
      else low = middle + 1;
    }
    for (let done = 0; done < target.length; low++) {
      done += pieces[low].copy(target, done, at + done - (ends[low] - pieces[low].length));
    }
    return undefined;
  }

  limitSaves(save: () => Promise<void>): Promise<void> {
    return (this.saves ??= saveLimiter())(save);
  }

  protected free(): Promise<void> | undefined {
    const { disk } = this;
    this.pieces = [];
    return disk?.stop().then(() => disk.file && closeTemporary(disk.file));
  }

  /** The way to the disk, once the files have outgrown memory. */
  private appender(): Appender | undefined {
    if (this.size <= this.settings.bufferBytes || this.isDisposed) return undefined;
    return (this.disk ??= new Appender(
      () => openTemporary(this, this.settings.tempDir).catch(explainNoDisk),
      this.incoming,
    ));
  }
}

function explainNoDisk(error: Error): never {
  const advice = 'set tempDir, raise bufferBytes, or use readParts';
  error.message = `readForm: no temporary file for an upload past bufferBytes (${error.message}); ${advice}`;
  throw error;
}
