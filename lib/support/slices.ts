// Nothing that we keep or hand out may pin much more memory than its own size. A slice of a string
// or of a buffer keeps all of its source alive, so every parser takes its slices here.
import { lengthOf } from './text';

/**
 * The most text that a string may hold on to besides as much as itself. Copying out of less would
 * cost a short parse more time than it could save memory.
 */
export const MAX_SHARED_TEXT = 1024;

/** V8 copies a shorter slice; from this length on it points into the source and keeps it alive. */
const MIN_SHARED_SLICE = 13;

function detached(slice: string): string {
  // Slicing a concatenation flattens it into new memory first.
  return slice.length < MIN_SHARED_SLICE ? slice : (' ' + slice).slice(1);
}

/** Text that was cut, in any way, from a source of `length` characters, made fit to keep. */
export function keptText(piece: string, length: number): string {
  return length <= MAX_SHARED_TEXT || piece.length * 2 >= length ? piece : detached(piece);
}

/** `text.slice(start, end)`, fit to keep. */
export function keptSlice(text: string, start: number, end: number): string {
  return keptText(text.slice(start, end), lengthOf(text));
}

/** As {@link keptSlice}, for many slices of a long text asked for in order: one copy serves several. */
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

/** Makes pieces of bytes fit to keep: those that use less than half of their memory become copies. */
export function unpin(pieces: Buffer[]): void {
  const used = new Map<ArrayBufferLike, number>();
  for (const { buffer, length } of pieces) used.set(buffer, (used.get(buffer) ?? 0) + length);
  pieces.forEach((piece, at) => {
    const { buffer } = piece;
    // A small copy would only come from Node's pool again.
    const most = Math.max((used.get(buffer) as number) * 2, Buffer.poolSize);
    if (buffer.byteLength > most) pieces[at] = Buffer.from(piece);
  });
}
