import { trimBlanks } from '../headers/syntax';
import { quoteKey } from '../support/describe';
import { malformed } from './errors';

/** A header value such as `text/plain; charset=utf-8`. */
export interface Parameterized {
  /** What stands before the parameters, in lower case. */
  readonly value: string;
  /** By lower-case name. */
  readonly parameters: ReadonlyMap<string, string>;
}

const parameter = (quoted: string): RegExp =>
  new RegExp(
    `;[ \\t]*(?:([^\\s;="]+)[ \\t]*(?:=(?:[ \\t]*"(${quoted})"[ \\t]*|([^;"]*)))?)?(?=;|$)`,
    'y',
  );

/** To a browser a backslash is text, and `"a\"` a whole string. */
const LITERAL = parameter('[^"]*');
/** Go, older curl and MIME libraries write `\"` and `\\` instead. */
const ESCAPED = parameter('(?:[^"\\\\]|\\\\.)*');

function scan(text: string, pattern: RegExp): [string, string][] | undefined {
  const found: [string, string][] = [];
  for (pattern.lastIndex = 0; pattern.lastIndex < text.length;) {
    const match = pattern.exec(text);
    if (match === null) return undefined;
    const [, name, quoted, bare = ''] = match as (string | undefined)[];
    const value = pattern === ESCAPED ? quoted?.replace(/\\(["\\])/g, '$1') : quoted;
    if (name !== undefined) found.push([name.toLowerCase(), value ?? trimBlanks(bare)]);
  }
  return found;
}

/** Splits the value of the header `name`, refusing what two readers could take differently. */
export function parseParameterized(name: string, text: string): Parameterized {
  const [value] = text.split(';', 1);
  const rest = text.slice(value.length);
  const pairs = scan(rest, LITERAL) ?? scan(rest, ESCAPED);
  if (pairs === undefined) throw malformed(`the parameters of ${name} are malformed`);
  const parameters = new Map<string, string>();
  for (const [key, found] of pairs) {
    if ((parameters.get(key) ?? found) !== found) {
      throw malformed(`${name} has two values for the parameter ${quoteKey(key)}`);
    }
    parameters.set(key, found);
  }
  return { value: trimBlanks(value).toLowerCase(), parameters };
}
