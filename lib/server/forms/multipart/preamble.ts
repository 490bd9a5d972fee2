import { malformed } from '../errors';
import type { Settings } from '../options';

/** How far past its limit a preamble is read, to tell one that is too long from a wrong boundary. */
const SEARCH_BYTES = 8 * 1024 * 1024;
export const PART_HEADER = /(?:^|[\r\n])content-disposition[ \t]*:/i;

function notFound(): Error {
  return malformed('the boundary of the Content-Type was not found at the start of the body');
}

/** The text before the first delimiter. It is ignored, unless it looks like a part whose delimiter is damaged. */
export class Preamble {
  private readonly boundary: string;
  private readonly settings: Settings;
  /** As much of it as the limit allows. */
  private text = '';
  private size = 0;

  constructor(boundary: string, settings: Settings) {
    this.boundary = boundary;
    this.settings = settings;
  }

  write(bytes: Buffer): void {
    const limit = this.settings.limits.maxHeaderBytes;
    const room = limit - this.size;
    this.size += bytes.length;
    if (room >= 0) {
      this.text += bytes.toString('latin1', 0, Math.min(room, bytes.length));
      if (this.size > limit && PART_HEADER.test(this.text)) throw notFound();
    }
    if (this.size > limit + SEARCH_BYTES) this.close();
  }

  /** Is called at the first delimiter. Throws unless the preamble can be ignored. */
  close(): void {
    if (this.size === 0) return;
    this.settings.enforce('maxHeaderBytes', this.size);
    const marker = `--${this.boundary}`;
    const delimits = (line: string): boolean => line.trimEnd().endsWith(marker);
    if (PART_HEADER.test(this.text) || this.text.split('\n').some(delimits)) {
      throw malformed('the first delimiter is damaged: a part stands before the first whole one');
    }
  }

  /** Throws for a body that ended with `rest` and had no delimiter, unless it was cut off in one. */
  end(rest: Buffer): void {
    const marker = `--${this.boundary}`;
    const last = (this.text + rest.toString('latin1')).split('\n').at(-1) as string;
    const cutOff = marker.startsWith(last.slice(0, marker.length));
    if (!cutOff || (last === '' && this.size > 0) || PART_HEADER.test(this.text)) throw notFound();
  }
}
