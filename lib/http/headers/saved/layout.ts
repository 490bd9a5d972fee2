// Lenient parsing, step 2: recognises which tool wrote the text, and finds the lines with fields.
import { TOKEN } from '../../fields/tokens';
import { isPseudo } from '../syntax';
import { isStartLine } from '../wire/start-line';
import { KNOWN_NAME } from './known-names';
import { contentOf, indentOf, isBlank, isField, isTitle } from './lines';
import { type Line, lineFrom, type SavedText } from './text';

/** The lines of saved text that hold the fields. */
export interface Layout {
  /** `Name: value` lines, or else names and values on lines of their own. */
  readonly rows: { readonly lines: Line[] } | { readonly pairs: [name: Line, value: Line][] };
  /** Whether a start line came before them. */
  readonly hasStartLine: boolean;
  /** What follows the blank line after them. */
  readonly rest: Line[];
}

const SPACED_FIELD = new RegExp(`^:?${TOKEN}[ \\t]*:(?:[ \\t]|$)`);
const BARE_NAME = new RegExp(`^:?${TOKEN}:?$`);

function withoutOuterBlanks(lines: Line[]): Line[] {
  const hasText = (line: Line): boolean => !isBlank(line);
  return lines.slice(Math.max(lines.findIndex(hasText), 0), lines.findLastIndex(hasText) + 1);
}

/** The lines of `curl -v` without their `<` and `>`, its notes and its progress meter. */
function withoutCurlPrefixes(saved: SavedText, lines: Line[]): Line[] {
  const hasPrefix = (line: Line): boolean => /^[<>](?: |$)/.test(contentOf(line));
  const first = lines.findIndex(hasPrefix);
  if (first < 0) return lines;
  const before = lines.slice(0, first).map(contentOf);
  const startsMessage = isStartLine(contentOf(lines[first]).slice(2));
  const isOtherText = (text: string): boolean =>
    startsMessage ? isField(text) || isStartLine(text) : text !== '';
  if (before.some(isOtherText)) return lines;

  const kept: Line[] = [];
  let inHead = false;
  let direction: string | undefined;
  for (const line of lines.slice(first)) {
    const content = contentOf(line);
    if (!hasPrefix(line)) {
      // Unprefixed lines between heads are the body. Within a head, only curl's notes may be
      // skipped.
      if (inHead && content !== '' && !/^(?:\* |[{}] \[)/.test(content)) {
        throw saved.error('a line of curl -v output without < or >', line);
      }
      continue;
    }
    if (content[0] !== (direction ??= content[0])) {
      const advice = 'keep only the lines that start with < (the response) or with > (the request)';
      throw saved.error('both a request and a response', line, 0, advice);
    }
    inHead = content.length > 1;
    kept.push(lineFrom(line, indentOf(line) + 2));
  }
  return kept;
}

/**
 * Chrome's developer tools copy each name on one line and its value on the next; some versions put
 * a colon after the name. Gives the `[name, value]` lines, or `undefined` for any other text.
 */
function alternatingLines(saved: SavedText, lines: Line[]): [Line, Line][] | undefined {
  const texts = lines.map(contentOf);
  if (texts.length === 0 || texts.length % 2 === 1) return undefined;
  const names = texts.filter((_, at) => at % 2 === 0);
  const values = texts.filter((_, at) => at % 2 === 1);
  const colons = names[0].endsWith(':');
  if (!names.every((name) => BARE_NAME.test(name) && name.endsWith(':') === colons))
    return undefined;
  if (values.some((value) => SPACED_FIELD.test(value))) return undefined;

  if (!colons) {
    // No colon shows that these are fields, so a plain list of words must not be accepted.
    const isKnown = (text: string): boolean => isPseudo(text) || KNOWN_NAME.test(text);
    if (names.length < 2 || !names.some(isKnown) || values.every(isKnown)) return undefined;
  } else if (values.every((value) => value === '')) {
    return undefined;
  } else if (values.every(isField)) {
    const advice = "if it is a value, move it onto its name's line";
    throw saved.error('a line that may be a field or the value of the last', lines[1], 0, advice);
  }
  return names.map((_, at) => [lines[at * 2], lines[at * 2 + 1]]);
}

/** Firefox's "Copy All" gives `{ "Response Headers": { "headers": [{ "name", "value" }] } }`. */
function firefoxJson(saved: SavedText, lines: Line[]): Line[] | undefined {
  const [first] = lines;
  if (first === undefined || !contentOf(first).startsWith('{')) return undefined;
  let sections: unknown[];
  try {
    sections = Object.values(JSON.parse(lines.map(({ text }) => text).join('\n')) as object);
  } catch {
    return undefined;
  }
  const unknownJson = (): Error =>
    saved.error("JSON that is not one list of headers from Firefox's Copy All", first);
  const list = (sections[0] as { headers?: unknown } | null | undefined)?.headers;
  if (sections.length !== 1 || !Array.isArray(list)) throw unknownJson();
  const nameLines = lines.filter(({ text }) => /"name"\s*:/.test(text));
  return list.map((item: { name?: unknown; value?: unknown } | null, at) => {
    const { name, value } = item ?? {};
    if (typeof name !== 'string' || typeof value !== 'string') throw unknownJson();
    if (!BARE_NAME.test(name) || name.endsWith(':')) throw unknownJson();
    return { ...(nameLines[at] ?? first), text: `${name}: ${value}` };
  });
}

/**
 * Throws for PowerShell's Format-List, whose `Key :` and `Value :` lines would be misread as
 * fields.
 */
function refuseFormatList(saved: SavedText, [first, second]: Line[]): void {
  if (!first || !second || !/^(?:Key|Name) +:/.test(first.text) || !/^Value +:/.test(second.text))
    return;
  const cause = "white space before the colon, in what looks like PowerShell's Format-List";
  throw saved.error(cause, first, first.text.indexOf(' '), 'save the RawContent of the response');
}

/** Recognises the layout. */
export function layoutOf(saved: SavedText): Layout {
  let lines = withoutOuterBlanks(saved.lines);
  const listed = firefoxJson(saved, lines);
  if (listed !== undefined) return { rows: { lines: listed }, hasStartLine: false, rest: [] };

  lines = withoutOuterBlanks(withoutCurlPrefixes(saved, lines));
  if (lines.length > 0 && isTitle(lines[0])) lines = withoutOuterBlanks(lines.slice(1));
  const hasStartLine = lines.length > 0 && isStartLine(contentOf(lines[0]));
  if (hasStartLine) lines = lines.slice(1);

  refuseFormatList(saved, lines);
  const pairs = hasStartLine ? undefined : alternatingLines(saved, lines);
  if (pairs !== undefined) return { rows: { pairs }, hasStartLine, rest: [] };
  const blank = lines.findIndex(isBlank);
  const end = blank < 0 ? lines.length : blank;
  const rest = withoutOuterBlanks(lines.slice(end));
  return { rows: { lines: lines.slice(0, end) }, hasStartLine, rest };
}
