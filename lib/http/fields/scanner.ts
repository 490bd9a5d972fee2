// The grammar of field values: RFC 9110, section 5.6. Every step moves forwards, so time is linear.
import { parseError } from '../../core/errors';
import { EQUALS, isBlankCode, isTokenCode } from '../../engine/grammar';
import { keptSlice } from '../../support/slices';
import { codeAt, indexOrEnd, lengthOf } from '../../support/text';
import { offsetBeforeUnfolding } from './folding';
import { trimmedSlice } from './tokens';

export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const SEMICOLON = 0x3b;
const BACKSLASH = 0x5c;
/** What {@link Scanner.peek} gives after the last character. */
export const END = -1;

const hasEvenQuotes = (text: string): boolean => text.split('"').length % 2 === 1;

const endsName = (code: number): boolean =>
  code === EQUALS || code === SEMICOLON || code === COMMA || isBlankCode(code);

/** The index of the quote that closes the quoted string at `start`, or -1. */
export function findClosingQuote(text: string, start: number): number {
  for (let at = start + 1; at < lengthOf(text); at++) {
    const code = codeAt(text, at);
    if (code === QUOTE) return at;
    if (code === BACKSLASH) at++;
  }
  return -1;
}

/** A position in one field line. */
export class Scanner {
  readonly text: string;
  at = 0;
  private readonly method: string;
  private readonly line: number;
  private readonly sent: string;
  /** Searched for again only once it is passed. */
  private nextQuote = -1;
  private lineHasEvenQuotes: boolean | undefined;

  /**
   * @param line - The line's number among those of its field, for errors.
   * @param sent - The line before it was unfolded, for errors.
   */
  constructor(method: string, text: string, line: number, sent = text) {
    this.text = text;
    this.method = method;
    this.line = line;
    this.sent = sent;
  }

  error(cause: string, at = this.at): Error {
    return parseError(this.method, cause, offsetBeforeUnfolding(this.sent, at), this.line);
  }

  /** Skips spaces and tabs, and returns the next character's code without consuming it. */
  peek(): number {
    const { text } = this;
    for (; this.at < lengthOf(text); this.at++) {
      const code = codeAt(text, this.at);
      if (!isBlankCode(code)) return code;
    }
    return END;
  }

  /** Consumes the next character if it has this code. Returns whether it did. */
  take(code: number): boolean {
    if (this.peek() !== code) return false;
    this.at++;
    return true;
  }

  /** Skips commas, `other` delimiters and empty members. Returns whether another member follows. */
  nextMember(other: number): boolean {
    const { text } = this;
    for (let at = this.at; at < lengthOf(text); at++) {
      const code = codeAt(text, at);
      if (code === COMMA || code === other || isBlankCode(code)) continue;
      this.at = at;
      return true;
    }
    return false;
  }

  /** Throws unless either delimiter or the end of the line comes next. */
  expectEnd(delimiter: number, other = delimiter): void {
    const next = this.peek();
    if (next !== END && next !== delimiter && next !== other)
      throw this.error('text where a delimiter belongs');
  }

  /** The text up to `delimiter` as written, trimmed. A delimiter between quotes is text. */
  member(delimiter: number): string {
    const { text, at: start } = this;
    // `indexOf` is faster than a loop, and is enough for a member without quotes.
    let at = indexOrEnd(text, delimiter === COMMA ? ',' : ';', start);
    if (this.nextQuote < start) this.nextQuote = indexOrEnd(text, '"', start);
    if (this.nextQuote >= at) return trimmedSlice(text, start, (this.at = at));
    for (at = start; at < lengthOf(text); at++) {
      const code = codeAt(text, at);
      if (code === delimiter) break;
      if (code === QUOTE) at = this.closingQuote(at);
    }
    return trimmedSlice(text, start, (this.at = at));
  }

  /**
   * Reads an entity tag, which the caller knows to be next. A backslash in a tag escapes nothing.
   */
  entityTag(): string {
    const { text, at: start } = this;
    this.at = text.indexOf('"', text.indexOf('"', start) + 1) + 1;
    return keptSlice(text, start, this.at);
  }

