import type { Readable } from 'node:stream';
import { checkOptions, readFlag } from '../../core/limits';
import type { HeaderMap } from '../../headers';
import { CHUNK_BYTES } from '../../streams/byte-queue';
import { builtin } from '../../support/builtins';
import { decodeFile } from '../charsets';
import { baseName, partHeaders } from '../multipart/part';
import { createFile, replaceFile } from './save';
import type { FileStore } from './shared-store';

/** How to save a file. */
export interface SaveOptions {
  /** Whether to replace a file that is there already, rather than reject. Default: `false`. */
  readonly overwrite?: boolean;
  /** The permissions of a new file, before the umask. Default: `0o666`. */
  readonly mode?: number;
}

/** A file of a form. It can be read any number of times, until the form is disposed of. */
export class UploadedFile {
  /**
   * The client's name for it, without directories; empty for a file input that was left empty.
   * Show it or store it, but choose paths yourself.
   */
  readonly name: string;
  /** The name with any directories that the client sent, as in the upload of a folder. */
  readonly sentName: string;
  /** The media type that the client claims, in lower case and without parameters. */
  readonly type: string;
  /** The size in bytes. */
  readonly size: number;
  readonly #store: FileStore;
  readonly #start: number;
  readonly #head: string;
  #headers: HeaderMap | undefined;

  /** @internal */
  constructor(
    store: FileStore,
    sentName: string,
    part: { type: string; head: string; start: number; size: number },
  ) {
    this.name = baseName(sentName);
    this.sentName = sentName;
    this.type = part.type;
    this.size = part.size;
    this.#store = store;
    this.#start = part.start;
    this.#head = part.head;
  }

  /** The headers of its part, in their order and case. */
  get headers(): HeaderMap {
    return (this.#headers ??= partHeaders(this.#head));
  }

  /** The content as a Node stream. */
  stream(): Readable {
    // Copies, so that a reader who changes a chunk does not change the file.
    const copies = async function* (chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
      for await (const chunk of chunks) yield Buffer.from(chunk);
    };
    return builtin('stream').Readable.from(copies(this.#chunks('stream')), { objectMode: false });
  }

  /** The whole content, in memory. */
  bytes(): Promise<Buffer> {
    return this.#whole('bytes');
  }

  /**
   * The whole content as text, with U+FFFD for malformed bytes and without a byte-order mark.
   *
   * @param encoding - A WHATWG label. Default: UTF-8.
   */
  async text(encoding?: string): Promise<string> {
    return decodeFile(await this.#whole('text'), encoding);
  }

  /** Copies the content to a file. If that fails, what was at `path` is left as it was. */
  async save(path: string | URL, options?: SaveOptions): Promise<void> {
    checkOptions('save', options, ['overwrite', 'mode']);
    const overwrite = readFlag('save', options, 'overwrite', false);
    this.#store.check('save');
    try {
      await createFile(path, this.#chunks('save'), options?.mode);
    } catch (error) {
      if (!overwrite || (error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      await replaceFile(path, this.#chunks('save'));
    }
  }

  async #whole(method: string): Promise<Buffer> {
    const whole = Buffer.alloc(this.size);
    let at = 0;
    for await (const chunk of this.#chunks(method)) at += chunk.copy(whole, at);
    return whole;
  }

  async *#chunks(method: string): AsyncGenerator<Buffer, void> {
    this.#store.check(method);
    for (let at = 0; at < this.size;) {
      const wanted = Math.min(CHUNK_BYTES, this.size - at);
      const chunk = await this.#store.read(method, this.#start + at, wanted);
      if (chunk.length === 0) throw new Error(`${method}: the temporary file has been cut short`);
      at += chunk.length;
      yield chunk;
    }
  }
}
