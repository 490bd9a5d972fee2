import { sameLetter } from '../engine/case';
import { WORDS_PER_HEADER } from '../engine/layout';
import { sliceOf } from '../engine/output';

/**
 * A scanned header block: its text, and where each field stands in it. Most requests read a few
 * fields and change none, so no name or value becomes a string of its own until it is asked for.
 */
export class HeaderBlock {
  private readonly text: string;
  private readonly spans: number[];

  /** Copies the offsets out of a scanner's output. */
  constructor(text: string, out: Int32Array) {
    const words = out[0] * WORDS_PER_HEADER;
    const spans = new Array<number>(words);
    for (let at = 0; at < words; at++) spans[at] = out[at + 1];
    this.text = text;
    this.spans = spans;
  }

  /** The number of fields. */
  get size(): number {
    return this.spans.length / WORDS_PER_HEADER;
  }

  /** The first value of `name`, ignoring case. */
  get(name: string): string | undefined {
    const { text, spans } = this;
    const { length } = name;
    for (let span = 0; span < spans.length; span += WORDS_PER_HEADER) {
      const start = spans[span];
      if (spans[span + 1] - start !== length) continue;
      let at = 0;
      while (at < length && sameLetter(text.charCodeAt(start + at), name.charCodeAt(at))) at++;
      if (at === length) return sliceOf(text, spans[span + 2], spans[span + 3]);
    }
    return undefined;
  }

  /** Every name and value, as a flat array. */
  fields(): string[] {
    const { text, spans } = this;
    const fields = new Array<string>(spans.length >> 1);
    for (let at = 0; at < fields.length; at++) {
      fields[at] = sliceOf(text, spans[at * 2], spans[at * 2 + 1]);
    }
    return fields;
  }
}
