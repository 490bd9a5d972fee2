// The ways in which tools lay fields out, each turned into ordinary lines.
import { hdrs } from './hdrs';
import { isAmong, nameSet } from './name-set';
import { type Line, lineFrom, type SavedText } from './saved-text';
import { isStartLine, TOKEN } from './start-line';
import { isPseudo, trimBlanks } from './syntax';

/** Spaces, tabs, and the no-break spaces that a web page indents with. */
const INDENT = /^(?:[ \t]|\xc2?\xa0)*/;
const FIELD = new RegExp(`^:?${TOKEN}:`);
const SPACED_FIELD = new RegExp(`^:?${TOKEN}:(?:[ \\t]|$)`);
const BARE_NAME = new RegExp(`^:?${TOKEN}:?$`);
/** The heading of a section in the developer tools. */
const TITLE = /^(?:request|response) headers(?: \([^()]*\))?:?$/i;
const STANDARD_NAMES = nameSet(Object.values(hdrs).map(String));

export function indentOf(line: Line): number {
  return (INDENT.exec(line.text) as RegExpExecArray)[0].length;
}

/** A line's text without the white space around it. */
export function contentOf(line: Line): string {
  return trimBlanks(line.text.slice(indentOf(line)));
}

export function isBlank(line: Line): boolean {
  return indentOf(line) === line.text.length;
}

/** Whether text begins with a name and a colon. */
export function isField(text: string): boolean {
  return FIELD.test(text);
}

export function isTitle(line: Line): boolean {
  return TITLE.test(contentOf(line));
}

/** The lines of `curl -v` without their `<` and `>`, its notes and its progress meter. */
export function withoutCurlMarks(saved: SavedText, lines: Line[]): Line[] {
  const isMarked = (line: Line): boolean => /^[<>](?: |$)/.test(contentOf(line));
  const first = lines.findIndex(isMarked);
  if (first < 0) return lines;
  const before = lines.slice(0, first).map(contentOf);
  const opensMessage = isStartLine(contentOf(lines[first]).slice(2));
  const isOtherText = (text: string): boolean =>
    opensMessage ? isField(text) || isStartLine(text) : text !== '';
  if (before.some(isOtherText)) return lines;

  const kept: Line[] = [];
  let inHead = false;
  let direction: string | undefined;
  for (const line of lines.slice(first)) {
    const content = contentOf(line);
    if (!isMarked(line)) {
      // Between heads comes the body. Within one, only curl's notes may be passed over.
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
export function alternatingLines(saved: SavedText, lines: Line[]): [Line, Line][] | undefined {
  const texts = lines.map(contentOf);
  if (texts.length === 0 || texts.length % 2 === 1) return undefined;
  const names = texts.filter((_, at) => at % 2 === 0);
  const values = texts.filter((_, at) => at % 2 === 1);
  const colons = names[0].endsWith(':');
  if (!names.every((name) => BARE_NAME.test(name) && name.endsWith(':') === colons))
    return undefined;
  if (values.some((value) => SPACED_FIELD.test(value))) return undefined;

  if (!colons) {
    // Nothing marks these lines as fields, so a list of names or of other words must not pass.
    const isKnown = (text: string): boolean => isPseudo(text) || isAmong(STANDARD_NAMES, text);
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
export function firefoxJson(saved: SavedText, lines: Line[]): Line[] | undefined {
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
  const places = lines.filter(({ text }) => /"name"\s*:/.test(text));
  return list.map((item: { name?: unknown; value?: unknown } | null, at) => {
    const { name, value } = item ?? {};
    if (typeof name !== 'string' || typeof value !== 'string') throw unknownJson();
    if (!BARE_NAME.test(name) || name.endsWith(':')) throw unknownJson();
    return { ...(places[at] ?? first), text: `${name}: ${value}` };
  });
}
