import { TOKEN } from '../../fields/tokens';

/** RTSP, SIP and ICAP frame their heads as HTTP/1 does. Tools write HTTP/2 without a minor version. */
export const VERSION = '[A-Z]+/\\d(?:\\.\\d)?';
const REQUEST_LINE = `${TOKEN} [!-~\\x80-\\xff]+ ${VERSION}`;
const STATUS_LINE = `${VERSION} \\d{3}(?: [\\t -~\\x80-\\uffff]*)?`;
const START_LINE = new RegExp(`^(?:${REQUEST_LINE}|${STATUS_LINE})$`);

/** Whether this is a request line or a status line (RFC 9112, sections 3 and 4). */
export function isStartLine(line: string): boolean {
  return START_LINE.test(line);
}

/** Whether a valid start line is a response's. No method holds a slash. */
export function isStatusLine(startLine: string): boolean {
  return /^[A-Z]+\//.test(startLine);
}
