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
  if (a.length === 0) return false;
  const x = a.charCodeAt(a.length - 1);
  const y = b.charCodeAt(a.length - 1);
  return (x | 0x20) !== (y | 0x20) && (x | y) < 0x80;
}

/** Whether two keys have one identity. Allocates nothing for ASCII. */
export function sameKey(a: string, b: string, mode: CaseMode): boolean {
  if (a === b) return true;
  if (mode === EXACT) return false;
  const length = a.length < b.length ? a.length : b.length;
  for (let i = 0; i < length; i++) {
    const x = a.charCodeAt(i);
    const y = b.charCodeAt(i);
    if (sameLetter(x, y)) continue;
    return (x | y) > 0x7f && mode === UNICODE && a.toLowerCase() === b.toLowerCase();
  }
  return a.length === b.length;
}

/**
 * Whether a key of another length can match this one under {@link UNICODE}. Only İ (U+0130)
 * changes length when lowered: it becomes `i` and a combining dot (U+0307).
 */
export function matchesOtherLengths(key: string): boolean {
  return key.includes('\u0130') || key.includes('\u0307');
}
