// Between the splitter and either reader: decodes each part, and checks it against the limits and rules.
import type { Charset } from '../../../core/encoding';
import { ByteQueue } from '../../../http/streams/byte-queue';
import { hasMethod } from '../../../support/guards';
import { type ChunkCopier, OWNED } from '../body/chunk-copier';
import { CHARSET_FIELD, clientCharset, decodeField, decodeSent, isText } from '../body/charsets';
import {
  addSentNamesToError,
  baseName,
  describePart,
  type PartHead,
  partHeaders,
} from '../multipart/part';
import type { PartSink } from '../multipart/splitter';
import type { Settings } from '../options';
import { type FileCounts, type FileInfo, isKept } from './file-rules';
import { LimitCounter } from './limit-counter';

/** Takes the parts that the validator lets through. */
export interface Receiver {
  /** A part starts. `charset` is the form's, as far as that is known by now. */
  open(part: PartHead, isFile: boolean, charset: Charset): void;
  /** Some of its content, which `copier` can make last beyond the call. */
  data(bytes: Buffer, copier: ChunkCopier): void;
  close(): void;
  /** The option `filter` has skipped a file. */
  skip?(part: PartHead): void;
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

export class PartValidator implements PartSink {
  readonly takesFields: boolean;
  private readonly counter: LimitCounter;
  /** The charset that the client has named; `null` if its `_charset_` named none. */
  private named: Charset | null | undefined;
  private part: PartHead | undefined;
  /** A `blank` file has no name, and is an input left empty unless content comes. */
  private state: 'field' | 'file' | 'either' | 'blank' | 'skipped' = 'field';
  /** The content of a `_charset_` field, or of a part that could be either. */
  private held: ByteQueue | undefined;
  private size = 0;
  private maxSize = Infinity;
  /** How many files each rule has accepted. */
  counts: FileCounts | undefined;
  /** While a promise of the filter is pending: that, and the calls that have come meanwhile. */
  private pending: { readonly verdict: unknown; readonly calls: (() => void)[] } | undefined;
  private isStopped = false;

  constructor(
    private readonly settings: Settings,
    private readonly framing: Framing,
    private readonly copier: ChunkCopier,
    private readonly receiver: Receiver,
  ) {
    this.takesFields = receiver.field !== undefined;
    this.counter = new LimitCounter(settings);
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
    return addSentNamesToError(
      error,
      part.name,
      this.state === 'field' ? undefined : part.filename,
      this.charset,
    );
  }

  /**
   * Runs a step of the splitter. If the filter returns a promise during it, so does this, and the
   * step's bytes must stay as they are until that has settled.
   */
  run(step: () => void): Promise<void> | undefined {
    try {
      step();
    } catch (error) {
      if (this.pending === undefined) throw error;
      // Errors come in the order of the bytes.
      return this.resume().then(() => Promise.reject(error));
    }
    return this.pending && this.resume();
  }

  /** Says that the reading has failed, so that a late answer of the filter starts nothing. */
  stop(): void {
    this.isStopped = true;
  }

  field(name: string, value: string, ascii: boolean): void {
    if (this.pending) return this.defer(this.field, name, value, ascii);
    try {
      this.counter.addField(name.length + value.length);
      if (name === CHARSET_FIELD) this.noteCharset(Buffer.from(value, 'latin1'), undefined);
    } catch (error) {
      throw addSentNamesToError(error, { bytes: name }, undefined, this.charset);
    }
    this.receiver.field?.(name, value, ascii);
  }

  open(head: string): void {
    if (this.pending) return this.defer(this.open, head);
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
    if (this.pending) return this.defer(this.data, bytes);
    const part = this.part as PartHead;
    if (part.decoder === undefined) this.add(part, bytes, 0, this.copier);
    else part.decoder.write(bytes, (decoded, padding) => this.add(part, decoded, padding, OWNED));
  }

  close(): void {
    if (this.pending) return this.defer(this.close);
    const part = this.part as PartHead;
    part.decoder?.end();
    if (this.state === 'either') this.decide(part, Infinity);
    this.finish(part);
  }

  private finish(part: PartHead): void {
    if (this.pending) return this.defer(this.finish, part);
    if (this.state === 'blank') this.receiver.open(part, true, this.charset);
    if (this.held !== undefined) this.noteCharset(this.held.view(), part.label);
    if (this.state !== 'skipped') this.receiver.close();
    this.part = this.held = undefined;
  }

  private defer<Args extends unknown[]>(method: (...args: Args) => void, ...args: Args): void {
    this.pending?.calls.push(() => method.apply(this, args));
  }

  /** Waits for the filter, and makes the deferred calls. Those may have to wait for it again. */
  private async resume(): Promise<void> {
    while (this.pending !== undefined) {
      const { verdict, calls } = this.pending;
      const answer = await verdict;
      if (this.isStopped) return;
      this.pending = undefined;
      const part = this.part as PartHead;
      this.admit(part, fileInfo(part, this.charset), answer);
      for (const call of calls) call();
    }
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
      if (part.filename?.bytes || (rules ?? filter) === undefined) this.beginFile(part);
      return;
    }
    this.state = 'field';
    this.counter.addField(part.name.bytes.length + (part.label?.length ?? 0));
    if (part.name.bytes === CHARSET_FIELD) this.held = new ByteQueue();
    this.receiver.open(part, false, this.charset);
  }

  private beginFile(part: PartHead): void {
    const { rules, filter, limits } = this.settings;
    this.state = 'file';
    this.size = 0;
    this.maxSize = limits.maxBytesPerFile;
    if ((rules ?? filter) === undefined) return this.receiver.open(part, true, this.charset);
    const file = fileInfo(part, this.charset);
    const verdict = filter?.(file);
    if (hasMethod(verdict, 'then')) this.pending = { verdict, calls: [] };
    else this.admit(part, file, verdict);
  }

  /** Skips a file if the filter's `verdict` says so. Otherwise it checks the file's rule, and opens it. */
  private admit(part: PartHead, { name, type }: FileInfo, verdict: unknown): void {
    if (!isKept(verdict)) {
      this.state = 'skipped';
      return this.receiver.skip?.(part);
    }
    const rule = this.settings.rules?.accept(name, type, (this.counts ??= new Map()));
    if (rule !== undefined) this.maxSize = rule.maxBytesPerFile;
    this.receiver.open(part, true, this.charset);
  }

  private add(part: PartHead, bytes: Buffer, padding: number, copier: ChunkCopier): void {
    if (this.state === 'blank' && bytes.length > 0) this.beginFile(part);
    if (this.pending) return this.defer(this.add, part, bytes, padding, copier);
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
    this.add(part, bytes, 0, OWNED);
  }
}
