// Says why a line is no start line. Only `parseHead` needs this, so it stays out of other bundles.
import { Fault } from '../../../engine/layout';
import { TOKEN } from '../../fields/tokens';
import { CAUSES, ScanFault } from './scan';
import { VERSION } from './start-line';

/** The fault of a line that was not meant as a start line at all. */
export const NO_START_LINE = new ScanFault('no request line or status line', 0);

const MEANT_AS_REQUEST = new RegExp(`^${TOKEN}[ \\t](?:[/*]|.*[ \\t]HTTP/)`, 'i');

/** The parts of a line in order, each with the cause to give if it does not match. */
type Parts = readonly (readonly [pattern: string, cause: string])[];

const STATUS_LINE: Parts = [
  [`${VERSION}(?![^ \\t])`, 'a malformed version'],
  [' (?! )', 'no single space after the version'],
  ['\\d{3}(?![^ ])', 'a status code that is not three digits'],
  ['[\\t -~\\x80-\\xff]*', ''],
  ['$', 'a control character in the reason phrase'],
];

const REQUEST_LINE: Parts = [
  [TOKEN, ''],
  [' (?! )', 'no single space after the method'],
  ['[!-~\\x80-\\xff]*', ''],
  ['(?![^ ])', 'a control character in the request target'],
  ['(?! +[^ ]+ .*?HTTP/)', 'a space in the request target'],
  [' (?! )', 'no single space and version after the request target'],
  [VERSION, 'a malformed version'],
  ['$', 'text after the version'],
];

/** What is wrong with a line that is no start line, and where within it. */
export function startLineFault(line: string): ScanFault {
  if (line.includes('\r')) return new ScanFault(CAUSES[Fault.BareCr], line.indexOf('\r'));
  const parts = /^HTTP\//i.test(line)
    ? STATUS_LINE
    : MEANT_AS_REQUEST.test(line)
      ? REQUEST_LINE
      : [];
  let at = 0;
  for (const [pattern, cause] of parts) {
    const match = new RegExp(`^${pattern}`).exec(line.slice(at));
    if (match === null) return new ScanFault(cause, at);
    at += match[0].length;
  }
  return NO_START_LINE;
}
