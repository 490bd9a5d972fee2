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
  return x === y || ((x ^ y) === 0x20 && (x | 0x20) >= 0x61 && (x | 0x20) <= 0x7a);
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

function compareLetters(a: string, b: string, mode: CaseMode): number {
  for (let at = 0, length = lengthOf(a); at < length; at++) {
    const x = codeAt(a, at);
    const y = codeAt(b, at);
    if ((x | y) > 0x7f && mode === UNICODE) return BEYOND_ASCII;
    if (!sameLetter(x, y)) return DIFFERENT;
  }
  return SAME;
}

/** Compares a stored key with one of its length. Under {@link ASCII} the stored one is a token. */
export function compareStored(stored: string, asked: string, mode: CaseMode): number {
  if (mode === EXACT) return stored === asked ? SAME : DIFFERENT;
  // Most names are asked for in lower case, and V8 lowers a string sooner than a loop reads it.
  if (mode === ASCII && (stored === asked || stored.toLowerCase() === asked)) return SAME;
  return compareLetters(stored, asked, mode);
}

/** Whether two keys have one identity. */
export function sameKey(a: string, b: string, mode: CaseMode): boolean {
  if (a === b) return true;
  if (mode === UNICODE) return a.toLowerCase() === b.toLowerCase();
  return mode === ASCII && lengthOf(a) === lengthOf(b) && compareLetters(a, b, ASCII) === SAME;
}

/**
 * Whether a key of another length can match this one under {@link UNICODE}. Only İ (U+0130)
 * changes length when lowered: it becomes `i` and a combining dot (U+0307).
 */
export function matchesOtherLengths(key: string): boolean {
  return key.includes('\u0130') || key.includes('\u0307');
}
