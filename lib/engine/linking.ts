// Twin of native/table.cc. Both engines probe here, and link here when the keys are few.
import type { CaseMode } from './case';
import { quickHash, strongHash } from './hash';
import { capacityOf, HASH, HOLE, NEXT, PREVIOUS, SLOTS_PER_ENTRY, WORDS_PER_ENTRY } from './layout';
import type { Cells } from './types';

/** The index in `words` of the slot that holds this hash, or of the free one where it belongs. */
export function probe(words: Int32Array, capacity: number, hash: number): number {
  const slots = capacity * WORDS_PER_ENTRY;
  const mask = capacity * SLOTS_PER_ENTRY - 1;
  for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
    const word = words[slots + slot];
    if (word === 0) return slots + slot;
    // Comparing the high bits rules out most other hashes without reading their entry.
    if (((word ^ hash) & ~mask) !== 0) continue;
    if (words[((word & mask) - 1) * WORDS_PER_ENTRY + HASH] === hash) return slots + slot;
  }
}

/** How many slots a probe for `hash` passed over to end at the word `slot`. */
export function distance(capacity: number, hash: number, slot: number): number {
  return (slot - capacity * WORDS_PER_ENTRY - hash) & (capacity * SLOTS_PER_ENTRY - 1);
}

/** See {@link Engine.link}. */
export function link(words: Int32Array, from: number, to: number, reach: number): boolean {
  const capacity = capacityOf(words);
  const mask = capacity * SLOTS_PER_ENTRY - 1;
  for (let position = from; position < to; position++) {
    const entry = position * WORDS_PER_ENTRY;
    if (words[entry + NEXT] === HOLE) continue;
    const hash = words[entry + HASH];
    const slot = probe(words, capacity, hash);
    if (distance(capacity, hash, slot) > reach) return false;
    if (words[slot] === 0) {
      words[slot] = (hash & ~mask) | (position + 1);
      words[entry + NEXT] = words[entry + PREVIOUS] = position;
    } else {
      const head = (words[slot] & mask) - 1;
      const tail = words[head * WORDS_PER_ENTRY + PREVIOUS];
      words[entry + NEXT] = head;
      words[entry + PREVIOUS] = tail;
      words[tail * WORDS_PER_ENTRY + NEXT] = words[head * WORDS_PER_ENTRY + PREVIOUS] = position;
    }
  }
  return true;
}

/** Writes the quick or the strong hashes of pairs `from` up to `to`, ready to be linked. */
export function writeHashes(
  words: Int32Array,
  cells: Cells,
  from: number,
  to: number,
  mode: CaseMode,
  strong: boolean,
): void {
  for (let position = from; position < to; position++) {
    const key = cells[position * 2] as string | undefined;
    words[position * WORDS_PER_ENTRY + NEXT] = key === undefined ? HOLE : 0;
    if (key === undefined) continue;
    words[position * WORDS_PER_ENTRY + HASH] = strong
      ? strongHash(key, mode)
      : quickHash(key, mode);
  }
}

/** See {@link Engine.insert}. */
export function insert(
  words: Int32Array,
  cells: Cells,
  from: number,
  to: number,
  mode: CaseMode,
): void {
  writeHashes(words, cells, from, to, mode, true);
  link(words, from, to, words.length);
}
