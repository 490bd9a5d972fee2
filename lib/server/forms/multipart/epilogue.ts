import { malformed } from '../errors';
import type { Settings } from '../options';
import { PART_HEADER } from './preamble';

/** The line end that goes with the closing delimiter is not counted. */
const LINE_END_BYTES = 2;

/** The text after the closing delimiter. It is ignored, unless it looks like more parts. */
export class Epilogue {
  /** As much of it as the limit allows. */
  private text = '';

  constructor(
    private readonly marker: Buffer,
    private readonly settings: Settings,
  ) {}

  write(bytes: Buffer, from: number): void {
    const size = this.text.length + bytes.length - from;
    const room = this.settings.limits.maxHeaderBytes + LINE_END_BYTES - this.text.length;
    this.text += bytes.toString('latin1', from, Math.min(from + room, bytes.length));
    if (size > this.text.length) this.end();
    this.settings.enforce('maxHeaderBytes', size - LINE_END_BYTES);
  }

  /** Throws unless the epilogue can be ignored. */
  end(): void {
    if (this.text.length <= LINE_END_BYTES) return;
    const marker = this.marker.toString('latin1');
    const lines = this.text.split(/[\r\n]/).map((line) => line.trimEnd());
    const isText = (line: string): boolean => ![marker, `${marker}--`, ''].includes(line);
    // A delimiter that neither opens nor closes any text loses nothing: some clients close twice.
    const first = lines.findIndex((line) => line.startsWith(marker));
    const opens = first >= 0 && lines.slice(first).some(isText);
    const closes = lines.includes(`${marker}--`) && lines.some(isText);
    if (opens || closes || PART_HEADER.test(this.text)) {
      throw malformed('a part follows the closing delimiter');
    }
  }
}
