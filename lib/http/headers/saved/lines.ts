// Classifies single lines of saved text.
import { TOKEN, trimBlanks } from '../../fields/tokens';
import { isStartLine } from '../wire/start-line';
import type { Line } from './text';

/** Spaces, tabs, and the no-break spaces that a web page indents with. */
const INDENT = /^(?:[ \t]|\xc2?\xa0)*/;
const FIELD = new RegExp(`^:?${TOKEN}[ \\t]*:`);
/** The heading of a section in the developer tools. */
const TITLE = /^(?:request|response) headers(?: \([^()]*\))?:?$/i;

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

export function startsMessage(line: Line): boolean {
  return isStartLine(contentOf(line)) || isTitle(line);
}
