/*
 * A hash table with a lower-case copy of each key, from which the addon answers a lookup in one call.
 * JavaScript reads a string a character at a time, so for a long key the call is faster. The table is
 * one ArrayBuffer:
 *
 *   3 words                the number of entries, the number of slots, the seed
 *   4 words an entry       length or -1 for a hole, next position of its key or -1, hash, offset
 *   1 word a slot          0 if free, else a key's first position + 1
 *   the keys               a byte a character, each filled up to a multiple of 16
 *
 * The table is never changed, only dropped. KeyIndex answers the lookups that it cannot.
 */
import { engine } from '.';
import { lengthOf } from '../support/text';
import { seed } from './seed';
import type { Cells, Folding } from './types';

/** In place of a position: the key is too long, not ASCII, or collides with too many others. */
export const UNKNOWN = -2;

/** A shorter key is hashed and confirmed in TypeScript in less time than the call takes. */
export const MIN_FOLDED_LENGTH = 26;
/** As `kMaxKeyLength` in native/folded_keys.h. */
export const MAX_FOLDED_LENGTH = 256;
/** Beyond this a lookup waits for memory, and a second copy of the keys only adds to that. */
export const MAX_FOLDED_KEYS = 8192;

const HEAD_WORDS = 3;
const WORDS_PER_ENTRY = 4;
const NEXT = 1;

export class FoldedKeys {
  private constructor(
    private readonly folding: Folding,
    private readonly buffer: ArrayBuffer,
    private readonly words: Int32Array,
    /** The number of positions that it has. */
    readonly count: number,
  ) {}

  /** The table of these pairs; `undefined` on the fallback, or if one of the keys would be unknown. */
  static of(cells: Cells): FoldedKeys | undefined {
    const { folding } = engine;
    const count = cells.length >> 1;
    if (folding === undefined || count > MAX_FOLDED_KEYS) return undefined;
    let keys = '';
    for (let at = 0; at < cells.length; at += 2) {
      const key = (cells[at] ?? '') as string;
      if (lengthOf(key) > MAX_FOLDED_LENGTH) return undefined;
      keys += key;
    }
    // A power of two, of which less than half are taken.
    const slots = 2 << (32 - Math.clz32(count));
    const textWords = (keys.length + count * 15 + 3) >> 2;
    const buffer = new ArrayBuffer((HEAD_WORDS + count * WORDS_PER_ENTRY + slots + textWords) * 4);
    const words = new Int32Array(buffer);
    words[0] = count;
    words[1] = slots;
    words[2] = seed()[0];
    for (let position = 0; position < count; position++) {
      const key = cells[position * 2] as string | undefined;
      words[HEAD_WORDS + position * WORDS_PER_ENTRY] = key === undefined ? -1 : lengthOf(key);
    }
    if (folding.fill(words, keys) === 0) return undefined;
    return new FoldedKeys(folding, buffer, words, count);
  }

  /** The first position of `key`, -1, or {@link UNKNOWN}. */
  first(key: string): number {
    return this.folding.find(this.buffer, key);
  }

  /** The next position with the same key, or -1. */
  next(position: number): number {
    return this.words[HEAD_WORDS + position * WORDS_PER_ENTRY + NEXT];
  }
}
