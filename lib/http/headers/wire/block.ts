import { SCAN_LIMIT } from '../../../core/table';
import { sameLetter } from '../../../engine/case';
import { WORDS_PER_HEADER } from '../../../engine/layout';
import { keptSlice, slicer } from '../../../support/slices';

/*
 * Each field is packed into one small integer. From the high bits down:
 * - 14 bits: the offset of its name.
 * - 8 bits: the length of its name.
 * - 4 bits: the gap between its name and its value.
 * - 4 bits: the gap between its value and the next field.
 */
export const MAX_BLOCK_TEXT = 16 * 1024 - 1;
const START_SHIFT = 16;
const NAME_SHIFT = 8;
const MAX_NAME = 0xff;
const GAP_SHIFT = 4;
const MAX_GAP = 0xf;

/**
 * A parsed header block: its text, and the offsets of each field. Most requests read a few fields
 * and change none, so a name or a value is sliced out only when it is asked for.
 */
export class HeaderBlock {
  /** For the store, which decides by it when to make a table. */
  lookups = 0;
  private readonly text: string;
  private readonly spans: number[];

  private constructor(text: string, spans: number[]) {
    this.text = text;
    this.spans = spans;
  }

  /** Packs the offsets of a scanner's output; `undefined` if a name or a gap is too long for that. */
  static of(text: string, out: Int32Array): HeaderBlock | undefined {
    const count = out[0];
    const spans = new Array<number>(count);
    let overflow = 0;
    let next = text.length;
    for (let field = count - 1; field >= 0; field--) {
      const word = 1 + field * WORDS_PER_HEADER;
      const after = next - out[word + 3];
      const before = out[word + 2] - out[word + 1];
      const length = out[word + 1] - (next = out[word]);
      overflow |= (length & ~MAX_NAME) | ((before | after) & ~MAX_GAP);
      spans[field] = (next << START_SHIFT) | (length << NAME_SHIFT) | (before << GAP_SHIFT) | after;
    }
    return overflow === 0 ? new HeaderBlock(text, spans) : undefined;
  }

  /** The number of fields. */
  get size(): number {
    return this.spans.length;
  }

  /** The first value of `name`, ignoring case. */
  get(name: string): string | undefined {
    const { length } = name;
    const { text, spans } = this;
    for (let field = 0; field < spans.length; field++) {
      if (((spans[field] >> NAME_SHIFT) & MAX_NAME) !== length) continue;
      const start = spans[field] >> START_SHIFT;
      let at = length - 1;
      while (at >= 0 && sameLetter(text.charCodeAt(start + at), name.charCodeAt(at))) at--;
      if (at < 0) return this.valueAt(field);
    }
    return undefined;
  }

  /** Every name and value, as a flat array. */
  fields(): string[] {
    const { text, spans, size } = this;
    const fields = new Array<string>(size * 2);
    for (let field = 0; field < size; field++) {
      const start = spans[field] >> START_SHIFT;
      fields[field * 2] = keptSlice(text, start, start + ((spans[field] >> NAME_SHIFT) & MAX_NAME));
      fields[field * 2 + 1] = this.valueAt(field);
    }
    return fields;
  }

  private valueAt(field: number): string {
    const { text, spans } = this;
    const span = spans[field];
    const start =
      (span >> START_SHIFT) + ((span >> NAME_SHIFT) & MAX_NAME) + ((span >> GAP_SHIFT) & MAX_GAP);
    const next = field + 1 < spans.length ? spans[field + 1] >> START_SHIFT : text.length;
    return keptSlice(text, start, next - (span & MAX_GAP));
  }
}

/** Valid fields: a block, or a flat array. */
export type Fields = HeaderBlock | string[];

/** The scanner's output as a block, or as a flat array if it is too large to pack or to search. */
export function scannedFields(text: string, out: Int32Array): Fields {
  const block = out[0] <= SCAN_LIMIT && text.length <= MAX_BLOCK_TEXT && HeaderBlock.of(text, out);
  if (block) return block;
  const fields = new Array<string>(out[0] * 2);
  const slice = slicer(text);
  for (let at = 0; at < fields.length; at++) fields[at] = slice(out[at * 2 + 1], out[at * 2 + 2]);
  return fields;
}
