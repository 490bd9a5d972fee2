// Twin of native/urlencoded.cc.
import { AMPERSAND, EQUALS, PERCENT, PLUS } from '../grammar';
import { Fault, WORDS_PER_PAIR } from '../layout';

const REPLACEMENT = 0xfffd;

/** Queries up to this many bytes are decoded without allocating. */
const SCRATCH_LENGTH = 8192;

interface Units {
  readonly units: Uint16Array;
  readonly bytes: Buffer;
}

function allocateUnits(length: number): Units {
  const units = new Uint16Array(length);
  return { units, bytes: Buffer.from(units.buffer) };
}

const scratchInput = Buffer.alloc(SCRATCH_LENGTH);
const scratchText = allocateUnits(SCRATCH_LENGTH);
const BIG_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 0;

const HEX = new Int8Array(256).fill(-1);
for (let digit = 0; digit < 16; digit++) {
  const code = digit.toString(16).charCodeAt(0);
  HEX[code] = HEX[digit < 10 ? code : code - 0x20] = digit;
}

/** The byte that a well-formed escape at `at` stands for; negative if none starts there. */
function escapeAt(bytes: Uint8Array, at: number, length: number): number {
  if (bytes[at] !== PERCENT || at + 2 >= length) return -1;
  return (HEX[bytes[at + 1]] << 4) | HEX[bytes[at + 2]];
}

/**
 * Completes the character that `lead` begins (https://encoding.spec.whatwg.org/#utf-8-decoder).
 * Returns its code point times 16, plus how many bytes from `start` on belong to it.
 */
function readCodePoint(lead: number, bytes: Uint8Array, start: number, length: number): number {
  if (lead < 0xc2 || lead > 0xf4) return REPLACEMENT << 4;
  let missing = lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
  let point = lead & (0x3f >> missing);
  // The second byte's range rules out overlong forms, surrogates and points past U+10FFFF.
  let low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  let high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  let at = start;
  for (; missing > 0 && at < length; missing--, low = 0x80, high = 0xbf) {
    const escaped = escapeAt(bytes, at, length);
    const byte = escaped < 0 ? bytes[at] : escaped;
    if (byte < low || byte > high) break;
    point = (point << 6) | (byte & 0x3f);
    at += escaped < 0 ? 1 : 3;
  }
  return ((missing === 0 ? point : REPLACEMENT) << 4) | (at - start);
}

/** See {@link Engine.decodeQuery}. */
export function decodeQuery(
  input: string | Uint8Array,
  out: Int32Array,
  maxFields: number,
  utf8: boolean,
): string | Fault {
  if (typeof input !== 'string') return decode(input, input.length, out, maxFields, utf8);
  // A UTF-16 unit is at most three bytes of UTF-8.
  if (input.length * 3 > SCRATCH_LENGTH)
    return decodeQuery(Buffer.from(input), out, maxFields, utf8);
  return decode(scratchInput, scratchInput.write(input), out, maxFields, utf8);
}

function decode(
  bytes: Uint8Array,
  length: number,
  out: Int32Array,
  maxFields: number,
  utf8: boolean,
): string | Fault {
  const text = length <= SCRATCH_LENGTH ? scratchText : allocateUnits(length);
  const units = text.units;
  let fields = 0;
  let written = 0;
  for (let at = 0; at < length; at++) {
    const start = written;
    let keyEnd = -1;
    while (at < length) {
      let point = bytes[at++];
      if (point > EQUALS && point < 0x80) {
        units[written++] = point;
        continue;
      }
      if (point === AMPERSAND) {
        at--;
        break;
      }
      if (point === EQUALS && keyEnd < 0) keyEnd = written;
      if (point === PLUS) point = 0x20;
      else if (point === PERCENT) {
        const escaped = escapeAt(bytes, at - 1, length);
        if (escaped >= 0) {
          point = escaped;
          at += 2;
        }
      }
      if (point >= 0x80 && utf8) {
        const read = readCodePoint(point, bytes, at, length);
        at += read & 0xf;
        point = read >> 4;
        if (point > 0xffff) {
          units[written++] = 0xd7c0 + (point >> 10);
          point = 0xdc00 | (point & 0x3ff);
        }
      }
      units[written++] = point;
    }
    if (written > start) {
      if (fields === maxFields) {
        out[0] = 0;
        return Fault.TooManyFields;
      }
      const span = 1 + fields++ * WORDS_PER_PAIR;
      out[span] = start;
      out[span + 1] = keyEnd < 0 ? written : keyEnd;
      out[span + 2] = written;
    }
    if (at < length) units[written++] = AMPERSAND;
  }
  out[0] = fields;
  if (BIG_ENDIAN) text.bytes.subarray(0, written * 2).swap16();
  return text.bytes.toString('utf16le', 0, written * 2);
}
