import { adoptCaseless, type CIMultiDict } from '../../core/multidict';
import { EQUALS, isBlankCode, isTokenCode } from '../../engine/grammar';
import { keptSlice } from '../../support/slices';
import { codeAt, indexOrEnd } from '../../support/text';
import { decodeExtended } from './extended';
import { unfold } from './folding';
import { type HeaderLimits, tooManyMembers } from './limits';
import { type FieldLines, linesOf, checkLimits } from './lines';
import type { Parameterized } from './parameters';
import { COMMA, END, findClosingQuote, QUOTE, Scanner, SEMICOLON } from './scanner';

const LESS_THAN = 0x3c;
const LINK_TARGET = /<[^<>]*>/y;

/**
 * Calls `read` for each member of a list, across all its lines.
 *
 * @param separator - What separates members, as a comma always does.
 * @param read - Reads one member with at most `remaining` parameters, and returns their number.
 */
function forEachMember(
  method: string,
  given: unknown,
  options: HeaderLimits | undefined,
  separator: number,
  read: (scanner: Scanner, remaining: number) => number,
): void {
  const lines = linesOf(method, given);
  const maxCount = checkLimits(method, lines, options);
  let remaining = maxCount;
  for (let index = 0; index < lines.length; index++) {
    const scanner = new Scanner(method, unfold(lines[index]), index + 1, lines[index]);
    while (scanner.nextMember(separator)) {
      remaining -= Math.max(read(scanner, remaining), 1);
      if (remaining < 0) throw tooManyMembers(method, maxCount);
      scanner.expectEnd(COMMA, separator);
    }
  }
}

function hasUnclosedQuote(line: string): boolean {
  for (let at = line.indexOf('"'); at >= 0; at = line.indexOf('"', at + 1)) {
    at = findClosingQuote(line, at);
    if (at < 0) return true;
  }
  return false;
}

/**
 * Whether a line can be read only as entity tags. A tag may end in a backslash, which in a quoted
 * string would escape the closing quote.
 */
function needsEntityTags(line: string): boolean {
  if (!line.includes('\\') || !hasUnclosedQuote(line)) return false;
  const rest = line.replace(/(?:W\/)?"[!#-~\x80-\xff]*"[ \t]*(?:,|$)/g, ',');
  return !/[^ \t,]/.test(rest);
}

/**
 * The members of an RFC 9110 list across all its lines: trimmed, as written, without empty ones. A
 * comma between quotes is text.
 *
 * @example
 * ```js
 * parseList(['"a,b", W/"c"', '"d"']); // ['"a,b"', 'W/"c"', '"d"']
 * ```
 */
export function parseList(lines: FieldLines, options?: HeaderLimits): string[] {
  const members: string[] = [];
  let currentLine: Scanner | undefined;
  let readsTags = false;
  forEachMember('parseList', lines, options, COMMA, (scanner) => {
    if (scanner !== currentLine) {
      currentLine = scanner;
      readsTags = needsEntityTags(scanner.text);
    }
    members.push(readsTags ? scanner.entityTag() : scanner.member(COMMA));
    return 0;
  });
  return members;
}

/**
 * The directives of Cache-Control and its like, in order. One without a value is `true`. A
 * semicolon separates them as a comma does, so this reads Strict-Transport-Security too. So
 * does a space, except after a quoted value.
 *
 * @example
 * ```js
 * parseDirectives('no-store, max-age=60').get('Max-Age'); // '60'
 * ```
 */
export function parseDirectives(
  lines: FieldLines,
  options?: HeaderLimits,
): CIMultiDict<string | true> {
  const pairs: (string | true)[] = [];
  forEachMember('parseDirectives', lines, options, SEMICOLON, (scanner, remaining) => {
    for (let count = 1; ; count++) {
      const name = scanner.name();
      const hasValue = scanner.take(EQUALS);
      const isQuoted = hasValue && scanner.peek() === QUOTE;
      pairs.push(name, hasValue ? scanner.value(COMMA, SEMICOLON, false, true) : true);
      // Senders forget the comma. No name or unquoted value has a space, so a directive follows.
      if (isQuoted || count > remaining || !isTokenCode(scanner.peek())) return count;
    }
  });
  return adoptCaseless<string | true>(pairs);
}

/**
 * The hops of an RFC 7239 Forwarded field, the client first. Only those that your own proxies
 * added can be trusted.
 *
 * @example
 * ```js
 * parseForwarded('for="[2001:db8::1]";proto=https, for=_edge')[0].get('for'); // '[2001:db8::1]'
 * ```
 */
export function parseForwarded(lines: FieldLines, options?: HeaderLimits): CIMultiDict<string>[] {
  const hops: CIMultiDict<string>[] = [];
  forEachMember('parseForwarded', lines, options, COMMA, (scanner, remaining) => {
    const pairs: string[] = [];
    do {
      const next = scanner.peek();
      if (next === END || next === SEMICOLON || next === COMMA) continue;
      const name = scanner.name();
      if (!scanner.take(EQUALS)) throw scanner.error('a name without a value');
      // A client's open quote would swallow the hops that proxies append to it.
      pairs.push(name, scanner.value(SEMICOLON, COMMA, true));
    } while (pairs.length <= remaining * 2 && scanner.take(SEMICOLON));
    if (pairs.length > 0) hops.push(adoptCaseless<string>(pairs));
    return pairs.length / 2;
  });
  return hops;
}

/**
 * Throws if the parameters just read hide another link, whose comma is missing. A target that directly
 * follows an `=`, as in `anchor=<#a>`, is that parameter's value.
 */
function checkNoHiddenLink(scanner: Scanner, start: number): void {
  const { text, at: end } = scanner;
  for (let at = start, previous = END; at < end; at++) {
    const code = codeAt(text, at);
    if (code === QUOTE && previous === EQUALS) at = findClosingQuote(text, at);
    if (!isBlankCode(code)) previous = code;
    if (code !== LESS_THAN || codeAt(text, at - 1) === EQUALS) continue;
    LINK_TARGET.lastIndex = at;
    if (LINK_TARGET.test(text)) throw scanner.error('a link without a comma before it', at);
  }
}

/**
 * The links of an RFC 8288 Link field. Each `value` is the target without its brackets, and the
 * parameters are as from {@link parseParameters}.
 *
 * @example
 * ```js
 * parseLinks('</a,b>; rel=next')[0].value; // '/a,b'
 * ```
 */
export function parseLinks(lines: FieldLines, options?: HeaderLimits): Parameterized[] {
  const links: Parameterized[] = [];
  forEachMember('parseLinks', lines, options, COMMA, (scanner, remaining) => {
    if (!scanner.take(LESS_THAN)) throw scanner.error('a link that does not start with <');
    const end = scanner.text.indexOf('>', scanner.at);
    const value = keptSlice(scanner.text, scanner.at, end);
    const nextOpening = indexOrEnd(scanner.text, '<', scanner.at);
    if (end < 0 || nextOpening < end) throw scanner.error('a < that never closes', scanner.at - 1);
    scanner.at = end + 1;
    const pairs = scanner.parameters(COMMA, remaining);
    if (nextOpening < scanner.at) checkNoHiddenLink(scanner, end);
    links.push({ value, parameters: adoptCaseless<string>(decodeExtended(scanner, pairs)) });
    return pairs.length / 2;
  });
  return links;
}
