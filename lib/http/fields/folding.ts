// A value may be folded over lines, as RFCs print their examples (obs-fold, RFC 9112, section 5.2).
const FOLD = /\r?\n(?=[ \t])/g;

/** Removes each line end that a space or a tab follows. */
export function unfold(line: string): string {
  return line.includes('\n') ? line.replace(FOLD, '') : line;
}

/** The offset in `line` of what is at `offset` in its unfolded text. */
export function offsetBeforeUnfolding(line: string, offset: number): number {
  for (const { 0: lineEnd, index } of line.matchAll(FOLD)) {
    if (index > offset) break;
    offset += lineEnd.length;
  }
  return offset;
}
