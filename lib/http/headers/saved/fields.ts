// Lenient parsing, step 3: reads and validates the fields on the lines that layout.ts found.
import { isTokenCode, isValueCode } from '../../../engine/grammar';
import { Fault } from '../../../engine/layout';
import { trimBlanks } from '../../fields/tokens';
import { isPseudo } from '../syntax';
import { CAUSES, SPACE_IN_NAME } from '../wire/scan';
import type { Layout } from './layout';
import { contentOf, indentOf, isField, startsMessage } from './lines';
import { type Line, lineFrom, type SavedText } from './text';

/**
 * A status line after a body. It may start in mid-line, as a body need not end with a line break.
 */
const TRAILING_STATUS = /HTTP\/\d(?:\.\d)? \d{3}\b/;

function secondMessage(saved: SavedText, line: Line): Error {
  const advice = 'keep only one (curl also saves redirects and 1xx responses; the last is final)';
  return saved.error('several messages: a second one starts', line, 0, advice);
}

/** The value that a line holds from index `from` on. */
function readValue(saved: SavedText, line: Line, from: number): string {
  const { text } = line;
  for (let at = from; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (isValueCode(code) || (code > 0xff && saved.utf16)) continue;
    if (code > 0xff) throw saved.error('an escaped character above U+00FF', line, at);
    throw saved.error(CAUSES[text[at] === '\r' ? Fault.BareCr : Fault.BadValue], line, at);
  }
  return trimBlanks(saved.bytesOf(text.slice(from)));
}

/** The index of the colon after the name, in a line without indentation. */
function findColon(saved: SavedText, line: Line): number {
  const { text } = line;
  const start = isPseudo(text) ? 1 : 0;
  let at = start;
  while (at < text.length && isTokenCode(text.charCodeAt(at))) at++;
  const padding = at > start ? /^[ \t]*:/.exec(text.slice(at)) : null;
  if (padding !== null) return at + padding[0].length - 1;
  if (startsMessage(line)) throw secondMessage(saved, line);
  if (/^% Total +% Received/.test(text)) {
    throw saved.error("curl's progress meter", line, 0, 'run curl with -s');
  }
  if (text.includes('\r')) throw saved.error(CAUSES[Fault.BareCr], line, text.indexOf('\r'));
  if (!text.includes(':', start)) throw saved.error(CAUSES[Fault.MissingColon], line, at);
  throw saved.error(/[ \t]/.test(text[at]) ? SPACE_IN_NAME : CAUSES[Fault.BadName], line, at);
}

/** Reads `Name: value` lines. A line indented further than the last field continues its value. */
function readLines(saved: SavedText, lines: Line[]): string[] {
  const fields: string[] = [];
  let margin = Infinity;
  for (const line of lines) {
    const indent = indentOf(line);
    const rest = lineFrom(line, indent);
    if (indent <= margin) {
      margin = indent;
      const colon = findColon(saved, rest);
      fields.push(trimBlanks(rest.text.slice(0, colon)), readValue(saved, rest, colon + 1));
    } else if (isField(rest.text) && !/^(?:\d|[^:]+:\/\/)/.test(rest.text)) {
      // A time of day or a URL is surely part of a value. Other text with a colon is ambiguous.
      const cause = 'an indented line that may be a field or part of the last value';
      throw saved.error(cause, rest, 0, 'align it with the line before, or join the two');
    } else {
      const last = fields.length - 1;
      fields[last] += (fields[last] === '' ? '' : ' ') + readValue(saved, rest, 0);
    }
  }
  return fields;
}

/** Whether the fields say that a body follows them. */
function announcesBody(fields: string[]): boolean {
  const framing = /^(?:content-length|content-type|transfer-encoding)$/i;
  const length = fields.findIndex((cell, at) => at % 2 === 0 && /^content-length$/i.test(cell));
  if (length >= 0 && fields[length + 1] === '0') return false;
  return fields.some((cell, at) => at % 2 === 0 && framing.test(cell));
}

/** Throws for text after the blank line, unless it can only be the body that `curl -i` saves. */
function checkRest(saved: SavedText, rest: Line[], bodyExpected: boolean): void {
  if (rest.length === 0) return;
  const [first] = rest;
  if (startsMessage(first)) throw secondMessage(saved, first);
  if (isField(contentOf(first))) {
    const advice = 'remove the blank line if they belong to this message, or else remove them';
    throw saved.error('more fields after a blank line', first, 0, advice);
  }
  const second = rest.find(
    (line, at) =>
      at + 1 < rest.length && TRAILING_STATUS.test(line.text) && isField(contentOf(rest[at + 1])),
  );
  if (second !== undefined) throw secondMessage(saved, second);
  if (!bodyExpected) throw saved.error(CAUSES[Fault.TextAfterEnd], first);
}

/** The valid fields of a layout, as a flat array. */
export function readFields(saved: SavedText, { rows, hasStartLine, rest }: Layout): string[] {
  const fields =
    'lines' in rows
      ? readLines(saved, rows.lines)
      : rows.pairs.flatMap(([name, value]) => [
          contentOf(name).replace(/:$/, ''),
          readValue(saved, value, indentOf(value)),
        ]);
  checkRest(saved, rest, hasStartLine && announcesBody(fields));
  return fields;
}
