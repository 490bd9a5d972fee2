import { CR, LF } from '../../../engine/grammar';
import { malformed } from '../errors';
import type { Settings } from '../options';

export function strayBoundary(): Error {
  return malformed('a line starts with the boundary but goes on with other text');
}

export function mixedLineEnds(): Error {
  return malformed('the line ends around a delimiter are not all CRLF, or all LF');
}

/** The rest of a delimiter's line, at the start of `text`, and its line end. */
function endOfDelimiter(text: string): string[] {
  const found = /^[ \t]*(\r\n|\n|$)/.exec(text);
  if (found !== null) return found;
  if (!/^[ \t]*\r/.test(text)) throw strayBoundary();
  throw malformed(
    'a line starts with the boundary but goes on with a bare CR, which is no line end',
  );
}

/** Gathers what follows a delimiter, up to the blank line: the rest of its line, and the headers. */
export class HeadReader {
  /** How the body's lines end, which the first delimiter's line decides. */
  lineEnd: '\r\n' | '\n' | undefined;
  private readonly settings: Settings;
  private text = '';
  /** The last four bytes, the latest lowest. */
  private recent = 0;

  constructor(settings: Settings) {
    this.settings = settings;
  }

  /** Takes bytes up to the end of the blank line, and gives that end; -1 if it has not come. */
  write(bytes: Buffer, from: number, to: number): number {
    // Enough for the longest head that is allowed, and its blank line.
    const room = this.settings.limits.maxHeaderBytes + 4 - this.text.length;
    const stop = Math.min(to, from + room);
    let { recent } = this;
    let at = from;
    let ended = false;
    while (at < stop && !ended) {
      const byte = bytes[at++];
      recent = (recent << 8) | byte;
      if (byte !== LF) continue;
      this.lineEnd ??= ((recent >> 8) & 0xff) === CR ? '\r\n' : '\n';
      ended = this.lineEnd === '\n' ? (recent & 0xffff) === 0x0a0a : recent === 0x0d0a0d0a;
    }
    this.recent = recent;
    this.text += bytes.toString('latin1', from, at);
    if (ended) return at;
    this.settings.enforce('maxHeaderBytes', this.text.length - 3);
    return -1;
  }

  /** The header lines, once the blank line has come. */
  take(): string {
    return this.lines(this.text.slice(0, -2 * (this.lineEnd as string).length));
  }

  /** The header lines of a part that has no content, and so need not have the blank line. */
  takeCutOff(): string {
    const { text, lineEnd = '\r\n' } = this;
    this.settings.enforce('maxHeaderBytes', text.length);
    if (text.endsWith(lineEnd)) return this.lines(text.slice(0, -lineEnd.length));
    endOfDelimiter(text);
    if (!/[^ \t]/.test(text)) throw malformed('two delimiters have no part between them');
    throw /\n\r?\n/.test(text) ? mixedLineEnds() : malformed("a part's headers are cut off");
  }

  private lines(head: string): string {
    this.text = '';
    this.recent = 0;
    this.settings.enforce('maxHeaderBytes', head.length);
    const [padding, lineEnd] = endOfDelimiter(head);
    const mixed = this.lineEnd === '\n' ? head.includes('\r\n') : lineEnd === '\n';
    if (mixed || head.endsWith('\n') || head.endsWith('\r')) throw mixedLineEnds();
    return head.slice(padding.length);
  }
}