  /** The name of a parameter or a directive. */
  name(): string {
    const { text, at: start } = this;
    let at = start;
    while (at < lengthOf(text) && isTokenCode(codeAt(text, at))) at++;
    if (at === start || (at < lengthOf(text) && !endsName(codeAt(text, at)))) {
      throw this.error('a name that is not a token', at);
    }
    return keptSlice(text, start, (this.at = at));
  }

  /**
   * Reads the value after an `=`: a quoted string, or else the text up to either delimiter.
   * Unquoted text need not be a token, because senders leave `/`, `:` and `=` unquoted.
   *
   * @param isStrict - Whether to throw for any quote in unquoted text, even a harmless one.
   * @param endsAtBlank - Whether a space or a tab ends unquoted text too.
   */
  value(delimiter: number, other: number, isStrict = false, endsAtBlank = false): string {
    if (this.peek() === QUOTE) return this.quoted();
    const { text, at: start } = this;
    let at = start;
    let quote = -1;
    for (; at < lengthOf(text); at++) {
      const code = codeAt(text, at);
      if (code === delimiter || code === other || (endsAtBlank && isBlankCode(code))) break;
      if (code === QUOTE && quote < 0) quote = at;
    }
    const value = trimmedSlice(text, start, (this.at = at));
    if (quote < 0 || !(isStrict || this.mayOpenString(value))) return value;
    throw this.error('a quote inside an unquoted value', quote);
  }

  /** Whether another parser could take a quote in this unquoted value for the start of a string. */
  private mayOpenString(value: string): boolean {
    // This could be a second parameter whose semicolon is missing.
    if (/=[ \t]*"/.test(value)) return true;
    // If a later quote in the line matches this one, the delimiters between them are ambiguous.
    return !hasEvenQuotes(value) && (this.lineHasEvenQuotes ??= hasEvenQuotes(this.text));
  }

  /**
   * Reads `; name=value` up to `delimiter` or the end, into a flat array. A name alone has the
   * value `''`. Stops at one parameter more than `maxCount`, so that the caller can throw.
   *
   * @param startsAtName - Whether the first parameter has no semicolon before it.
   */
  parameters(delimiter: number, maxCount: number, startsAtName = false): string[] {
    let pairs: string[] | undefined;
    for (let more = startsAtName || this.take(SEMICOLON); more; more = this.take(SEMICOLON)) {
      const next = this.peek();
      if (next === END || next === SEMICOLON || next === delimiter) continue;
      const name = this.name();
      const value = this.take(EQUALS) ? this.value(SEMICOLON, delimiter) : '';
      // An array literal has the exact size. A first `push` would reserve 17 slots.
      if (pairs === undefined) pairs = [name, value];
      else pairs.push(name, value);
      if (pairs.length > maxCount * 2) return pairs;
    }
    this.expectEnd(delimiter);
    return pairs ?? [];
  }

  /** The content of the quoted string that starts here. */
  protected quoted(): string {
    const { text, at: start } = this;
    // Few strings have an escape, so one pass is enough for most.
    for (let at = start + 1; at < lengthOf(text); at++) {
      const code = codeAt(text, at);
      if (code === BACKSLASH) break;
      if (code === QUOTE) return keptSlice(text, start + 1, (this.at = at + 1) - 1);
    }
    this.at = this.closingQuote(start) + 1;
    return keptSlice(text, start + 1, this.at - 1).replace(/\\([^])/g, '$1');
  }

  /** The index of the quote that closes the string at `start`. Throws if there is none. */
  protected closingQuote(start: number): number {
    const end = findClosingQuote(this.text, start);
    if (end < 0) throw this.error('a quote that never closes', start);
    return end;
  }
}

/**
 * Splits a list of tokens, such as Connection, at every comma. That grammar has no quoted strings,
 * so a quote cannot hide a member. Never throws.
 */
export function tokenList(line: string): string[] {
  const members: string[] = [];
  for (let start = 0; start < line.length;) {
    const end = indexOrEnd(line, ',', start);
    const member = trimmedSlice(line, start, end);
    if (member !== '') members.push(member);
    start = end + 1;
  }
  return members;
}
