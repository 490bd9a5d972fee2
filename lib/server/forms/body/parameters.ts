// Parameters as form clients write them, which differs from RFC 9110 in names and in quotes.
import { singleValueOf } from '../../../http/fields/joined-values';
import { type Starred, starredOf } from '../../../http/fields/extended';
import { END, Scanner } from '../../../http/fields/scanner';
import { trimBlanks } from '../../../http/fields/tokens';
import { quoteKey } from '../../../support/describe';
import { indexOrEnd } from '../../../support/text';
import { malformed } from '../errors';

/** A header value such as `text/plain; charset=utf-8`. */
export interface Parameterized {
  /** What stands before the parameters, in lower case. */
  readonly value: string;
  /** By lower-case name. */
  readonly parameters: ReadonlyMap<string, string>;
  /** Those that stand in for a plain one, by its name. */
  readonly starred: ReadonlyMap<string, readonly Starred[]> | undefined;
}

const LAST_QUOTE = /"[ \t]*(?:;|$)/g;
const NAME = /[^\s;="]+/y;

/** Go, older curl and MIME libraries write `\"` and `\\`, and leave any other backslash alone. */
class EscapingScanner extends Scanner {
  override error(): Error {
    return UNREADABLE;
  }

  override name(): string {
    NAME.lastIndex = this.at;
    if (!NAME.test(this.text)) throw UNREADABLE;
    return this.text.slice(this.at, (this.at = NAME.lastIndex));
  }

  protected override quoted(): string {
    return this.quotedUpTo(this.closingQuote(this.at)).replace(/\\(["\\])/g, '$1');
  }

  protected quotedUpTo(end: number): string {
    if (end < 0) throw UNREADABLE;
    return this.text.slice(this.at + 1, (this.at = end + 1) - 1);
  }
}

/** To a browser a backslash is text, and `"a\"` a whole string. */
class LiteralScanner extends EscapingScanner {
  protected override quoted(): string {
    return this.quotedUpTo(this.text.indexOf('"', this.at + 1));
  }
}

/** Some clients escape nothing, so a string ends at the quote that ends its parameter. */
class CarelessScanner extends EscapingScanner {
  protected override quoted(): string {
    LAST_QUOTE.lastIndex = this.at + 1;
    const content = this.quotedUpTo(LAST_QUOTE.exec(this.text)?.index ?? -1);
    // That may as well be a second parameter, whose semicolon is missing.
    if (/=[ \t]*"/.test(content)) throw UNREADABLE;
    return content;
  }
}

/** Says only that the next reading is to be tried, so one instance serves, and needs no stack. */
const UNREADABLE = new Error('unreadable parameters');

const READINGS = [LiteralScanner, EscapingScanner, CarelessScanner];

function readPairs(name: string, text: string, start: number): string[] {
  for (const Reading of READINGS) {
    const scanner = new Reading(name, text, 1);
    scanner.at = start;
    try {
      return scanner.parameters(END, Infinity);
    } catch (error) {
      if (error !== UNREADABLE) throw error;
    }
  }
  throw malformed(`the parameters of ${name} are malformed`);
}

/** Splits the value of the header `name`, refusing what two readers could take differently. */
export function parseParameterized(name: string, sent: string): Parameterized {
  const text = singleValueOf(sent);
  if (text === undefined) throw malformed(`${name} has two different values`);
  const end = indexOrEnd(text, ';', 0);
  const pairs = readPairs(name, text, end);
  const parameters = new Map<string, string>();
  for (let at = 0; at < pairs.length; at += 2) {
    const key = pairs[at].toLowerCase();
    if ((parameters.get(key) ?? pairs[at + 1]) !== pairs[at + 1]) {
      throw malformed(`${name} has two values for the parameter ${quoteKey(key)}`);
    }
    parameters.set(key, pairs[at + 1]);
  }
  return {
    value: trimBlanks(text.slice(0, end)).toLowerCase(),
    parameters,
    starred: starredOf(pairs),
  };
}

/** A parameter whose value is ASCII, such as a charset, in whichever way it is written. */
export function asciiParameter(
  { parameters, starred }: Parameterized,
  key: string,
): string | undefined {
  return parameters.get(key) ?? starred?.get(key)?.[0].text;
}
