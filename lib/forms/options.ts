import { checkOptions, overLimit, readLimit } from '../core/limits';
import { type Charset, charsetFor } from '../encoding';
import { MAX_QUERY_BYTES, MAX_QUERY_FIELDS } from '../query/parse';
import { readTempDir } from '../streams/temporary-file';
import { readSignal } from '../support/guards';
import { METHOD, TOO_LARGE } from './errors';

/** How to read a form. Input over a limit is a `LimitError`; `Infinity` lifts it. */
export interface ReadPartsOptions {
  /** The WHATWG label of the encoding to assume when the client names none. Default: UTF-8. */
  readonly encoding?: string;
  /** The most fields, files aside. Default: 10,000. */
  readonly maxFields?: number;
  /** The most bytes of a urlencoded body, or of multipart field names and values. Default: 8 MiB. */
  readonly maxBytes?: number;
  /** The most files. Default: 1,000. */
  readonly maxFiles?: number;
  /** The most bytes of all files together. Default: 1 GiB. */
  readonly maxFileBytes?: number;
  /** The most bytes of one part's headers, or before or after all the parts. Default: 16 KiB. */
  readonly maxHeaderBytes?: number;
  /** Stops the reading, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** How to read a form, and where to keep its files. */
export interface ReadFormOptions extends ReadPartsOptions {
  /** The most bytes of all files together to keep in memory, not on disk. Default: 256 KiB. */
  readonly bufferBytes?: number;
  /** The directory of the temporary file. Default: `os.tmpdir()`. */
  readonly tempDir?: string;
}

const LIMITS = {
  maxFields: { preset: MAX_QUERY_FIELDS, units: 'fields' },
  maxBytes: { preset: MAX_QUERY_BYTES, units: 'bytes of fields' },
  maxFiles: { preset: 1000, units: 'files' },
  maxFileBytes: { preset: 1024 ** 3, units: 'bytes of files' },
  // What Node allows a request. Every file keeps its headers, so this counts a thousandfold.
  maxHeaderBytes: { preset: 16 * 1024, units: 'bytes of part headers, preamble or epilogue' },
};

type Limit = keyof typeof LIMITS;

const LIMIT_NAMES = Object.keys(LIMITS) as Limit[];

/** The names of {@link ReadPartsOptions}. */
export const PARTS_OPTIONS = [...LIMIT_NAMES, 'encoding', 'signal'];
const OPTIONS = [...PARTS_OPTIONS, 'bufferBytes', 'tempDir'];

let defaults: Settings | undefined;

const BUFFER_BYTES = 256 * 1024;

/** The options of one call, checked and with their defaults. */
export class Settings {
  readonly charset: Charset;
  readonly bufferBytes: number;
  readonly tempDir: string | undefined;
  readonly signal: AbortSignal | undefined;
  readonly limits = {} as Record<Limit, number>;

  private constructor(options: ReadFormOptions) {
    this.charset = charsetFor(METHOD, options.encoding ?? 'utf-8');
    this.bufferBytes = readLimit(METHOD, 'bufferBytes', options.bufferBytes, BUFFER_BYTES);
    this.tempDir = readTempDir(METHOD, options.tempDir);
    this.signal = readSignal(METHOD, options.signal);
    for (const option of LIMIT_NAMES) {
      this.limits[option] = readLimit(METHOD, option, options[option], LIMITS[option].preset);
    }
  }

  static of(options: ReadFormOptions | undefined): Settings {
    if (options === undefined) return (defaults ??= new Settings({}));
    checkOptions(METHOD, options, OPTIONS);
    return new Settings(options);
  }

  /** Throws if `amount` is more than `option` allows. */
  enforce(option: Limit, amount: number): void {
    const limit = this.limits[option];
    if (amount > limit) throw overLimit(METHOD, LIMITS[option].units, option, limit, TOO_LARGE);
  }
}
