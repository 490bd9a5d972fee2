import { parseError } from '../../core/errors';
import type { ObjectOf } from '../../core/input';
import { type Key, textOf } from '../../core/istr';
import { adoptCaseless, type CIMultiDict } from '../../core/multidict';
import { warnOnIgnoredOptions } from '../../core/options';
import { collectTexts, type QueryInit, type QueryProperty } from '../text-pairs';
import { quoteKey, typeName } from '../../support/describe';
import { codeAt, interned, lengthOf } from '../../support/text';
import { escapeText } from './escape';
import { decodeExtended } from './extended';
import { unfold } from './folding';
import { singleValueOf } from './joined-values';
import { type HeaderLimits, tooManyMembers } from './limits';
import { type FieldLines, linesOf, checkLimits } from './lines';
import { END, Scanner, SEMICOLON } from './scanner';
import { isToken, quoteIfNeeded } from './tokens';

/** A value with its parameters, such as `text/html; charset=utf-8`. */
export interface Parameterized {
  /** The text before the parameters, as written. It is `''` if the line starts with `filename=`. */
  readonly value: string;
  /** In order and unquoted, repeats included. A name alone has the value `''`. */
  readonly parameters: CIMultiDict<string>;
}

const PARSE = 'parseParameters';
const NOT_PRINTABLE = /[^ -~]/;
/**
 * Text that browsers decode in a plain file name: percent escapes (RFC 6266, appendix D) and the
 * encoded words of RFC 2047.
 */
const LOOKS_ENCODED = /%[\da-f]{2}|=\?/i;
/** Every character outside RFC 8187's `attr-char`. */
const ESCAPED = /[^\w!#$&+.^`|~-]+/g;

/** Some servers send a Content-Disposition with no type before the file name. */
const LEADING_FILENAME = /^[ \t]*filename(?:\*(?:\d+\*?)?)?[ \t]*=/i;

/** A line with its value, and the flat list of its parameters. */
interface Split {
  readonly line: string;
  readonly value: string;
  readonly pairs: string[];
}

/** A server sees the same few Content-Types again and again. A line with a boundary is longer. */
const MAX_RECENT_LENGTH = 56;
const RECENT_SLOTS = 128;
const recent = new Array<Split | undefined>(RECENT_SLOTS).fill(undefined);

/** The split of a short line, from the last line that had its slot if that is the same. */
function recentSplit(line: string, length: number): Split {
  const slot =
    (length * 31 + codeAt(line, length - 1) * 5 + codeAt(line, length - 4)) % RECENT_SLOTS;
  const known = recent[slot];
  if (known !== undefined && known.line === line) return known;
  return (recent[slot] = split(interned(line), undefined));
}

function singleLine(given: unknown): string {
  const lines = linesOf(PARSE, given);
  const other = lines.findIndex((line) => line !== lines[0]);
  if (other < 0) return lines[0] ?? '';
  throw parseError(PARSE, 'lines that differ, in a field that takes one', 0, other + 1);
}

/**
 * Splits Content-Type, Content-Disposition or one member of a list into its value and parameters. A
 * `name*` (RFC 8187) or numbered pieces (RFC 2231) are decoded and replace `name`. Throws a
 * {@link ParseError} for text that is malformed or ambiguous.
 *
 * @example
 * ```js
 * const { parameters } = parseParameters(`attachment; filename*=UTF-8''%E2%82%AC.txt`);
 * parameters.get('filename'); // '€.txt'
 * ```
 */
export function parseParameters(line: FieldLines, options?: HeaderLimits): Parameterized {
  const text = typeof line === 'string' ? line : singleLine(line);
  const length = lengthOf(text);
  const isShort = options === undefined && length >= 4 && length <= MAX_RECENT_LENGTH;
  const { value, pairs } = isShort ? recentSplit(text, length) : split(text, options);
  return { value, parameters: adoptCaseless<string>(pairs.length === 0 ? [] : pairs.slice()) };
}

function split(line: string, options: HeaderLimits | undefined): Split {
  const maxCount = checkLimits(PARSE, line, options);
  const sole = singleValueOf(unfold(line));
  if (sole === undefined)
    throw parseError(PARSE, 'values that differ, in a field that takes one', 0, 1);
  const scanner = new Scanner(PARSE, sole, 1, line);
  const lacksValue = LEADING_FILENAME.test(sole);
  const value = lacksValue ? '' : scanner.member(SEMICOLON);
  const pairs = scanner.parameters(END, maxCount, lacksValue);
  if (pairs.length > maxCount * 2) throw tooManyMembers(PARSE, maxCount);
  return { line, value, pairs: decodeExtended(scanner, pairs) };
}

/**
 * The fallback for clients that ignore `name*`. Accents are dropped, and other non-ASCII becomes
 * `_`.
 */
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
): string;
export function stringifyParameters(value: Key, parameters?: unknown, options?: unknown): string {
  const method = 'stringifyParameters';
  warnOnIgnoredOptions(method, options);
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
  // A reader drops every plain `name` once it sees a `name*`. So if one value of a name needs the
  // starred form, all its values get it.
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
