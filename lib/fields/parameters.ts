import { parseError } from '../core/errors';
import type { ObjectOf } from '../core/input';
import { type Key, textOf } from '../core/istr';
import { adoptCaseless, type CIMultiDict } from '../core/multidict';
import { collectTexts, type QueryInit, type QueryProperty } from '../core/texts';
import { quoteKey, typeName } from '../support/describe';
import { MAX_SHARED_TEXT } from '../support/slices';
import { codeAt } from '../support/text';
import { soleCopy } from './copies';
import { escapeText } from './escape';
import { withExtended } from './extended';
import { type HeaderLimits, tooManyMembers } from './limits';
import { type FieldLines, linesOf, roomFor } from './lines';
import { END, Scanner, SEMICOLON } from './scanner';
import { isToken, quoteIfNeeded } from './tokens';

/** A value with its parameters, such as `text/html; charset=utf-8`. */
export interface Parameterized {
  /** What stands before the parameters, as written. */
  readonly value: string;
  /** In order and unquoted, repeats included. A name alone has the value `''`. */
  readonly parameters: CIMultiDict<string>;
}

const PARSE = 'parseParameters';
const NOT_PRINTABLE = /[^ -~]/;
/** What browsers decode in a plain file name: RFC 6266, appendix D, and the words of RFC 2047. */
const LOOKS_ENCODED = /%[\da-f]{2}|=\?/i;
/** All but RFC 8187's `attr-char`. */
const ESCAPED = /[^\w!#$&+.^`|~-]+/g;

/** Some servers send a Content-Disposition with no type before the file name. */
const LEADING_FILENAME = /^[ \t]*filename(?:\*(?:\d+\*?)?)?[ \t]*=/i;

/** Nearly every Content-Type: a value and at most one parameter. */
const USUAL = /^[\w.+/-]+(?:; ?[\w-]+=[\w.+-]+)?$/;

function splitUsual(text: string): Parameterized {
  const semicolon = text.indexOf(';');
  if (semicolon < 0) return { value: text, parameters: adoptCaseless<string>([]) };
  const equals = text.indexOf('=', semicolon);
  const name = text.slice(semicolon + (codeAt(text, semicolon + 1) === 0x20 ? 2 : 1), equals);
  return {
    value: text.slice(0, semicolon),
    parameters: adoptCaseless<string>([name, text.slice(equals + 1)]),
  };
}

function onlyLine(given: unknown): string {
  const lines = linesOf(PARSE, given);
  const other = lines.findIndex((line) => line !== lines[0]);
  if (other < 0) return lines[0] ?? '';
  throw parseError(PARSE, 'lines that differ, in a field that takes one', 0, other + 1);
}

/**
 * Splits Content-Type, Content-Disposition or one member of a list. A `name*` of RFC 8187, or
 * the pieces of RFC 2231, are decoded and stand in for `name`. Throws a {@link ParseError} for text without one reading.
 *
 * @example
 * ```js
 * const { parameters } = parseParameters(`attachment; filename*=UTF-8''%E2%82%AC.txt`);
 * parameters.get('filename'); // '€.txt'
 * ```
 */
export function parseParameters(line: FieldLines, options?: HeaderLimits): Parameterized {
  const text = typeof line === 'string' ? line : onlyLine(line);
  if (options === undefined && text.length <= MAX_SHARED_TEXT && USUAL.test(text))
    return splitUsual(text);
  const most = roomFor(PARSE, text, options);
  const sole = soleCopy(text);
  if (sole === undefined)
    throw parseError(PARSE, 'values that differ, in a field that takes one', 0, 1);
  const scanner = new Scanner(PARSE, sole, 1);
  const lacksValue = LEADING_FILENAME.test(sole);
  const value = lacksValue ? '' : scanner.member(SEMICOLON);
  const pairs = scanner.parameters(END, most, lacksValue);
  if (pairs.length > most * 2) throw tooManyMembers(PARSE, most);
  return { value, parameters: adoptCaseless<string>(withExtended(scanner, pairs)) };
}

/** For readers that know no `name*`: letters lose their accents, and the rest becomes `_`. */
function nearestAscii(text: string): string {
  return text
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .replace(/[^ -~]/gu, '_');
}

/**
 * Writes a value with its parameters in ASCII, so that {@link parseParameters} reads them back
 * whole. Text beyond printable ASCII is written twice: nearly as `name`, and exactly as `name*`.
 * So is a `filename` that a browser would take for encoded, such as `a%20b`.
 *
 * @param value - Printable ASCII without `;`, `,` or `"`.
 * @param parameters - Pairs, a `Map`, a dictionary or an object. Names are tokens without a `*`.
 * @example
 * ```js
 * stringifyParameters('attachment', { filename: 'é.txt' });
 * // attachment; filename=e.txt; filename*=UTF-8''%C3%A9.txt
 * ```
 */
export function stringifyParameters<T = never>(
  value: Key,
  parameters?: QueryInit | ObjectOf<T, QueryProperty> | null,
): string {
  const method = 'stringifyParameters';
  let line = textOf(value);
  if (line === undefined) {
    throw new TypeError(`${method}: the value must be a string, not ${typeName(value)}`);
  }
  if (/[^ -~]|[;,"]|^ | $/.test(line)) {
    throw new TypeError(
      `${method}: the value must be printable ASCII, without ; , " or outer spaces`,
    );
  }
  const texts = collectTexts(method, parameters);
  // One `name*` stands in for every plain `name`, so all of a name's values are written alike.
  let extended: Set<string> | undefined;
  for (let at = 0; at < texts.length; at += 2) {
    const [name, text] = [texts[at], texts[at + 1]];
    if (NOT_PRINTABLE.test(text) || (LOOKS_ENCODED.test(text) && /^filename$/i.test(name))) {
      (extended ??= new Set()).add(name.toLowerCase());
    }
  }
  for (let at = 0; at < texts.length; at += 2) {
    const [name, text] = [texts[at], texts[at + 1]];
    if (!isToken(name) || name.includes('*')) {
      throw new TypeError(`${method}: the name ${quoteKey(name)} must be a token without a *`);
    }
    if (extended?.has(name.toLowerCase())) {
      const exact = escapeText(method, name, text, ESCAPED);
      line += `; ${name}=${quoteIfNeeded(nearestAscii(text))}; ${name}*=UTF-8''${exact}`;
    } else {
      line += `; ${name}=${quoteIfNeeded(text)}`;
    }
  }
  return line;
}
