import { adoptPairs, type MultiDict } from '../core/multidict';
import { type Charset, UTF8 } from '../encoding';
import { ByteQueue } from '../streams/byte-queue';
import { charsetValueAt, clientCharset, decodeSent, isText, type SentText } from './charsets';
import type { FileStore } from './files/shared-store';
import { UploadedFile } from './files/uploaded-file';
import { describePart, type PartHead } from './multipart/part';
import type { PartSink } from './multipart/splitter';
import type { Settings } from './options';
import { Tally } from './tally';

/** A file, with its place among the bytes of all files. */
interface FileEntry {
  readonly part: PartHead;
  readonly start: number;
  size: number;
}

/** Sorts the parts of a body into fields and files, for `readForm`. */
export class Collector implements PartSink {
  private readonly settings: Settings;
  private readonly store: FileStore;
  private readonly tally: Tally;
  /** Names and values as sent. Nothing is decoded before the end, since `_charset_` may be last. */
  private readonly cells: string[] = [];
  /** The cells that may not be ASCII, each with its own charset if it has one. */
  private readonly encoded = new Map<number, string | undefined>();
  private readonly files: FileEntry[] = [];
  private readonly value = new ByteQueue();
  private part!: PartHead;
  private kind: PartHead['kind'] = 'field';

  constructor(settings: Settings, store: FileStore) {
    this.settings = settings;
    this.store = store;
    this.tally = new Tally(settings);
  }

  field(name: string, value: string, ascii: boolean): void {
    this.tally.addField(name.length + value.length);
    const { cells } = this;
    if (!ascii) this.encoded.set(cells.length, undefined).set(cells.length + 1, undefined);
    // Not `push`: see `Table.append`.
    cells[cells.length] = name;
    cells[cells.length] = value;
  }

  open(head: string): void {
    this.part = describePart(head);
    this.begin(this.part.kind);
  }

  data(bytes: Buffer): void {
    const { decoder } = this.part;
    if (decoder === undefined) this.add(bytes);
    else decoder.write(bytes, (decoded) => this.add(decoded));
  }

  close(): void {
    const { name, label, decoder } = this.part;
    decoder?.end();
    if (this.kind === 'either') this.decide(this.value.length, false);
    if (this.kind === 'file') return;
    this.encoded.set(this.cells.length, name.label).set(this.cells.length + 1, label);
    this.cells.push(name.bytes, this.value.shift(this.value.length).toString('latin1'));
  }

  /** The form. `declared` is the charset of the request's Content-Type. */
  result(declared: Charset | undefined): {
    fields: MultiDict<string>;
    files: MultiDict<UploadedFile>;
  } {
    const { cells, encoded } = this;
    const sent = (at: number): SentText => ({ bytes: cells[at], label: encoded.get(at) });
    const named = charsetValueAt(cells);
    const assumed = this.settings.charset;
    const charset =
      declared ?? clientCharset(named < 0 ? '' : decodeSent(sent(named), assumed)) ?? assumed;
    // In ISO-2022-JP even ASCII bytes stand for other text.
    for (const at of charset === UTF8 ? encoded.keys() : cells.keys()) {
      cells[at] = decodeSent(sent(at), charset);
    }

    const files: (string | UploadedFile)[] = [];
    for (const { part, start, size } of this.files) {
      const sentName = part.filename === undefined ? '' : decodeSent(part.filename, charset);
      const place = { type: part.type, head: part.text, start, size };
      files.push(decodeSent(part.name, charset), new UploadedFile(this.store, sentName, place));
    }
    return { fields: adoptPairs<string>(cells), files: adoptPairs<UploadedFile>(files) };
  }

  private begin(kind: PartHead['kind']): void {
    const { part } = this;
    this.kind = kind;
    if (kind === 'field') this.tally.addField(part.name.bytes.length + (part.label?.length ?? 0));
    if (kind !== 'file') return;
    this.tally.addFile();
    this.files.push({ part, start: this.store.size, size: 0 });
  }

  private add(bytes: Buffer): void {
    if (this.kind === 'file') {
      this.tally.addFileBytes(bytes.length);
      this.files[this.files.length - 1].size += bytes.length;
      return this.store.append(bytes);
    }
    if (this.kind === 'field') this.tally.addBytes(bytes.length);
    this.value.push(bytes);
    const { room } = this.tally;
    if (this.kind === 'either' && this.value.length > room) this.decide(room, true);
  }

  /** Makes a field or a file of a part that could be either, by its first `length` bytes. */
  private decide(length: number, cut: boolean): void {
    const bytes = Buffer.from(this.value.shift(this.value.length));
    this.begin(
      isText(bytes.subarray(0, length), this.part.label as string, cut) ? 'field' : 'file',
    );
    this.add(bytes);
  }
}
