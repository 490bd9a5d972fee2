import type { Readable } from 'node:stream';
import type { Charset } from '../encoding';
import type { HeaderMap } from '../headers';
import { ByteQueue } from '../streams/byte-queue';
import { ignore } from '../streams/chunks';
import { builtin } from '../support/builtins';
import { decodeField, decodeFile, decodeSent } from './charsets';
import { baseName, type PartHead, partHeaders } from './multipart/part';

/** A field or a file that is still arriving. Its content can be read once, before the next part. */
export interface FormPart {
  /** The name of its input. */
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
  bytes(): Promise<Buffer>;
  /**
   * The whole content as text.
   *
   * @param encoding - A WHATWG label. Default: for a field, as in `readForm`; for a file, UTF-8.
   */
  text(encoding?: string): Promise<string>;
}

function unavailable(method: string, cause: string): TypeError {
  const error = new TypeError(`${method}: the part ${cause}`);
  return Object.assign(error, { code: 'ERR_MULTIDICT_FORM_CONSUMED' });
}

const PASSED = 'has been passed over; read each part before asking for the next';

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
  #stream: Readable | undefined;
  /** The read that is under way. */
  #reading: Promise<unknown> | undefined;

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

  stream(): Readable {
    this.#claim('stream');
    const stream: Readable = new (builtin('stream').Readable)({
      read: () => {
        this.#reading = this.#next().then(
          (bytes) => stream.push(bytes),
          (error: Error) => stream.destroy(error),
        );
      },
    });
    // The loop over the parts throws the same error, so nobody need listen for it here.
    return (this.#stream = stream.on('error', ignore));
  }

  bytes(): Promise<Buffer> {
    return this.#whole('bytes');
  }

  async text(encoding?: string): Promise<string> {
    const bytes = await this.#whole('text');
    const { kind, label } = this.#head;
    if (kind === 'file' || encoding !== undefined) return decodeFile(bytes, encoding);
    return decodeField(bytes, label, this.#charset);
  }

  /** Waits for whoever is reading the part, and then passes over what is left of it. */
  static async pass(part: ArrivingPart): Promise<void> {
    const stream = part.#stream;
    const listeners = stream && stream.listenerCount('data') + stream.listenerCount('readable');
    if (stream && !stream.destroyed && (listeners || stream.readableFlowing)) {
      await new Promise((resolve) => stream.once('close', resolve));
    }
    ArrivingPart.drop(part);
    await part.#reading?.catch(ignore);
    while ((await part.#next()) !== null);
  }

  /** Ends the time in which the part can be read. */
  static drop(part: ArrivingPart): void {
    part.#refusal ??= PASSED;
    if (part.#stream?.readableEnded === false) part.#stream.destroy(unavailable('stream', PASSED));
  }

  #claim(method: string): void {
    if (this.#refusal !== undefined) throw unavailable(method, this.#refusal);
    this.#refusal = 'has been read already';
  }

  async #whole(method: string): Promise<Buffer> {
    this.#claim(method);
    const gather = async (): Promise<Buffer> => {
      const whole = new ByteQueue();
      for (let bytes; (bytes = await this.#next()) !== null;) whole.push(bytes);
      return whole.view();
    };
    return (this.#reading = gather());
  }
}
