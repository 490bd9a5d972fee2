import { codeAt, lengthOf } from '../support/text';

/** Keys match when they are the same string. */
export const EXACT = 0;
/** A to Z match a to z, as in HTTP. */
export const ASCII = 1;
/** Keys match when `toLowerCase()` gives the same string. */
export const UNICODE = 2;

/** How a table compares keys. */
export type CaseMode = typeof EXACT | typeof ASCII | typeof UNICODE;

/** The key as `mode` compares it. */
export function identityOf(key: string, mode: CaseMode): string {
  if (mode === EXACT) return key;
  if (mode === UNICODE || !/[\x80-\uffff]/.test(key)) return key.toLowerCase();
  return key.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** Whether two characters are the same, or the two cases of one ASCII letter. */
export function sameLetter(x: number, y: number): boolean {
  // Without branches, which mixed case would make unpredictable: 0x20 for a letter, else 0.
  const caseBit = (((0x60 - (x | 0x20)) & ((x | 0x20) - 0x7b)) >> 31) & 0x20;
  return ((x ^ y) & ~caseBit) === 0;
}

/**
 * A quick proof that two keys of one length differ in every mode. It looks at the end because
 * related keys share their start.
 */
export function endsDiffer(a: string, b: string): boolean {
  if (lengthOf(a) === 0) return false;
  const x = codeAt(a, lengthOf(a) - 1);
  const y = codeAt(b, lengthOf(a) - 1);
  return (x | 0x20) !== (y | 0x20) && (x | y) < 0x80;
}

export const DIFFERENT = 0;
export const SAME = 1;
/** Under {@link UNICODE}, a character was met for which letters and lengths do not settle it. */
export const BEYOND_ASCII = 2;

/** Compares two keys of one length. */
export function compareAscii(a: string, b: string, mode: CaseMode): number {
  if (mode === EXACT) return a === b ? SAME : DIFFERENT;
  // A name that starts alike is likely to be spelt alike, and V8 compares whole words.
  if (mode === ASCII && lengthOf(a) > 0 && codeAt(a, 0) === codeAt(b, 0) && a === b) return SAME;
  for (let at = 0, length = lengthOf(a); at < length; at++) {
    const x = codeAt(a, at);
    const y = codeAt(b, at);
    if ((x | y) > 0x7f && mode === UNICODE) return BEYOND_ASCII;
    if (!sameLetter(x, y)) return DIFFERENT;
  }
  return SAME;
}

/** Whether two keys have one identity. Allocates nothing for ASCII. */
export function sameKey(a: string, b: string, mode: CaseMode): boolean {
  if (a === b) return true;
  if (mode === EXACT) return false;
  const length = lengthOf(a) < lengthOf(b) ? lengthOf(a) : lengthOf(b);
  for (let i = 0; i < length; i++) {
    const x = codeAt(a, i);
    const y = codeAt(b, i);
    if (sameLetter(x, y)) continue;
    return (x | y) > 0x7f && mode === UNICODE && a.toLowerCase() === b.toLowerCase();
  }
  return lengthOf(a) === lengthOf(b);
}

/**
 * Whether a key of another length can match this one under {@link UNICODE}. Only İ (U+0130)
 * changes length when lowered: it becomes `i` and a combining dot (U+0307).
 */
export function matchesOtherLengths(key: string): boolean {
  return key.includes('\u0130') || key.includes('\u0307');
}
