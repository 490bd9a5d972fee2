// The indexes of the WHATWG Encoding standard: https://encoding.spec.whatwg.org/#indexes.
//
// Shipping them would cost every user 150 KB, and the runtime has nearly all of them. So each is
// read out of `TextDecoder` on first use and corrected where Node's ICU tables are known to differ.
// A checksum of the standard's index then decides whether the result may be used at all.
import { BIG5_EXTENSIONS } from './big5';

/** The code point of each pointer, or 0 where there is none. */
export type Index = Uint32Array;

/** The checksum of each index as the standard has it. */
const CHECKSUMS = `
ibm866=b6127f9d iso-8859-2=cce0d88e iso-8859-3=27314d43 iso-8859-4=dc9a39a1
iso-8859-5=729a02e1 iso-8859-6=e1af881e iso-8859-7=4e037038 iso-8859-8=a27def06
iso-8859-10=cc84c1ae iso-8859-13=b5c3c3cc iso-8859-14=9b7c78e4 iso-8859-15=f9979ba7
iso-8859-16=c5ddb6cb koi8-r=65636b29 koi8-u=5ad963c7 macintosh=d25a3108
windows-874=66c5fa29 windows-1250=c1cdbb25 windows-1251=5f973fdd windows-1252=3c3a672f
windows-1253=75ffb070 windows-1254=0a898787 windows-1255=403b4397 windows-1256=c50737a0
windows-1257=8e99b760 windows-1258=338e41f6 x-mac-cyrillic=bc757b62 x-user-defined=74a22845
gb18030=375a6c11 gb18030-ranges=7ff7b4dc big5=cc40fc39 euc-kr=1b98646a
jis0208=e943d4b1 jis0212=27648ca5`;

/** FNV-1a over whole code points. It guards against accidents; no client has a say in an index. */
function checksum(index: Index): string {
  let hash = 0x811c9dc5;
  for (const point of index) hash = Math.imul(hash ^ point, 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, '0');
}

/** What the runtime decodes each pointer's bytes to; all 0 if it lacks the encoding. */
function probe(encoding: string, size: number, bytesAt: (pointer: number) => number[]): Index {
  const index = new Uint32Array(size);
  const bytes: number[] = [];
  // One call for all is many times faster than a call each. No multi-byte sequence holds an LF.
  for (let pointer = 0; pointer < size; pointer++) bytes.push(...bytesAt(pointer), 0x0a);
  let text: string;
  try {
    text = new TextDecoder(encoding, { ignoreBOM: true }).decode(Uint8Array.from(bytes));
  } catch {
    return index;
  }
  text.split('\n', size).forEach((found, pointer) => {
    if (found.length === 1 && found !== '\ufffd') index[pointer] = found.charCodeAt(0);
  });
  return index;
}

/** Puts the characters of `text` at `pointer` and on. */
function put(index: Index, pointer: number, text: string): void {
  for (let at = 0; at < text.length; at++) index[pointer + at] = text.charCodeAt(at);
}

/** A pointer as a lead byte from 0x81 and a trail from 0x40, which skips `gap` values after 0x7E. */
function pairAt(pointer: number, width: number, gap: number): number[] {
  const trail = pointer % width;
  return [0x81 + Math.floor(pointer / width), trail + (trail < 0x3f ? 0x40 : 0x40 + gap)];
}

/** The bytes of a pointer into the index gb18030. */
export const gbkBytes = (pointer: number): number[] => pairAt(pointer, 190, 1);

/** The bytes of a pointer into the index big5. */
export const big5Bytes = (pointer: number): number[] => pairAt(pointer, 157, 0x22);

/** The Shift_JIS bytes of a pointer into the index jis0208. */
export function shiftJisBytes(pointer: number): number[] {
  const [lead, trail] = pairAt(pointer, 188, 1);
  return [lead < 0xa0 ? lead : lead + 0x40, trail];
}

/** The bytes of a pointer into the index euc-kr. */
export function eucKrBytes(pointer: number): number[] {
  return [0x81 + Math.floor(pointer / 190), 0x41 + (pointer % 190)];
}

/** The row and cell of a pointer into a JIS index, each counted from `first`. */
export function jisBytes(pointer: number, first: number): number[] {
  return [first + Math.floor(pointer / 94), first + (pointer % 94)];
}

/** The bytes of a pointer into the gb18030 ranges. */
export function rangeBytes(pointer: number): number[] {
  const digit = (unit: number, base: number): number => Math.floor(pointer / unit) % base;
  return [
    0x81 + digit(12600, 126),
    0x30 + digit(1260, 10),
    0x81 + digit(10, 126),
    0x30 + digit(1, 10),
  ];
}

/** The characters that GB18030-2022 moved out of the private-use area: pointer, old, new. */
export function gb18030Moves(): [pointer: number, old: number, point: number][] {
  const pointers = [
    7182, 7183, 7184, 7185, 7186, 7187, 7188, 7201, 7202, 7208, 23775, 23783, 23788, 23789, 23795,
    23812, 23829, 23845,
  ];
  const old =
    '\ue78d\ue78e\ue78f\ue790\ue791\ue792\ue793\ue794\ue795\ue796\ue81e\ue826\ue82b\ue82c\ue832\ue843\ue854\ue864';
  const moved =
    '\ufe10\ufe12\ufe11\ufe13\ufe14\ufe15\ufe16\ufe17\ufe18\ufe19\u9fb4\u9fb5\u9fb6\u9fb7\u9fb8\u9fb9\u9fba\u9fbb';
  return pointers.map((pointer, at) => [pointer, old.charCodeAt(at), moved.charCodeAt(at)]);
}

