// Twin of native/multipart.cc.
import { CR, EQUALS, LF, PERCENT } from '../grammar';
import { AFTER_NAME, BEFORE_NAME, WORDS_PER_MARKER } from '../layout';

const QUOTE = 0x22;

function hasAt(bytes: Buffer, at: number, text: string): boolean {
  if (bytes.length - at < text.length) return false;
  for (let i = 0; i < text.length; i++) if (bytes[at + i] !== text.charCodeAt(i)) return false;
  return true;
}

/** The start of the first marker after a line end that stands at `from` or later; or -1. */
function findMarker(bytes: Buffer, from: number, marker: Buffer): number {
  let at = bytes.indexOf(marker, from + 1);
  // No line starts within a marker, so the search goes on after one that is in mid-line.
  while (at >= 0 && bytes[at - 1] !== LF && bytes[at - 1] !== CR) {
    at = bytes.indexOf(marker, at + marker.length);
  }
  return at;
}

function plainNameEnd(bytes: Buffer, start: number): number {
  let at = start + BEFORE_NAME.length;
  if (!hasAt(bytes, start, BEFORE_NAME) || bytes[at] === EQUALS) return 0;
  while (at < bytes.length && bytes[at] >= 0x20 && bytes[at] !== QUOTE && bytes[at] !== PERCENT)
    at++;
  return hasAt(bytes, at, AFTER_NAME) ? at : 0;
}

function hasHighByte(bytes: Buffer, start: number, end: number): number {
  let seen = 0;
  for (let at = start; at < end; at++) seen |= bytes[at];
  return seen >> 7;
}

/** See {@link Engine.scanParts}. */
export function scanParts(
  bytes: Buffer,
  out: Int32Array,
  marker: Buffer,
  from: number,
  lineStart: boolean,
): number {
  const first = lineStart && marker.equals(bytes.subarray(from, from + marker.length));
  let field = -1;
  let word = 0;
  let at = first ? from : findMarker(bytes, from, marker);
  for (; at >= 0 && word + WORDS_PER_MARKER <= out.length; word += WORDS_PER_MARKER) {
    if (field >= 0) out[word - 1] = hasHighByte(bytes, field, at);
    const end = at + marker.length;
    const nameEnd = plainNameEnd(bytes, end);
    out[word] = at;
    out[word + 1] = nameEnd;
    out[word + 2] = 0;
    field = nameEnd === 0 ? -1 : end + BEFORE_NAME.length;
    at = findMarker(bytes, end, marker);
  }
  return word / WORDS_PER_MARKER;
}
