// Every decoded byte of a multipart body counts towards a limit. This is where each is counted.
import { overLimit } from '../../../core/limits';
import { METHOD, TOO_LARGE } from '../errors';
import type { Settings } from '../options';

/** This much of each head is bounded by the number of parts. Ordinary heads have a tenth of it. */
const ORDINARY_HEAD_BYTES = 1024;
/** The bytes beyond that, of all heads together, may be this many times `maxHeaderBytes`. */
const LARGEST_HEADS = 1024;

/** Checks the parts of one body against the limits. */
export class LimitCounter {
  private readonly settings: Settings;
  private fields = 0;
  private bytes = 0;
  private files = 0;
  private fileBytes = 0;
  private headBytes = 0;

  constructor(settings: Settings) {
    this.settings = settings;
  }

  /** How many more bytes of fields there may be. */
  get room(): number {
    return this.settings.limits.maxBytes - this.bytes;
  }

  /** Counts a part's head, which is within `maxHeaderBytes` by itself. */
  addHead(bytes: number): void {
    if (bytes <= ORDINARY_HEAD_BYTES) return;
    const limit = this.settings.limits.maxHeaderBytes;
    this.headBytes += bytes - ORDINARY_HEAD_BYTES;
    if (this.headBytes <= limit * LARGEST_HEADS) return;
    const units = `bytes of headers for each of ${LARGEST_HEADS} parts, in all`;
    throw overLimit(METHOD, units, 'maxHeaderBytes', limit, TOO_LARGE);
  }

  /** Counts a field, and some bytes of it. */
  addField(bytes: number): void {
    if (++this.fields > this.settings.limits.maxFields)
      this.settings.enforce('maxFields', this.fields);
    this.addBytes(bytes);
  }

  addBytes(bytes: number): void {
    this.bytes += bytes;
    if (this.room < 0) this.settings.enforce('maxBytes', this.bytes);
  }

  addFile(): void {
    this.settings.enforce('maxFiles', ++this.files);
  }

  addFileBytes(bytes: number): void {
    this.settings.enforce('maxFileBytes', (this.fileBytes += bytes));
  }
}
