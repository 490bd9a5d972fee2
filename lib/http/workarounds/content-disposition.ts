// Fault: once node:http knows a body's length, it decodes Content-Disposition as UTF-8, which
// corrupts every byte above 0x7F. It knows the length from `end(body)`, or from a Content-Length
// that comes earlier in the head.
// Versions: Node 20 to 26.
// Test: test/http/headers/adapters/high-bytes.test.js, "applyTo, then end(bytes)".
//
// This wraps the private `_storeHeader`, which turns the final headers into text, and hides the
// private `_contentLength` from it. Nothing public tells the length that `end(body)` has measured.
import { takesNoBody } from '../messages/destination';
import { wrapOnce } from '../../support/wrap-once';

type Pair = readonly [name: string, value: unknown];

/** The members of a node:http request or response that are used here. */
interface Outgoing {
  readonly statusCode?: number;
  _contentLength: number | null;
  getRawHeaderNames(): string[];
  getHeader(name: string): unknown;
}

/** The headers that Node is about to store: those set on the message, or those given to `writeHead`. */
function pairsToStore(message: Outgoing, given: unknown): Pair[] {
  if (Array.isArray(given)) {
    if (Array.isArray(given[0])) return given as Pair[];
    return given.flatMap((name: string, at): Pair[] => (at % 2 ? [] : [[name, given[at + 1]]]));
  }
  const names = message.getRawHeaderNames();
  if (names.length === 0) return Object.entries(given ?? {});
  return names.map((name) => [name, message.getHeader(name)]);
}

const isLength = ([name]: Pair): boolean => /^content-length$/i.test(name);
const isFraming = ([name]: Pair): boolean => /^(?:transfer-encoding|trailer)$/i.test(name);
const isAtRisk = ([name, value]: Pair): boolean =>
  /^content-disposition$/i.test(name) && /[\x80-\xff]/.test(String(value));

/** Makes node:http keep the bytes of Content-Disposition, by telling it the length afterwards. */
export function keepDispositionBytes(outgoing: object): void {
  const message = outgoing as Outgoing;
  wrapOnce(message, '_storeHeader', (storeHeader, [startLine, given]) => {
    const pairs = pairsToStore(message, given);
    if (!pairs.some(isAtRisk)) return storeHeader(startLine, given);
    const measured = message._contentLength;
    const lengths = pairs.filter(isLength);
    if (!measured && lengths.length === 0) return storeHeader(startLine, given);
    if (lengths.length === 0 && !pairs.some(isFraming) && !takesNoBody(message)) {
      // Node would have added this header itself.
      lengths.push(['Content-Length', measured]);
    }
    message._contentLength = null;
    try {
      return storeHeader(startLine, [...pairs.filter((pair) => !isLength(pair)), ...lengths]);
    } finally {
      message._contentLength ??= measured;
    }
  });
}
