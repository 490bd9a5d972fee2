// The single-byte, Chinese and Korean encodings of https://encoding.spec.whatwg.org/.
// Each function gives `undefined` if the runtime cannot supply an index that it needs.
import { asciiSuperset, type Codec, spell, type TextBuilder, within } from './codec';
import {
  big5Bytes,
  eucKrBytes,
  gb18030Moves,
  gbkBytes,
  indexFor,
  inverse,
  rangeBytes,
} from './indexes';

/** The pointer of U+10000 in the gb18030 ranges. The planes above follow it in order. */
const FIRST_ASTRAL = 189_000;

export function singleByte(name: string): Codec | undefined {
  const index = indexFor(name === 'iso-8859-8-i' ? 'iso-8859-8' : name);
  if (index === undefined) return undefined;
  const pointerOf = inverse(index);
  return asciiSuperset(
    (bytes, at, out) => {
      out.addFound(index[bytes[at] - 0x80]);
      return 1;
    },
    (point) => spell(pointerOf(point), (pointer) => [0x80 + pointer]),
  );
}

/** GBK reads as gb18030 does, but writes no four-byte sequence. */
export function gb18030(isGbk: boolean): Codec | undefined {
  const [index, ranges] = [indexFor('gb18030'), indexFor('gb18030-ranges')];
  if (index === undefined || ranges === undefined) return undefined;
  const [pointerOf, rangeOf] = [inverse(index), inverse(ranges)];
  const moved = new Map(gb18030Moves().map(([pointer, old]) => [old, pointer]));

  const readFour = (bytes: Uint8Array, at: number, out: TextBuilder): number => {
    const [third, fourth] = [bytes[at + 2], bytes[at + 3]];
    if (!within(third, 0x81, 0xfe) || !within(fourth, 0x30, 0x39)) {
      out.fail();
      const left = bytes.length - at;
      return left === 2 || (left === 3 && within(third, 0x81, 0xfe)) ? left : 1;
    }
    const high = (bytes[at] - 0x81) * 10 + bytes[at + 1] - 0x30;
    const pointer = (high * 126 + third - 0x81) * 10 + fourth - 0x30;
    const astral = pointer - FIRST_ASTRAL + 0x10000;
    out.addFound(within(astral, 0x10000, 0x10ffff) ? astral : ranges[pointer]);
    return 4;
  };

  return asciiSuperset(
    (bytes, at, out) => {
      const [lead, trail] = [bytes[at], bytes[at + 1]];
      if (lead === 0x80 || lead === 0xff) {
        out.addFound(lead === 0x80 ? 0x20ac : 0);
        return 1;
      }
      if (within(trail, 0x30, 0x39)) return readFour(bytes, at, out);
      const valid = within(trail, 0x40, 0xfe) && trail !== 0x7f;
      const pointer = (lead - 0x81) * 190 + trail - (trail < 0x7f ? 0x40 : 0x41);
      return out.addPair(valid ? index[pointer] : 0, trail);
    },
    (point) => {
      if (isGbk && point === 0x20ac) return [0x80];
      const pair = spell(moved.get(point) ?? pointerOf(point), gbkBytes);
      if (pair !== undefined || isGbk) return pair;
      return spell(point > 0xffff ? point - 0x10000 + FIRST_ASTRAL : rangeOf(point), rangeBytes);
    },
  );
}

export function big5(): Codec | undefined {
  const index = indexFor('big5');
  if (index === undefined) return undefined;
  // The Hong Kong rows are read but never written, and six doubles are written by their last place.
  const byLast = [0x2550, 0x255e, 0x2561, 0x256a, 0x5341, 0x5345];
  const pointerOf = inverse(
    index,
    (pointer, point) =>
      pointer < (0xa1 - 0x81) * 157 ||
      (byLast.includes(point) && pointer !== index.lastIndexOf(point)),
  );
  const accented = new Map([
    [1133, [0xca, 0x304]],
    [1135, [0xca, 0x30c]],
    [1164, [0xea, 0x304]],
    [1166, [0xea, 0x30c]],
  ]);
  return asciiSuperset(
    (bytes, at, out) => {
      const [lead, trail] = [bytes[at], bytes[at + 1]];
      if (!within(lead, 0x81, 0xfe)) return out.addPair(0, 0);
      const valid = within(trail, 0x40, 0x7e) || within(trail, 0xa1, 0xfe);
      const pointer = (lead - 0x81) * 157 + trail - (trail < 0x7f ? 0x40 : 0x62);
      const two = valid ? accented.get(pointer) : undefined;
      if (two === undefined) return out.addPair(valid ? index[pointer] : 0, trail);
      out.add(two[0]);
      return out.addPair(two[1], trail);
    },
    (point) => spell(pointerOf(point), big5Bytes),
  );
}

export function eucKr(): Codec | undefined {
  const index = indexFor('euc-kr');
  if (index === undefined) return undefined;
  const pointerOf = inverse(index);
  return asciiSuperset(
    (bytes, at, out) => {
      const [lead, trail] = [bytes[at], bytes[at + 1]];
      if (!within(lead, 0x81, 0xfe)) return out.addPair(0, 0);
      const pointer = (lead - 0x81) * 190 + trail - 0x41;
      return out.addPair(within(trail, 0x41, 0xfe) ? index[pointer] : 0, trail);
    },
    (point) => spell(pointerOf(point), eucKrBytes),
  );
}
