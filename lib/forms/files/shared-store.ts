import type { FileHandle } from 'node:fs/promises';
import { ByteQueue, CHUNK_BYTES } from '../../streams/byte-queue';
import { ignore } from '../../streams/chunks';
import {
  closeTemporary,
  disposed,
  openTemporary,
  readAt,
  writeAt,
} from '../../streams/temporary-file';
import { type Keeper, MIN_KEPT_BYTES } from '../body/keeper';
import type { Settings } from '../options';

/** Reading goes on during a write, until this much more has come. */
const MAX_WAITING_BYTES = 1024 * 1024;

/**
 * The files of one form, end to end, so that it costs one descriptor however many it has. They stay
 * in memory up to `bufferBytes`, as the chunks that they came in, and then move to a temporary file.
 */
export class FileStore {
  size = 0;
  private readonly settings: Settings;
  private readonly keeper: Keeper;
  /** What is not on disk. */
  private pieces: Buffer[] = [];
  /** Where each of `pieces` ends. */
  private ends: number[] = [];
  /** Small pieces are gathered, as each would cost far more than its length. */
  private small: ByteQueue | undefined;
  private file: FileHandle | undefined;
  /** How much has been handed to the disk. */
  private written = 0;
  private writing: Promise<void> | undefined;
  private disposal: Promise<void> | undefined;

  constructor(settings: Settings, keeper: Keeper) {
    this.settings = settings;
    this.keeper = keeper;
  }

  append(bytes: Buffer): void {
    const isSmall = bytes.length < MIN_KEPT_BYTES;
    if (isSmall) (this.small ??= new ByteQueue()).push(bytes);
    else this.addPiece(this.keeper.keep(bytes));
    this.size += bytes.length;
    if (this.small !== undefined && this.small.length >= CHUNK_BYTES) this.addPiece();
  }

  /** Starts writing what belongs on disk. Gives a promise if the reader should wait for it. */
  spill(): Promise<void> | undefined {
    if (this.size <= this.settings.bufferBytes) return undefined;
    // The first write is awaited, so that a disk which cannot be used fails the form at once.
    const first = this.file === undefined;
    if (this.writing === undefined && (first || this.pieces.length > 0)) this.write();
    return first || this.size - this.written > MAX_WAITING_BYTES ? this.writing : undefined;
  }

  /** Ends the appending. Gives a promise if there is writing to wait for. */
  finish(): Promise<void> | undefined {
    this.addPiece();
    if (this.size <= this.settings.bufferBytes) return undefined;
    return (this.writing ?? Promise.resolve()).then(() => this.write());
  }

  /** Throws if the bytes are gone. */
  check(method: string): void {
    if (this.disposal !== undefined) throw disposed(method);
  }

  /** Some of the `size` bytes from position `at`. Those in memory are not copied. */
  read(method: string, at: number, size: number): Buffer | Promise<Buffer> {
    this.check(method);
    if (this.file !== undefined) return readAt(this.file, at, size);
    const { ends, pieces } = this;
    let low = 0;
    for (let high = ends.length - 1; low < high;) {
      const middle = (low + high) >> 1;
      if (ends[middle] > at) high = middle;
      else low = middle + 1;
    }
    const start = pieces[low].length - (ends[low] - at);
    return pieces[low].subarray(start, start + size);
  }

  dispose(): Promise<void> {
    this.pieces = [];
    this.small = undefined;
    const close = (): Promise<void> | undefined => this.file && closeTemporary(this.file);
    return (this.disposal ??= this.writing?.then(close, close) ?? close() ?? Promise.resolve());
  }

  /** Adds the small pieces so far as one, and then `piece`. */
  private addPiece(piece?: Buffer): void {
    const gathered = this.small?.view();
    this.small = undefined;
    for (const bytes of [gathered, piece]) {
      if (bytes === undefined) continue;
      this.ends.push((this.ends.at(-1) ?? 0) + bytes.length);
      this.pieces.push(bytes);
    }
  }

  /** Writes all the pieces. After a failure `writing` stays rejected, for the next that waits. */
  private write(): Promise<void> {
    const { pieces, written } = this;
    this.written += this.ends.at(-1) ?? 0;
    this.pieces = [];
    this.ends = [];
    const work = async (): Promise<void> => {
      this.file ??= await openTemporary(this, this.settings.tempDir).catch(explainNoDisk);
      await writeAt(this.file, written, pieces);
      this.writing = undefined;
    };
    this.writing = work();
    this.writing.catch(ignore);
    return this.writing;
  }
}

function explainNoDisk(error: Error): never {
  const advice = 'set tempDir, raise bufferBytes, or use readParts';
  error.message = `readForm: no temporary file for an upload past bufferBytes (${error.message}); ${advice}`;
  throw error;
}
