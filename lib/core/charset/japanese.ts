// The Japanese encodings of https://encoding.spec.whatwg.org/.
// Each function gives `undefined` if the runtime cannot supply an index that it needs.
import { asciiSuperset, type Codec, encodeEach, spell, TextBuilder, within } from './codec';
import { type Index, indexFor, inverse, jisBytes, shiftJisBytes } from './indexes';

const FIRST_KATAKANA = 0xff61;
const LAST_KATAKANA = 0xff9f;
const ESC = 0x1b;

/** The two characters that JIS X 0201 has in the places of `\` and `~`. */
function romanByte(point: number): number[] | undefined {
  return point === 0xa5 ? [0x5c] : point === 0x203e ? [0x7e] : undefined;
}

/** All three write the minus sign as the full-width hyphen-minus. */
function jisPointers(
  index: Index,
  skip?: (pointer: number) => boolean,
): (point: number) => number | undefined {
  const pointerOf = inverse(index, skip);
  return (point) => pointerOf(point === 0x2212 ? 0xff0d : point);
}

export function shiftJis(): Codec | undefined {
  const index = indexFor('jis0208');
  if (index === undefined) return undefined;
  const pointerOf = jisPointers(index, (pointer) => within(pointer, 8272, 8835));
  return asciiSuperset(
    (bytes, at, out) => {
      const [lead, trail] = [bytes[at], bytes[at + 1]];
      if (!within(lead, 0x81, 0x9f) && !within(lead, 0xe0, 0xfc)) {
        if (within(lead, 0xa1, 0xdf)) out.add(FIRST_KATAKANA + lead - 0xa1);
        else out.addFound(lead === 0x80 ? lead : 0);
        return 1;
      }
      if (!within(trail, 0x40, 0xfc) || trail === 0x7f) return out.addPair(0, trail);
      const row = lead - (lead < 0xa0 ? 0x81 : 0xc1);
      const pointer = row * 188 + trail - (trail < 0x7f ? 0x40 : 0x41);
      const userDefined = within(pointer, 8836, 10715);
      return out.addPair(userDefined ? 0xe000 + pointer - 8836 : index[pointer], trail);
    },
    (point) => {
      if (point === 0x80) return [point];
      if (within(point, FIRST_KATAKANA, LAST_KATAKANA)) return [point - FIRST_KATAKANA + 0xa1];
      return romanByte(point) ?? spell(pointerOf(point), shiftJisBytes);
    },
  );
}

export function eucJp(): Codec | undefined {
  const [jis0208, jis0212] = [indexFor('jis0208'), indexFor('jis0212')];
  if (jis0208 === undefined || jis0212 === undefined) return undefined;
  const pointerOf = jisPointers(jis0208);
  const isCell = (byte: number): boolean => within(byte, 0xa1, 0xfe);
  const readPair = (index: Index, lead: number, trail: number, out: TextBuilder): number =>
    out.addPair(
      isCell(lead) && isCell(trail) ? index[(lead - 0xa1) * 94 + trail - 0xa1] : 0,
      trail,
    );

  return asciiSuperset(
    (bytes, at, out) => {
      const [lead, trail] = [bytes[at], bytes[at + 1]];
      if (lead === 0x8e && within(trail, 0xa1, 0xdf)) {
        return out.addPair(FIRST_KATAKANA + trail - 0xa1, trail);
      }
      if (lead === 0x8f && isCell(trail)) return 1 + readPair(jis0212, trail, bytes[at + 2], out);
      if (lead === 0x8e || lead === 0x8f || isCell(lead))
        return readPair(jis0208, lead, trail, out);
      return out.addPair(0, 0);
    },
    (point) => {
      if (within(point, FIRST_KATAKANA, LAST_KATAKANA))
        return [0x8e, point - FIRST_KATAKANA + 0xa1];
      return romanByte(point) ?? spell(pointerOf(point), (pointer) => jisBytes(pointer, 0xa1));
    },
  );
}

/** The character sets of ISO-2022-JP, each as the two bytes after the ESC that selects it. */
const ASCII = 0x2842;
const ROMAN = 0x284a;
const KATAKANA = 0x2849;
const KANJI = 0x2442;
const OLD_KANJI = 0x2440;

function isShift(code: number): boolean {
  return code === 0x0e || code === 0x0f || code === ESC;
}

function decodeIso2022(index: Index, bytes: Uint8Array, out: TextBuilder): string {
  let set = ASCII;
  let justSwitched = false;
  for (let at = 0; at < bytes.length;) {
    const byte = bytes[at++];
    const selected = byte === ESC ? (bytes[at] << 8) | bytes[at + 1] : 0;
    if (selected !== 0 && [ASCII, ROMAN, KATAKANA, KANJI, OLD_KANJI].includes(selected)) {
      // Two switches in a row could hide text from a filter, so the standard marks them.
      if (justSwitched) out.fail();
      set = selected;
      justSwitched = true;
      at += 2;
      continue;
    }
    justSwitched = false;
    if (byte > 0x7f || isShift(byte)) {
      out.fail();
    } else if (set === ASCII) {
      out.add(byte);
    } else if (set === ROMAN) {
      out.add(byte === 0x5c ? 0xa5 : byte === 0x7e ? 0x203e : byte);
    } else if (set === KATAKANA) {
      out.addFound(within(byte, 0x21, 0x5f) ? FIRST_KATAKANA + byte - 0x21 : 0);
    } else if (!within(byte, 0x21, 0x7e) || bytes[at] === ESC) {
      out.fail();
    } else {
      const trail = bytes[at++];
      out.addFound(within(trail, 0x21, 0x7e) ? index[(byte - 0x21) * 94 + trail - 0x21] : 0);
    }
  }
  return out.toString();
}

/** ISO-2022-JP writes half-width katakana as full-width, and their two marks as spacing ones. */
function widen(point: number): number {
  if (!within(point, FIRST_KATAKANA, LAST_KATAKANA)) return point;
  if (point >= 0xff9e) return point - 0xff9e + 0x309b;
  return String.fromCharCode(point).normalize('NFKC').charCodeAt(0);
}

export function iso2022Jp(): Codec | undefined {
  const index = indexFor('jis0208');
  if (index === undefined) return undefined;
  const pointerOf = jisPointers(index);
  return {
    decode: (bytes, onMalformed) =>
      decodeIso2022(index, bytes, new TextBuilder(bytes, onMalformed)),
    encode(text) {
      let set = ASCII;
      const inSet = (wanted: number, bytes: number[]): number[] => {
        if (set === wanted) return bytes;
        set = wanted;
        return [ESC, wanted >> 8, wanted & 0xff, ...bytes];
      };
      const bytes = encodeEach(text, (point) => {
        if (isShift(point)) return undefined;
        if (point < 0x80) {
          return inSet(set === ROMAN && point !== 0x5c && point !== 0x7e ? ROMAN : ASCII, [point]);
        }
        const roman = romanByte(point);
        if (roman !== undefined) return inSet(ROMAN, roman);
        return spell(pointerOf(widen(point)), (pointer) => inSet(KANJI, jisBytes(pointer, 0x21)));
      });
      return bytes && Uint8Array.from(bytes.concat(inSet(ASCII, [])));
    },
  };
}
