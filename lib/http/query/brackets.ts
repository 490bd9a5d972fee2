// The grammar of bracket names, which `nest` reads and `flatten` writes.
import { keptSlice } from '../../support/slices';
import { codeAt, interned, lengthOf } from '../../support/text';

const OPEN = 0x5b;
const CLOSE = 0x5d;

function isBracketed(key: string): boolean {
  return lengthOf(key) >= 2 && codeAt(key, lengthOf(key) - 1) === CLOSE;
}

/**
 * The segments of a key: `a[b][]` has `a`, `b` and `''`. A key whose brackets do not pair up, one
 * after another to its end, is one segment.
 */
export function segmentsOf(key: string): string[] {
  if (!isBracketed(key)) return [key];
  const length = lengthOf(key);
  let open = key.indexOf('[');
  let close = key.indexOf(']');
  if (open < 0 || close < open) return [key];
  const segments = [keptSlice(key, 0, open)];
  for (;;) {
    const next = key.indexOf('[', open + 1);
    if (next >= 0 && next < close) return [key];
    segments[segments.length] = keptSlice(key, open + 1, close);
    if (close === length - 1) return segments;
    if (codeAt(key, close + 1) !== OPEN) return [key];
    open = next;
    close = key.indexOf(']', open);
  }
}

/** Room for the names of many forms, in under a megabyte whatever clients send. */
const MAX_KNOWN_KEYS = 512;
const MAX_KNOWN_LENGTH = 64;
const known = new Map<string, readonly string[]>();

/**
 * As {@link segmentsOf}, but remembered. A server meets the same names again and again, and V8 has to
 * intern a new string before it can name a property.
 */
export function knownSegmentsOf(key: string): readonly string[] {
  if (lengthOf(key) > MAX_KNOWN_LENGTH || !isBracketed(key)) return segmentsOf(key);
  let segments = known.get(key);
  if (segments !== undefined) return segments;
  if (known.size === MAX_KNOWN_KEYS) known.clear();
  known.set(interned(key), (segments = segmentsOf(key).map(interned)));
  return segments;
}

/** Whether a segment is all digits, and not empty. */
export function isNumber(segment: string): boolean {
  const length = lengthOf(segment);
  for (let at = 0; at < length; at++) {
    const code = codeAt(segment, at);
    if (code < 0x30 || code > 0x39) return false;
  }
  return length > 0;
}

/** Whether these keys, which all differ, are exactly the indexes from 0, in any order. */
export function areIndexes(keys: Iterable<string>, count: number): boolean {
  for (const key of keys) {
    if (!isNumber(key) || Number(key) >= count || (key.length > 1 && key[0] === '0')) return false;
  }
  return true;
}
