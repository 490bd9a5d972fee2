/*
 * The words that C++ and TypeScript both read. docs/architecture.md draws them.
 *
 * A table of capacity C, a power of two, is one Int32Array:
 *
 *   C entries of 3 words   hash, next, previous; entry i belongs to the i-th pair
 *   2C slots of 1 word     0 if free, else the hash's high bits | (first entry + 1)
 *
 * Slots are probed linearly. Entries of one hash form a ring in insertion order, so the first
 * entry's `previous` is the last.
 */

/** The addon reports the layout it was built for; any other is refused. */
export const LAYOUT_VERSION = 6;

export const WORDS_PER_ENTRY = 3;
export const HASH = 0;
export const NEXT = 1;
export const PREVIOUS = 2;

/** In `next`: the entry was removed. */
export const HOLE = -1;

/** At most half the slots are ever taken, which keeps probes short. */
export const SLOTS_PER_ENTRY = 2;

/** Chance never makes a run of taken slots this long: the odds are about one in 10^11 a key. */
export const LONG_PROBE = 128;

/** A header's offsets in the scanned text: start and end of the name, then of the value. */
export const WORDS_PER_HEADER = 4;

/** A query field's offsets in the decoded text: its start, its key's end, and its end. */
export const WORDS_PER_PAIR = 3;

/**
 * A multipart marker: where it starts; where the name ends if a plain field's head follows, or else
 * 0; and, once another marker has been found, whether that field has a byte above 0x7F.
 */
export const WORDS_PER_MARKER = 3;

/** What stands around the name in a plain field's head. */
export const BEFORE_NAME = '\r\nContent-Disposition: form-data; name="';
export const AFTER_NAME = '"\r\n\r\n';

/** Why a scan stopped. */
export const Fault = {
  TooManyFields: 1,
  BareCr: 2,
  LeadingSpace: 3,
  SpaceBeforeColon: 4,
  MissingColon: 5,
  BadName: 6,
  BadValue: 7,
  TextAfterEnd: 8,
} as const;
export type Fault = (typeof Fault)[keyof typeof Fault];

/** A zeroed table with room for at least `count` entries. */
export function allocateTable(count: number): Int32Array {
  const capacity = 1 << (32 - Math.clz32(Math.max(count, 2) - 1));
  return new Int32Array(capacity * (WORDS_PER_ENTRY + SLOTS_PER_ENTRY));
}

/** How many entries a table has room for. */
export function capacityOf(words: Int32Array): number {
  return (words.length / (WORDS_PER_ENTRY + SLOTS_PER_ENTRY)) | 0;
}
