import { overLimit, readLimit } from '../../core/limits';
import { warnOnUnknownOptions, warnOnce } from '../../core/options';
import { type Charset, charsetFor } from '../../core/encoding';
import { MAX_QUERY_BYTES, MAX_QUERY_FIELDS } from '../../http/query/parse';
import { readTempDir } from './files/temporary-file';
import { builtin } from '../../support/builtins';
import { typeName } from '../../support/describe';
import { readSignal } from '../../support/guards';
import { METHOD, TOO_LARGE } from './errors';
import { type FileInfo, type FileRule, FileRules } from './rules/file-rules';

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
  /** The most bytes of one file. Default: only `maxFileBytes` bounds it. */
  readonly maxBytesPerFile?: number;
  /**
   * The only names that may carry files, each with its rule, so `{}` allows none. A file input that
   * was left empty breaks no rule. Default: any name may.
   */
  readonly files?: Readonly<Record<string, FileRule>>;
  /**
   * Is called for each file before the rules are checked. `false` skips the file, which then counts only
   * towards `maxFiles` and `maxFileBytes`. A promise is awaited. A throw or a rejection fails the form.
   */
  readonly filter?: (file: FileInfo) => unknown;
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
  /**
   * Writes every file to one of its own in this directory, in place of memory and the temporary file,
   * so that saving it on the same file system copies nothing. `dispose()` removes those not saved.
   */
  readonly uploadDir?: string;
}

const LIMITS = {
  maxFields: { preset: MAX_QUERY_FIELDS, units: 'fields' },
  maxBytes: { preset: MAX_QUERY_BYTES, units: 'bytes of fields' },
  maxFiles: { preset: 1000, units: 'files' },
  maxFileBytes: { preset: 1024 ** 3, units: 'bytes of files' },
  maxBytesPerFile: { preset: Infinity, units: 'bytes in one file' },
  // What Node allows a request. Every file keeps its headers, so this counts a thousandfold.
  maxHeaderBytes: { preset: 16 * 1024, units: 'bytes of part headers, preamble or epilogue' },
};

type Limit = keyof typeof LIMITS;

const LIMIT_NAMES = Object.keys(LIMITS) as Limit[];

/** The names of {@link ReadPartsOptions}. */
export const PARTS_OPTIONS = [...LIMIT_NAMES, 'files', 'filter', 'encoding', 'signal'];
/** The names of {@link ReadFormOptions}. */
export const FORM_OPTIONS = [...PARTS_OPTIONS, 'bufferBytes', 'tempDir', 'uploadDir'];

let defaults: Settings | undefined;

const BUFFER_BYTES = 256 * 1024;

/** As an absolute path, which a later `chdir` cannot lead astray. */
function readUploadDir(options: ReadFormOptions): string | undefined {
  const { uploadDir } = options;
  if (uploadDir === undefined) return undefined;
  if (typeof uploadDir !== 'string' || uploadDir === '') {
    throw new TypeError(`${METHOD}: uploadDir must be the path of a directory`);
  }
  for (const option of ['bufferBytes', 'tempDir'] as const) {
    if (options[option] !== undefined)
      warnOnce(`${METHOD}: ${option} has no effect beside uploadDir`);
  }
  return builtin('path').resolve(uploadDir);
}

/** The options of one call, checked and with their defaults. */
export class Settings {
  readonly charset: Charset;
  readonly bufferBytes: number;
  readonly tempDir: string | undefined;
  readonly uploadDir: string | undefined;
  readonly signal: AbortSignal | undefined;
  readonly rules: FileRules | undefined;
  readonly filter: ReadFormOptions['filter'];
  readonly limits = {} as Record<Limit, number>;

  private constructor(options: ReadFormOptions) {
    this.charset = charsetFor(METHOD, options.encoding ?? 'utf-8');
    this.bufferBytes = readLimit(METHOD, 'bufferBytes', options.bufferBytes, BUFFER_BYTES);
    this.tempDir = readTempDir(METHOD, options.tempDir);
    this.signal = readSignal(METHOD, options.signal);
    for (const option of LIMIT_NAMES) {
      this.limits[option] = readLimit(METHOD, option, options[option], LIMITS[option].preset);
    }
    this.uploadDir = readUploadDir(options);
    const { files } = options;
    this.rules =
      files === undefined ? undefined : new FileRules(METHOD, files, this.limits.maxBytesPerFile);
    this.filter = options.filter;
    if (this.filter !== undefined && typeof this.filter !== 'function') {
      throw new TypeError(`${METHOD}: filter must be a function, not ${typeName(this.filter)}`);
    }
  }

  static of(options: ReadFormOptions | undefined): Settings {
    if (options === undefined) return (defaults ??= new Settings({}));
    warnOnUnknownOptions(METHOD, options, FORM_OPTIONS);
    return new Settings(options);
  }

  /** Throws if `amount` is more than `option` allows. */
  enforce(option: Limit, amount: number, limit = this.limits[option]): void {
    if (amount > limit) throw overLimit(METHOD, LIMITS[option].units, option, limit, TOO_LARGE);
  }
}
