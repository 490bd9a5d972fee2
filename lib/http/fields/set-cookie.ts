import { EQUALS, isBlankCode } from '../../engine/grammar';
import { codeAt, lengthOf } from '../../support/text';
import { unfold } from './folding';
import { type HeaderLimits, tooManyMembers } from './limits';
import { type FieldLines, linesOf, checkLimits } from './lines';
import { COMMA, END, QUOTE, Scanner, SEMICOLON } from './scanner';
import { trimmedSlice } from './tokens';

const METHOD = 'splitSetCookie';

/** Libraries join with `, `, and a cookie's value has no spaces, so almost any name counts here. */
const NAME_AFTER_SPACE = /[ \t]+[^ \t=;,"/]+[ \t]*=/y;

/**
 * A bare comma may be part of a value, so the name must be a token, or have only the other
 * characters that real names have, as in `list[0]`. A final `==` is the padding of base64.
 */
const NAME_AFTER_COMMA = /[\w!#$%&'*+.^`|~[\]:@\x80-\uffff-]+[ \t]*=(?!=(?:[;,]|$))/y;

/** Whether a cookie's name and `=` start at `at`. The `09 Jun` of a date is not a name. */
function startsCookie(text: string, at: number): boolean {
  const pattern = isBlankCode(codeAt(text, at)) ? NAME_AFTER_SPACE : NAME_AFTER_COMMA;
  pattern.lastIndex = at;
  return pattern.test(text);
}

/** Skips a value that is entirely in quotes. An unmatched quote is ordinary text. */
function skipQuoted(scanner: Scanner): void {
  if (scanner.peek() !== QUOTE) return;
  const start = scanner.at;
  scanner.at = scanner.text.indexOf('"', start + 1) + 1;
  const next = scanner.at === 0 ? QUOTE : scanner.peek();
  if (next !== END && next !== SEMICOLON && next !== COMMA) scanner.at = start + 1;
}

function splitLine(text: string, add: (cookie: string) => void): void {
  const scanner = new Scanner(METHOD, text, 1);
  let start = 0;
  let inValue = false;
  // A value such as `a=1,b=2` is a list of its own, whose commas have no space after them.
  let inList = false;
  while (scanner.at < lengthOf(text)) {
    const at = scanner.at++;
    const code = codeAt(text, at);
    if (code === SEMICOLON) {
      inValue = inList = false;
    } else if (code === EQUALS && inValue) {
      // Base64 ends in `=`, which has no value after it.
      inList ||= /[^=,;" ]/.test(text.charAt(at + 1));
    } else if (code === EQUALS) {
      inValue = true;
      skipQuoted(scanner);
    } else if (code === COMMA && (!inList || text[at + 1] === ' ') && startsCookie(text, at + 1)) {
      add(trimmedSlice(text, start, at));
      start = at + 1;
      inValue = inList = false;
    }
  }
  add(trimmedSlice(text, start, text.length));
}

/**
 * The single Set-Cookie values of text that another library joined by commas. It splits at a comma
 * before a name and `=`, so never in a date. Values that were never joined need no splitting.
 *
 * @example
 * ```js
 * splitSetCookie('a=1; Expires=Wed, 09 Jun 2027 10:18:14 GMT, b=2').length; // 2
 * ```
 */
export function splitSetCookie(lines: FieldLines, options?: HeaderLimits): string[] {
  const given = linesOf(METHOD, lines);
  const maxCount = checkLimits(METHOD, given, options);
  const cookies: string[] = [];
  const add = (cookie: string): void => {
    if (cookie !== '' && cookies.push(cookie) > maxCount) throw tooManyMembers(METHOD, maxCount);
  };
  for (const line of given) splitLine(unfold(line), add);
  return cookies;
}
