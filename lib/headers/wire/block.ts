import { SCAN_LIMIT } from '../../core/table';
import { sameLetter } from '../../engine/case';
import { WORDS_PER_HEADER } from '../../engine/layout';
import { keptSlice, slicer } from '../../support/slices';

/** Two numbers up to this fit one small integer, which halves the offsets. */
export const MAX_BLOCK_TEXT = 16 * 1024;
const BITS = 15;
const LOW = (1 << BITS) - 1;

/**
 * A scanned header block: its text, and where each field stands in it. Most requests read a few
 * fields and change none, so no name or value becomes a string of its own until it is asked for.
 */
export class HeaderBlock {
  private readonly text: string;
  /** The start and length of each name, then of its value. */
  private readonly spans: number[];
  /** A bit for each name's length, modulo 32: most absent names need no search. */
  private readonly lengths: number;

  /** Copies the offsets out of a scanner's output. */
  constructor(text: string, out: Int32Array) {
    const count = out[0] * 2;
    const spans = new Array<number>(count);
    let lengths = 0;
    for (let at = 0, word = 1; at < count; at += 2, word += WORDS_PER_HEADER) {
      const name = out[word];
      const length = out[word + 1] - name;
      const value = out[word + 2];
      const valueEnd = out[word + 3];
      lengths |= 1 << length;
      spans[at] = (name << BITS) | length;
      spans[at + 1] = (value << BITS) | (valueEnd - value);
    }
    this.text = text;
    this.spans = spans;
    this.lengths = lengths;
  }

  /** The number of fields. */
  get size(): number {
    return this.spans.length >> 1;
  }

  /** The first value of `name`, ignoring case. */
  get(name: string): string | undefined {
    const { length } = name;
    if ((this.lengths & (1 << length)) === 0) return undefined;
    const { text, spans } = this;
    for (let span = 0; span < spans.length; span += 2) {
      if ((spans[span] & LOW) !== length) continue;
      const start = spans[span] >> BITS;
      let at = length - 1;
      while (at >= 0 && sameLetter(text.charCodeAt(start + at), name.charCodeAt(at))) at--;
      if (at < 0) return this.piece(spans[span + 1]);
    }
    return undefined;
  }

  /** Every name and value, as a flat array. */
  fields(): string[] {
    const { spans } = this;
    const fields = new Array<string>(spans.length);
    for (let at = 0; at < fields.length; at++) fields[at] = this.piece(spans[at]);
    return fields;
  }

  private piece(span: number): string {
    return keptSlice(this.text, span >> BITS, (span >> BITS) + (span & LOW));
  }
}

/** Valid fields: a block, or a flat array. */
export type Fields = HeaderBlock | string[];

/** A scanner's result. It stays a block unless that is too long to search or to pack. */
export function scannedFields(text: string, out: Int32Array): Fields {
  if (out[0] <= SCAN_LIMIT && text.length <= MAX_BLOCK_TEXT) return new HeaderBlock(text, out);
  const fields = new Array<string>(out[0] * 2);
  const slice = slicer(text);
  for (let at = 0; at < fields.length; at++) fields[at] = slice(out[at * 2 + 1], out[at * 2 + 2]);
  return fields;
}