function gb18030(): Index {
  const index = probe('gb18030', 126 * 190, gbkBytes);
  for (const [pointer, , point] of gb18030Moves()) index[pointer] = point;
  put(index, 6555, '\u3000');
  return index;
}

/** The four-byte sequences of the Basic Multilingual Plane, spelt out. */
function gb18030Ranges(): Index {
  const index = probe('gb18030', 39420, rangeBytes);
  // Some ICU versions give the moved characters' old places to these; the standard does not.
  put(index, 19057, '\u9fb4\u9fb5\u9fb6\u9fb7\u9fb8\u9fb9\u9fba\u9fbb');
  put(index, 39076, '\ufe10\ufe11\ufe12\ufe13\ufe14\ufe15\ufe16\ufe17\ufe18\ufe19');
  put(index, 39417, '\ufffd');
  return index;
}

function big5(): Index {
  const index = probe('big5', 126 * 157, big5Bytes).fill(0, 0, BIG5_EXTENSIONS[0][0]);
  for (const [first, lines] of BIG5_EXTENSIONS) {
    (lines.match(/\S{3}/g) ?? []).forEach((digits, at) => {
      index[first + at] = Buffer.from(`A${digits}`, 'base64').readUIntBE(0, 3);
    });
  }
  // The control pictures.
  for (let at = 0; at < 32; at++) index[5432 + at] = 0x2400 + at;
  put(index, 5464, '\u2421');
  return index;
}

/** Node knows KS X 1001 only. The standard adds every other syllable, in order, around it. */
function eucKr(): Index {
  const inKsx = ([lead, trail]: number[]): boolean => lead > 0xa0 && trail > 0xa0;
  const index = probe('euc-kr', 126 * 190, (at) => (inKsx(eucKrBytes(at)) ? eucKrBytes(at) : []));
  const known = new Set(index);
  for (let pointer = 0, syllable = 0xac00; pointer < index.length; pointer++) {
    const bytes = eucKrBytes(pointer);
    if (index[pointer] >= 0xe000 && index[pointer] < 0xf900) index[pointer] = 0;
    if (inKsx(bytes) || /[[-`{-\x80]/.test(String.fromCharCode(bytes[1]))) continue;
    while (known.has(syllable)) syllable++;
    if (syllable <= 0xd7a3) index[pointer] = syllable++;
  }
  put(index, 6435, '€®');
  return index;
}

function singleByte(name: string): Index {
  const latin1 = Uint32Array.from({ length: 128 }, (_, at) => 0x80 + at);
  if (name === 'x-user-defined') return latin1.map((point) => point + 0xf700);
  // Spelt out in full, so that even a runtime without ICU has the commonest legacy encoding.
  if (name === 'windows-1252') {
    put(latin1, 0, '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ');
    return latin1;
  }
  if (name === 'iso-8859-16') {
    put(latin1, 0x21, 'ĄąŁ€„Š§š©Ș«Ź\xadźŻ°±ČłŽ”¶·žčș»ŒœŸżÀÁÂĂÄĆÆÇÈÉÊËÌÍÎÏ');
    put(latin1, 0x50, 'ĐŃÒÓÔŐÖŚŰÙÚÛÜĘȚßàáâăäćæçèéêëìíîïđńòóôőöśűùúûüęțÿ');
    return latin1;
  }
  const index = probe(name, 128, (pointer) => [0x80 + pointer]);
  if (name === 'windows-874') index.fill(0, 0x5b, 0x5f).fill(0, 0x7c);
  if (name === 'windows-1253') index[0x2a] = 0;
  if (name === 'windows-1255') index[0x4a] = 0x05ba;
  if (name === 'koi8-u') [index[0x2e], index[0x3e]] = [0x045e, 0x040e];
  return index;
}

function build(name: string): Index {
  switch (name) {
    case 'gb18030':
      return gb18030();
    case 'gb18030-ranges':
      return gb18030Ranges();
    case 'big5':
      return big5();
    case 'euc-kr':
      return eucKr();
    case 'jis0208':
      // Shift_JIS alone reaches the last rows. Its user-defined rows are no part of the index.
      return probe('shift_jis', 60 * 188, shiftJisBytes).fill(0, 8836, 10716);
    case 'jis0212':
      return probe('euc-jp', 77 * 94, (pointer) => [0x8f, ...jisBytes(pointer, 0xa1)]);
    default:
      return singleByte(name);
  }
}

const indexes = new Map<string, Index | undefined>();

/** The standard's index of this name; `undefined` if the runtime cannot supply it exactly. */
export function indexFor(name: string): Index | undefined {
  if (!indexes.has(name)) {
    const index = build(name);
    indexes.set(name, CHECKSUMS.includes(`${name}=${checksum(index)}`) ? index : undefined);
  }
  return indexes.get(name);
}

/**
 * A lookup from a code point to its first pointer, built when first used.
 *
 * @param skip - Picks the pointers that an encoder must not use.
 */
export function inverse(
  index: Index,
  skip?: (pointer: number, point: number) => boolean,
): (point: number) => number | undefined {
  let pointers: Map<number, number> | undefined;
  return (wanted) => {
    if (pointers === undefined) {
      pointers = new Map();
      for (let pointer = index.length - 1; pointer >= 0; pointer--) {
        const point = index[pointer];
        if (point !== 0 && !skip?.(pointer, point)) pointers.set(point, pointer);
      }
    }
    return pointers.get(wanted);
  };
}
