import { isBlankCode } from '../../engine/grammar';
import { keptSlice } from '../../support/slices';
import { codeAt, lengthOf } from '../../support/text';

/** The characters of a token (RFC 9110, section 5.6.2), for building regular expressions. */
const TOKEN_CHARACTERS = "\\w!#$%&'*+.^`|~-";
export const TOKEN = `[${TOKEN_CHARACTERS}]+`;

/** A regular expression checks a string several times faster than a loop does. */
export const NOT_IN_TOKEN = new RegExp(`[^${TOKEN_CHARACTERS}]`);

export function isToken(text: string): boolean {
  return text !== '' && !NOT_IN_TOKEN.test(text);
}

/** The index of the first character from `from` on that is no space or tab, or the length of `text`. */
export function skipBlanks(text: string, from: number): number {
  while (from < lengthOf(text) && isBlankCode(codeAt(text, from))) from++;
  return from;
}

/** A slice of `text` without its outer spaces and tabs. */
export function trimmedSlice(text: string, start: number, end: number): string {
  while (start < end && isBlankCode(codeAt(text, start))) start++;
  while (end > start && isBlankCode(codeAt(text, end - 1))) end--;
  return end - start === lengthOf(text) ? text : keptSlice(text, start, end);
}

/** `text` without its outer spaces and tabs. */
export function trimBlanks(text: string): string {
  return trimmedSlice(text, 0, text.length);
}

/** Returns a token unchanged, and any other valid field text as a quoted string. */
export function quoteIfNeeded(text: string): string {
  if (isToken(text)) return text;
  return `"${/["\\]/.test(text) ? text.replace(/["\\]/g, '\\$&') : text}"`;
}
