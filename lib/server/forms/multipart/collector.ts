import { type Charset, UTF8 } from '../../../core/encoding';
import { ByteQueue } from '../../../http/streams/byte-queue';
import type { ChunkCopier } from '../body/chunk-copier';
import { decodeSent } from '../body/charsets';
import { malformed } from '../errors';
import type { FileStore, StoredRange } from '../files/storage';
import { UploadedFile } from '../files/uploaded-file';
import type { Content, Skipped } from '../form';
import { fileInfo, type Receiver } from '../rules/part-validator';
import { addSentNamesToError, type PartHead, readableName } from './part';
import type { Settings } from '../options';

interface FileEntry {
  readonly part: PartHead;
  /** `undefined` for a file that the filter has skipped. */
  readonly range: StoredRange | undefined;
  /** The charset in which the rules read its names. */
  readonly validatedIn: Charset;
  readonly fieldsBefore: number;
}

/** Sorts the parts of a body into fields and files, for `readForm`. */
export class Collector implements Receiver {
  private readonly settings: Settings;
  private readonly store: FileStore;
  /** Names and values as sent. Nothing is decoded before the end, since `_charset_` may be last. */
  private readonly cells: string[] = [];
  /** The cells that may not be ASCII, each with its own charset if it has one. */
  private readonly encoded = new Map<number, string | undefined>();
  private readonly files: FileEntry[] = [];
  private readonly value = new ByteQueue();
  private part!: PartHead;
  /** Where the part goes, if it is a file. */
  private range: StoredRange | undefined;

  constructor(settings: Settings, store: FileStore) {
    this.settings = settings;
    this.store = store;
  }

  field(name: string, value: string, ascii: boolean): void {
    const { cells } = this;
    if (!ascii) this.encoded.set(cells.length, undefined).set(cells.length + 1, undefined);
    // Not `push`: see `Table.append`.
    cells[cells.length] = name;
    cells[cells.length] = value;
  }

  open(part: PartHead, isFile: boolean, validatedIn: Charset): void {
    const range = (this.range = isFile ? this.store.begin() : undefined);
    this.part = part;
    if (range) this.files.push({ part, range, validatedIn, fieldsBefore: this.cells.length / 2 });
  }

  skip(part: PartHead): void {
    const fieldsBefore = this.cells.length / 2;
    this.files.push({ part, range: undefined, validatedIn: UTF8, fieldsBefore });
  }

  data(bytes: Buffer, copier: ChunkCopier): void {
    if (this.range === undefined) return this.value.push(bytes);
    this.range.size += bytes.length;
    this.store.append(copier.forPieces(bytes));
  }

  close(): void {
    if (this.range !== undefined) return;
    const { name, label } = this.part;
    this.encoded.set(this.cells.length, name.label).set(this.cells.length + 1, label);
    this.cells.push(name.bytes, this.value.shift(this.value.length).toString('latin1'));
  }

  /** The form, decoded by the charset that it has turned out to have. */
  result(charset: Charset): Content {
    const { cells, encoded } = this;
    // In ISO-2022-JP even ASCII bytes stand for other text.
    for (const at of charset === UTF8 ? encoded.keys() : cells.keys()) {
      try {
        cells[at] = decodeSent({ bytes: cells[at], label: encoded.get(at) }, charset);
      } catch (error) {
        // A name is decoded before its value.
        const name = { bytes: at % 2 ? Buffer.from(cells[at - 1]).toString('latin1') : cells[at] };
        throw addSentNamesToError(error, name, undefined, UTF8);
      }
    }
    const files: (string | UploadedFile)[] = [];
    if (this.files.length === 0) return { fields: cells, files };
    const fieldsBefore = new Map<object, number>();
    const skipped: Skipped[] = [];
    for (const entry of this.files) {
      const { part, range } = entry;
      if (range === undefined) {
        const token = {};
        skipped.push([readableName(part.name, charset), token]);
        fieldsBefore.set(token, entry.fieldsBefore);
        continue;
      }
      try {
        this.checkNamesUnchanged(entry, charset);
        const sentName = part.filename === undefined ? '' : decodeSent(part.filename, charset);
        const file = new UploadedFile(range, sentName, part);
        files.push(decodeSent(part.name, charset), file);
        fieldsBefore.set(file, entry.fieldsBefore);
      } catch (error) {
        throw addSentNamesToError(error, part.name, part.filename, charset);
      }
    }
    return { fields: cells, files, fieldsBefore, skipped };
  }

  /** A late `_charset_` must not give a file names that the rules and the filter never saw. */
  private checkNamesUnchanged({ part, validatedIn }: FileEntry, charset: Charset): void {
    const { rules, filter } = this.settings;
    if (validatedIn === charset || (rules ?? filter) === undefined) return;
    const [before, after] = [fileInfo(part, validatedIn), fileInfo(part, charset)];
    if (before.name === after.name && (!filter || before.filename === after.filename)) return;
    throw malformed('_charset_ changes the names of a file before it; put it first in the form');
  }
}
