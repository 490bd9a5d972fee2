import type { File } from 'node:buffer';
import type { Readable } from 'node:stream';
import { warnOnIgnoredOptions, warnOnUnknownOptions, warnOnce } from '../../../core/options';
import type { HeaderMap } from '../../../http/headers';
import { decodeFile } from '../body/charsets';
import { baseName, type PartHead, partHeaders } from '../multipart/part';
import { type OwnBuffer, saveTo, streamOf, wholeOf } from './reading';
import { SAVE_OPTIONS, type SaveOptions } from './save';
import { type StoredRange, Storage } from './storage';

/** The global `File`: the DOM's where its types are loaded, and else Node's. */
export type WebFile = typeof globalThis extends { File: { prototype: infer Global } }
  ? Global
  : File;

/**
 * A file of a form. It can be read any number of times until the form is disposed of, and a reading
 * that has begun by then is finished.
 */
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
  readonly #range: StoredRange;
  readonly #head: string;
  #headers: HeaderMap | undefined;

  /** @internal */
  constructor(range: StoredRange, sentName: string, part: Pick<PartHead, 'type' | 'text'>) {
    if (!((range as StoredRange | undefined)?.storage instanceof Storage)) {
      throw new TypeError('UploadedFile: only readForm makes one');
    }
    this.name = baseName(sentName);
    this.sentName = sentName;
    this.type = part.type;
    this.size = range.size;
    this.#range = range;
    this.#head = part.text;
  }

  /** The headers of its part, in their order and case. */
  get headers(): HeaderMap {
    return (this.#headers ??= partHeaders(this.#head));
  }

  /** With `uploadDir`, where the file is until it is saved or disposed of; else `undefined`. */
  get path(): string | undefined {
    return this.#range.storage.path;
  }

  /** The content as a Node stream. */
  stream(): Readable;
  stream(stray?: unknown): Readable {
    warnOnIgnoredOptions('stream', stray);
    return streamOf(this.#range);
  }

  /** The whole content, in memory. */
  bytes(): Promise<OwnBuffer>;
  bytes(stray?: unknown): Promise<OwnBuffer> {
    warnOnIgnoredOptions('bytes', stray);
    return wholeOf(this.#range, 'bytes');
  }

  /** The whole content, as an `ArrayBuffer` of its own. */
  async arrayBuffer(): Promise<ArrayBuffer> {
    return (await wholeOf(this.#range, 'arrayBuffer')).buffer;
  }

  /**
   * The whole content as text, with U+FFFD for malformed bytes and without a byte-order mark.
   *
   * @param encoding - A WHATWG label. Default: UTF-8.
   */
  text(encoding?: string): Promise<string>;
  async text(encoding?: string, stray?: unknown): Promise<string> {
    warnOnIgnoredOptions('text', stray);
    return decodeFile(await wholeOf(this.#range, 'text'), encoding);
  }

  /** A real `File` with the content in memory, for `FormData` and fetch. It outlives `dispose()`. */
  async toFile(): Promise<WebFile> {
    const content = await wholeOf(this.#range, 'toFile');
    return new globalThis.File([content], this.name, { type: this.type });
  }

  /**
   * Stores the content at `path`. If that fails, what was there is left as it was. With `uploadDir`
   * on the same file system, the first save copies nothing.
   */
  async save(path: string | URL, options?: SaveOptions): Promise<void> {
    warnOnUnknownOptions('save', options, SAVE_OPTIONS);
    return saveTo(this.#range, path, options);
  }

  /** @internal `FormData` and fetch would send this text in place of the content. */
  toString(): string {
    const advice = 'to send it on, use await file.toFile()';
    warnOnce(`an UploadedFile was turned into a string; ${advice}`, 'MULTIDICT_FILE_AS_STRING');
    return '[object Object]';
  }
}

/** Whether this stands for a file input that was left empty. */
export function isLeftEmpty(file: UploadedFile): boolean {
  return file.size === 0 && file.sentName === '';
}
