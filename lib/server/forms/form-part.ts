import type { Readable } from 'node:stream';
import { throwOnUnknownOptions, warnOnIgnoredOptions } from '../../core/options';
import type { Charset } from '../../core/encoding';
import type { HeaderMap } from '../../http/headers';
import { Appender } from './files/appender';
import { ignore } from '../../http/streams/chunks';
import { ManagedReadable } from '../../http/streams/managed-readable';
import { ObservedPromise } from './observed-promise';
import { Pieces } from './files/pieces';
import { decodeField, decodeFile, decodeSent } from './body/charsets';
import { addFieldToError } from './errors';
import type { OwnBuffer } from './files/reading';
import { Destination, SAVE_OPTIONS, type SaveOptions } from './files/save';
import { baseName, type PartHead, partHeaders } from './multipart/part';

/** A field or a file that is still arriving. Its content can be read once, before the next part. */
export interface FormPart {
  /** The name of its input; `''` for a part of `multipart/related` or `multipart/mixed` without one. */
  readonly name: string;
  /**
   * For a file, the client's name for it without directories, or `''` if it gave none; `undefined`
   * for a field. Show it or store it, but choose paths yourself.
   */
  readonly filename: string | undefined;
  /** The file name with any directories that the client sent. */
  readonly sentName: string | undefined;
  /** The media type that the client claims, in lower case and without parameters. */
  readonly type: string;
  /** Its headers, in their order and case. */
  readonly headers: HeaderMap;
  /** The content as a Node stream, which ends only if the part is whole. */
  stream(): Readable;
  /** The whole content, in memory. */
  bytes(): Promise<OwnBuffer>;
  /**
   * The whole content as text.
   *
   * @param encoding - A WHATWG label. Default: for a field, as in `readForm`; for a file, UTF-8.
   */
  text(encoding?: string): Promise<string>;
  /**
   * Streams the content to a file at `path`. If that fails, or the part is cut, what was there is left
   * as it was. The part can still be read if no file could be made.
   */
  save(path: string | URL, options?: SaveOptions): Promise<void>;
}

function unavailable(method: string, cause: string): TypeError {
  const error = new TypeError(`${method}: the part ${cause}`);
  return Object.assign(error, { code: 'ERR_MULTIDICT_FORM_CONSUMED' });
}

const PASSED = 'has been passed over; read each part before asking for the next';

const LEFT = 'was cut short, as the loop over the parts has been left';

const READ = 'has been read already';

function destinationClosed(): Error {
  const error = new Error(
    'readParts: what a part was piped to has closed before the end of the part',
  );
  return Object.assign(error, { code: 'ERR_STREAM_PREMATURE_CLOSE' });
}

export class ArrivingPart implements FormPart {
  readonly name: string;
  readonly filename: string | undefined;
  readonly sentName: string | undefined;
  readonly type: string;
  readonly #head: PartHead;
  readonly #charset: Charset;
  readonly #next: () => Promise<Buffer | null>;
  #headers: HeaderMap | undefined;
  /** Why it cannot be read, once that is so. */
  #refusal: string | undefined;
  #readable: ManagedReadable | undefined;
  /** The `bytes`, `text` or `save` that is under way. */
  #reading: Promise<unknown> | undefined;
  /** What the caller was given of a reading that can fail while the form is sound. */
  #result: ObservedPromise<unknown> | undefined;
  /** The last piece that the stream has asked for. */
  #piece: Promise<unknown> | undefined;
  #begun = false;

  /** @param next - Gives more of the content, and `null` from its end on. */
  constructor(head: PartHead, charset: Charset, next: () => Promise<Buffer | null>) {
    this.name = decodeSent(head.name, charset);
    if (head.kind !== 'field')
      this.sentName = head.filename ? decodeSent(head.filename, charset) : '';
    this.filename = this.sentName && baseName(this.sentName);
    this.type = head.type;
    this.#head = head;
    this.#charset = charset;
    this.#next = next;
  }

  get headers(): HeaderMap {
    return (this.#headers ??= partHeaders(this.#head.text));
  }

  stream(stray?: unknown): Readable {
    warnOnIgnoredOptions('stream', stray);
    this.#claim('stream');
    // The loop over the parts throws the same error as the stream.
    this.#readable = new ManagedReadable({
      next: () => (this.#piece = this.#next()),
      reports: true,
    });
    return this.#readable.stream;
  }

