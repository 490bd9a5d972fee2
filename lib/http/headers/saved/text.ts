// Lenient parsing, step 1: decodes the bytes and splits the text into lines.
import { type ParseError, parseError } from '../../../core/errors';
import { savedEncoding, savedUtf16 } from '../../../core/encoding/saved';
import { bufferOf } from '../../../engine/bytes';

/** A line of saved text, without its line end. */
export interface Line {
  readonly text: string;
  /** Counted from 1. */
  readonly number: number;
  /** Where `text` begins in the decoded text. */
  readonly start: number;
}

export const METHOD = 'HeaderMap.parse';

/** The rest of a line, from `at` on. */
export function lineFrom(line: Line, at: number): Line {
  return { text: line.text.slice(at), number: line.number, start: line.start + at };
}

/** Terminal escape codes for colours and links, which `curl -i` and HTTPie write. */
// eslint-disable-next-line no-control-regex -- these are made of control characters
const TERMINAL_CODES = /\x1b(?:\[[\d;:?]*[A-Za-z]|\(B|\][^\x07\x1b]*(?:\x07|\x1b\\))/g;

function splitLines(text: string): Line[] {
  let start = 0;
  return text.split('\n').map((piece, index) => {
    // A program that writes CRLF to a Windows text stream ends its lines in CR CR LF.
    const plain = piece.replace(TERMINAL_CODES, '');
    let end = plain.length;
    while (plain[end - 1] === '\r') end--;
    const line = { text: plain.slice(0, end), number: index + 1, start };
    start += piece.length + 1;
    return line;
  });
}

/** Saved or pasted text, decoded and cut into lines. */
export class SavedText {
  readonly lines: Line[];
  /** Whether the file was UTF-16. Otherwise the lines have one character per byte. */
  readonly utf16: boolean;
  /** The length of the byte-order mark, in the units of the input. */
  private readonly bomLength: number;

  /** @param bomLength - The length of a byte-order mark that the caller has taken off already. */
  constructor(input: Uint8Array, bomLength: number) {
    const bytes = bufferOf(input);
    const encoding = savedEncoding(bytes);
    if (encoding.name === 'utf-32')
      throw parseError(METHOD, 'text in UTF-32', 0, 1, 'save it as UTF-8');
    this.utf16 = encoding.name === 'utf-16le' || encoding.name === 'utf-16be';
    this.bomLength = bomLength + encoding.mark;
    const [text, broken] = this.utf16
      ? savedUtf16(bytes, encoding)
      : [bytes.toString('latin1', encoding.mark), -1];
    this.lines = splitLines(text);
    if (broken < 0) return;
    const line = this.lines.findLast(({ start }) => start <= broken) as Line;
    throw this.error('half a UTF-16 character', line, broken - line.start);
  }

  /**
   * Converts text to one character per byte. UTF-16 gives the bytes that it would have in UTF-8.
   */
  bytesOf(text: string): string {
    return this.utf16 ? Buffer.from(text).toString('latin1') : text;
  }

  /** The error for a fault at index `at` of a line. */
  error(cause: string, line: Line, at = 0, advice?: string): ParseError {
    const offset = this.bomLength + (line.start + at) * (this.utf16 ? 2 : 1);
    return parseError(METHOD, cause, offset, line.number, advice);
  }
}
