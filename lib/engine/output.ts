/** Room for the status word and the offsets of as many fields as the default limits allow. */
const SHARED_WORDS = 1 + 30_000;

let shared: Int32Array | undefined;

/** An array for a scanner's offsets. It is reused, so read it before anything else can scan. */
export function outputFor(words: number): Int32Array {
  return words < SHARED_WORDS
    ? (shared ??= new Int32Array(SHARED_WORDS))
    : new Int32Array(words + 1);
}

/** The most text that one kept key or value may hold on to besides itself. */
export const MAX_SHARED_TEXT = 16 * 1024;

/** V8 copies a shorter slice; from this length on it points into the source and keeps it alive. */
const MIN_SHARED_SLICE = 13;

/** A slice as a string that does not keep its source alive. */
export function detached(slice: string): string {
  // Slicing a concatenation flattens it into new memory first.
  return slice.length < MIN_SHARED_SLICE ? slice : (' ' + slice).slice(1);
}

/**
 * Gives slices of a long text, asked for in order, none of which keeps more than
 * {@link MAX_SHARED_TEXT} of the rest alive. One copy of that much serves many slices.
 */
export function slicer(text: string): (start: number, end: number) => string {
  let window = '';
  let from = 0;
  return (start, end) => {
    if (start >= end) return '';
    if (end > from + window.length) {
      from = start;
      window = detached(text.slice(start, Math.max(end, start + MAX_SHARED_TEXT)));
    }
    return window.slice(start - from, end - from);
  };
}