  bytes(stray?: unknown): Promise<OwnBuffer> {
    warnOnIgnoredOptions('bytes', stray);
    return this.#read('bytes', () => this.#whole());
  }

  text(encoding?: string, stray?: unknown): Promise<string> {
    warnOnIgnoredOptions('text', stray);
    const { kind, label } = this.#head;
    const decode = async (): Promise<string> => {
      const bytes = await this.#whole();
      if (kind === 'file' || encoding !== undefined) return decodeFile(bytes, encoding);
      try {
        return decodeField(bytes, label, this.#charset);
      } catch (error) {
        throw addFieldToError(error, this.name, undefined);
      }
    };
    return this.#read('text', decode, (encoding ?? label) !== undefined);
  }

  save(path: string | URL, options?: SaveOptions): Promise<void> {
    const write = async (): Promise<void> => {
      throwOnUnknownOptions('save', options, SAVE_OPTIONS);
      await (
        await Destination.of(path, options)
      ).write(async (file) => {
        const appender = new Appender(async () => file);
        try {
          for (let bytes; (bytes = await this.#take()) !== null;) {
            appender.add(bytes);
            const full = appender.flush();
            if (full !== undefined) await full;
          }
          await appender.finish();
        } finally {
          await appender.stop();
        }
      });
    };
    return this.#read('save', write, true);
  }

  /** Waits for whoever is reading the part, and then passes over what is left of it. */
  static async pass(part: ArrivingPart): Promise<void> {
    const readable = part.#readable;
    if (readable?.isRead) {
      await new Promise((resolve, reject) => {
        readable.stream.once('close', resolve);
        readable.onDestinationClosed(({ errored }) => reject(errored ?? destinationClosed()));
      });
    }
    if (part.#reading !== undefined) await part.#reading.catch(ignore);
    // The failure of a reading that nothing waits for fails the loop, so that it is not lost.
    if (part.#result?.isObserved === false) await part.#result;
    if (readable?.failure) throw readable.failure;
    part.#refusal ??= PASSED;
    if (readable?.stream.readableEnded === false) readable.fail(unavailable('stream', PASSED));
    await part.#piece?.catch(ignore);
    while ((await part.#next()) !== null);
  }

  /** Tells the part's reader of a failure that the loop throws too, even if it is not reading now. */
  static fail(part: ArrivingPart, error: unknown): void {
    part.#reading?.catch(ignore);
    part.#readable?.fail(error);
  }

  /** Ends the part with its loop. The result settles once its reader has released what it holds. */
  static drop(part: ArrivingPart): Promise<unknown> | undefined {
    part.#refusal ??= PASSED;
    const readable = part.#readable;
    if (readable?.hasErrorListener) readable.fail(unavailable('stream', LEFT));
    else readable?.close();
    return part.#reading?.catch(ignore);
  }

  #claim(method: string): void {
    if (this.#refusal !== undefined) throw unavailable(method, this.#refusal);
    this.#refusal = READ;
  }

  /**
   * Runs the one reading that the part allows. If that fails before it took anything, another may follow.
   *
   * @param mayFailAlone - Whether it can fail although the part is whole, as on a full disk.
   */
  #read<T>(method: string, read: () => Promise<T>, mayFailAlone = false): Promise<T> {
    const run = async (): Promise<T> => {
      try {
        return await read();
      } catch (error) {
        if (!this.#begun) this.#refusal = undefined;
        throw error;
      } finally {
        this.#reading = undefined;
      }
    };
    if (this.#refusal !== undefined) return Promise.reject(unavailable(method, this.#refusal));
    this.#refusal = READ;
    const reading = (this.#reading = run());
    return mayFailAlone ? (this.#result = ObservedPromise.following(reading)) : reading;
  }

  #take(): Promise<Buffer | null> {
    this.#begun = true;
    return this.#next().catch((error: unknown) => {
      // The loop throws it too, perhaps before anything waits for the reading.
      this.#reading?.catch(ignore);
      throw error;
    });
  }

  async #whole(): Promise<OwnBuffer> {
    const pieces = new Pieces();
    for (let bytes; (bytes = await this.#take()) !== null;) pieces.add(bytes);
    return Buffer.concat(pieces.take());
  }
}
