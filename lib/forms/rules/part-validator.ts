// Between the splitter and either reader: decodes each part, and holds it to the limits and rules.
import type { Charset } from '../../encoding';
import { ByteQueue } from '../../streams/byte-queue';
import { ChunkCopier, type Ownership } from '../body/chunk-copier';
import { CHARSET_FIELD, clientCharset, decodeField, decodeSent, isText } from '../body/charsets';
import { aboutPart, baseName, describePart, type PartHead, partHeaders } from '../multipart/part';
import type { PartSink } from '../multipart/splitter';
import type { Settings } from '../options';
import { type FileInfo, passes, ruleFor } from './file-rules';
import { LimitCounter } from './limit-counter';

/** Takes the parts that the validator lets through. */
export interface Receiver {
  /** A part starts. `charset` is the form's, as far as that is known by now. */
  open(part: PartHead, isFile: boolean, charset: Charset): void;
  /** Some of its content, which `copier` can make last beyond the call. */
  data(bytes: Buffer, copier: ChunkCopier): void;
  close(): void;
  /**
   * Takes a plain field in one call, as {@link PartSink.field}. A receiver that has this keeps fields
   * whole, so the validator may hold back a part that could be one until its content has shown what it is.
   */
  field?(name: string, value: string, ascii: boolean): void;
}

/** What a form's Content-Type, and its request, say of the parts. */
export interface Framing {
  readonly charset?: Charset;
  /** Whether a part may lack a name, as in `multipart/related` and `multipart/mixed`. */
  readonly unnamed?: boolean;
}

/** What the application is told of a file. */
export function fileInfo(part: PartHead, charset: Charset): FileInfo {
  let headers: FileInfo['headers'] | undefined;
  return {
    name: decodeSent(part.name, charset),
    filename: part.filename === undefined ? '' : baseName(decodeSent(part.filename, charset)),
    type: part.type,
    get headers() {
      return (headers ??= partHeaders(part.text));
    },
  };
}

const DECODED = new ChunkCopier('ours');

export class PartValidator implements PartSink {
  readonly takesFields: boolean;
  private readonly counter: LimitCounter;
  private readonly copier: ChunkCopier;
  /** The charset that the client has named; `null` if its `_charset_` named none. */
  private named: Charset | null | undefined;
  private part: PartHead | undefined;
  /** A `blank` file has no name, and is an input left empty unless content comes. */
  private state: 'field' | 'file' | 'either' | 'blank' | 'skipped' = 'field';
  /** The content of a `_charset_` field, or of a part that could be either. */
  private held: ByteQueue | undefined;
  private size = 0;
  private maxSize = Infinity;
  private counts: Map<string, number> | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly framing: Framing,
    ownership: Ownership,
    private readonly receiver: Receiver,
  ) {
    this.takesFields = receiver.field !== undefined;
    this.counter = new LimitCounter(settings);
    this.copier = new ChunkCopier(ownership);
    this.named = framing.charset;
  }

  /** The form's charset, as far as that is known by now. */
  get charset(): Charset {
    return this.named ?? this.settings.charset;
  }

  /** Names the part in which the reading stopped, if `error` is ours and the client's fault. */
  addPartToError(error: unknown): unknown {
    const { part } = this;
    if (part === undefined) return error;
    return aboutPart(
      error,
      part.name,
      this.state === 'field' ? undefined : part.filename,
      this.charset,
    );
  }

  field(name: string, value: string, ascii: boolean): void {
    try {
      this.counter.addField(name.length + value.length);
      if (name === CHARSET_FIELD) this.noteCharset(Buffer.from(value, 'latin1'), undefined);
    } catch (error) {
      throw aboutPart(error, { bytes: name }, undefined, this.charset);
    }
    this.receiver.field?.(name, value, ascii);
  }

  open(head: string): void {
    const part = (this.part = describePart(head, this.framing.unnamed === true, this.charset));
    this.counter.addHead(head.length);
    if (part.kind === 'either' && this.takesFields) {
      this.state = 'either';
      this.held = new ByteQueue();
    } else {
      this.begin(part, part.kind !== 'field');
    }
  }

  data(bytes: Buffer): void {
    const part = this.part as PartHead;
    if (part.decoder === undefined) this.add(part, bytes, 0, this.copier);
    else part.decoder.write(bytes, (decoded, padding) => this.add(part, decoded, padding, DECODED));
  }

  close(): void {
    const part = this.part as PartHead;
    part.decoder?.end();
    if (this.state === 'either') this.decide(part, Infinity);
    if (this.state === 'blank') this.receiver.open(part, true, this.charset);
    if (this.held !== undefined) this.noteCharset(this.held.view(), part.label);
    if (this.state !== 'skipped') this.receiver.close();
    this.part = this.held = undefined;
  }

  private noteCharset(content: Buffer, label: string | undefined): void {
    if (this.named !== undefined) return;
    this.named = clientCharset(decodeField(content, label, this.settings.charset)) ?? null;
  }

  private begin(part: PartHead, isFile: boolean): void {
    const { rules, filter } = this.settings;
    if (isFile) {
      this.state = 'blank';
      this.counter.addFile();
      if (part.filename?.bytes || (rules ?? filter) === undefined) this.admit(part);
      return;
    }
    this.state = 'field';
    this.counter.addField(part.name.bytes.length + (part.label?.length ?? 0));
    if (part.name.bytes === CHARSET_FIELD) this.held = new ByteQueue();
    this.receiver.open(part, false, this.charset);
  }

  /** Lets a file in, skips it, or throws. */
  private admit(part: PartHead): void {
    const { rules, filter, limits } = this.settings;
    this.state = 'file';
    this.size = 0;
    this.maxSize = limits.maxBytesPerFile;
    const file = (rules ?? filter) && fileInfo(part, this.charset);
    if (file && !passes(filter, file)) return void (this.state = 'skipped');
    if (file && rules) {
      const count = ((this.counts ??= new Map<string, number>()).get(file.name) ?? 0) + 1;
      this.maxSize = ruleFor(rules, file, count).maxBytesPerFile;
      this.counts.set(file.name, count);
    }
    this.receiver.open(part, true, this.charset);
  }

  private add(part: PartHead, bytes: Buffer, padding: number, copier: ChunkCopier): void {
    if (this.state === 'either') {
      const held = this.held as ByteQueue;
      held.push(bytes);
      this.counter.addBytes(padding);
      if (held.length > this.counter.room) this.decide(part, this.counter.room);
      return;
    }
    if (this.state === 'field') {
      this.counter.addBytes(bytes.length + padding);
      this.held?.push(bytes);
    } else {
      if (this.state === 'blank' && bytes.length > 0) this.admit(part);
      if (this.state === 'file') {
        this.settings.enforce(
          'maxBytesPerFile',
          (this.size += bytes.length + padding),
          this.maxSize,
        );
      }
      this.counter.addFileBytes(bytes.length + padding);
    }
    if (bytes.length > 0 && this.state !== 'skipped') this.receiver.data(bytes, copier);
  }

  /** Makes a field or a file of a part that could be either, by its first `length` bytes. */
  private decide(part: PartHead, length: number): void {
    const bytes = (this.held as ByteQueue).view();
    this.held = undefined;
    this.begin(
      part,
      !isText(bytes.subarray(0, length), part.label as string, length < bytes.length),
    );
    this.add(part, bytes, 0, DECODED);
  }
}
