// Parameter values beyond ASCII: RFC 8187.
import { decodeText } from '../encoding';
import { quoteKey } from '../support/describe';
import { codeAt } from '../support/text';
import type { Scanner } from './scanner';

const STAR = 0x2a;

/** `text` with each escape that `escapes` matches made a byte, one character each. */
export function unescapeBytes(text: string, escapes = /%[\da-f]{2}/gi): string {
  return text.replace(escapes, (escape) => String.fromCharCode(parseInt(escape.slice(1), 16)));
}

/** The charset and the still escaped text of `charset'language'text`; `undefined` for other text. */
export function splitExtended(value: string): [charset: string, escaped: string] | undefined {
  const first = value.indexOf("'");
  const second = value.indexOf("'", first + 1);
  return second < 0 ? undefined : [value.slice(0, first), value.slice(second + 1)];
}

/** A name with a star elsewhere too is a piece of a MIME continuation, which HTTP does not have. */
function isExtended(name: string): boolean {
  const last = name.length - 1;
  return codeAt(name, last) === STAR && last > 0 && name.indexOf('*') === last;
}

function decodeExtended(scanner: Scanner, name: string, value: string): string {
  const fault = (cause: string): Error => scanner.error(`the parameter ${quoteKey(name)} ${cause}`);
  const [charset, escaped] = splitExtended(value) ?? [];
  if (escaped === undefined) throw fault('lacks its charset');
  if (/%(?![\da-f]{2})|[\u0100-\uffff]/i.test(escaped)) throw fault('is not properly escaped');
  try {
    return decodeText('', Buffer.from(unescapeBytes(escaped), 'latin1'), charset || 'utf-8');
  } catch (error) {
    const unknown = error instanceof RangeError;
    throw fault(unknown ? 'has an unknown charset' : 'is not valid in its charset');
  }
}

/** Flat parameters in which each `name*` is decoded, and stands in for every plain `name`. */
export function withExtended(scanner: Scanner, pairs: string[]): string[] {
  let replaced: Set<string> | undefined;
  for (let at = 0; at < pairs.length; at += 2) {
    if (isExtended(pairs[at])) (replaced ??= new Set()).add(pairs[at].slice(0, -1).toLowerCase());
  }
  if (replaced === undefined) return pairs;
  const result: string[] = [];
  for (let at = 0; at < pairs.length; at += 2) {
    const [name, value] = [pairs[at], pairs[at + 1]];
    if (isExtended(name)) result.push(name.slice(0, -1), decodeExtended(scanner, name, value));
    else if (!replaced.has(name.toLowerCase())) result.push(name, value);
  }
  return result;
}

/** `text` with each run that `unsafe` matches written as the escapes of its UTF-8. */
export function escapeText(method: string, name: string, text: string, unsafe: RegExp): string {
  if (text.search(unsafe) < 0) return text;
  if (/\p{Surrogate}/u.test(text)) {
    throw new TypeError(`${method}: the value of ${quoteKey(name)} holds half a UTF-16 character`);
  }
  return text.replace(unsafe, (run) => {
    const escaped = encodeURIComponent(run);
    return /['()*]/.test(run) ? escaped.replace(/['()*]/g, escapeMark) : escaped;
  });
}

/** For the few marks that `encodeURIComponent` leaves alone. */
function escapeMark(mark: string): string {
  return `%${mark.charCodeAt(0).toString(16).toUpperCase()}`;
}
