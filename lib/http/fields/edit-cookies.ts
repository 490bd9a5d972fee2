import type { ObjectOf } from '../../core/input';
import type { Change } from '../changes';
import { type Edit, editFields, type Syntax } from '../edit';
import { type QueryValue, valueText } from '../text-pairs';
import {
  COOKIE_OPTIONS,
  type Decode,
  decodeValue,
  type ParseCookiesOptions,
  readDecode,
  writeCookie,
  writeValue,
} from './cookies';
import { unfold } from './folding';
import { tooManyMembers } from './limits';
import { checkLimits, type FieldLines, linesOf } from './lines';
import { skipBlanks, trimmedSlice } from './tokens';

const METHOD = 'editCookies';

/** A field is all that stands between two semicolons, so it keeps the white space around it too. */
class CookieSyntax implements Syntax {
  readonly delimiter = ';';
  readonly separator = '; ';
  readonly valueText = valueText;

  constructor(private readonly decode: Decode) {}

  skipToName(line: string, start: number): number {
    return skipBlanks(line, start);
  }

  isLiteral(): boolean {
    return true;
  }

  nameOf(field: string): string {
    return trimmedSlice(field, 0, Math.max(field.indexOf('='), 0));
  }

  valueOf(field: string): string {
    return decodeValue(trimmedSlice(field, field.indexOf('=') + 1, field.length), this.decode);
  }

  write(name: string, value: string, old: string | undefined): string {
    const encode = this.decode !== false;
    const start = old?.slice(0, old.indexOf('=') + 1);
    if (start) return start + writeValue(METHOD, name, value, encode);
    return (old?.slice(0, skipBlanks(old, 0)) ?? '') + writeCookie(METHOD, name, value, encode);
  }

  tooManyFields(maxFields: number): Error {
    return tooManyMembers(METHOD, maxFields);
  }
}

/**
 * Changes the named cookies of a Cookie field, and keeps every other byte. It gives one line, which
 * is `''` when no cookie is left. New values are written as by {@link stringifyCookies}, or as they
 * are under `decode: false`.
 *
 * @param changes - Each name's new value, or several in an array. `null` and `[]` remove the name,
 *   and `undefined` leaves it alone. Or a function that changes the dictionary that it is given.
 * @example
 * ```js
 * editCookies('gw=1; sid=s%3Aab%2Bc; ids=1,2', { gw: null }); // 'sid=s%3Aab%2Bc; ids=1,2'
 * ```
 */
export function editCookies<T = never>(
  lines: FieldLines,
  changes: Edit<QueryValue> | ObjectOf<T, Change<QueryValue>>,
  options?: ParseCookiesOptions,
): string {
  const given = linesOf(METHOD, lines);
  const maxCount = checkLimits(METHOD, given, options, COOKIE_OPTIONS);
  const syntax = new CookieSyntax(readDecode(METHOD, options));
  const line = given.length === 1 ? unfold(given[0]) : given.filter(Boolean).map(unfold).join('; ');
  const edited = editFields(METHOD, line, changes, syntax, maxCount);
  return edited?.slice(skipBlanks(edited, 0)) ?? line;
}
