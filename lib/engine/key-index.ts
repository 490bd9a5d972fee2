import { engine } from '.';
import type { CaseMode } from './case';
import {
  allocateTable,
  capacityOf,
  HASH,
  HOLE,
  NEXT,
  PREVIOUS,
  SLOTS_PER_ENTRY,
  WORDS_PER_ENTRY,
} from './layout';
import { probe } from './linking';
import type { Cells } from './types';

/**
 * One hashed table: from a hash to the positions of the pairs that have it. The engine does the
 * batch work; single lookups and removals read and write the same words here, without a call.
 *
 * Different identities can share a hash, so the caller confirms each position against its key.
 */
export class KeyIndex {
  private words: Int32Array;
  private capacity: number;
  /** Pairs from this position on were appended since the last lookup, and are not linked yet. */
  private linked: number;

  constructor(words: Int32Array, linked = 0) {
    this.words = words;
    this.capacity = capacityOf(words);
    this.linked = linked;
  }

  /** Links the pairs appended since the last call, growing first if they need room. */
  catchUp(cells: Cells, mode: CaseMode): void {
    const count = cells.length >> 1;
    if (count === this.linked) return;
    if (count > this.capacity) this.rebuild(count, false);
    engine.insert(this.words, cells, this.linked, count, mode);
    this.linked = count;
  }

  /** The first position with this hash, or -1. */
  first(hash: number): number {
    const { words, capacity } = this;
    return (words[probe(words, capacity, hash)] & (capacity * SLOTS_PER_ENTRY - 1)) - 1;
  }

  /** The next position with the same hash, or -1. */
  next(position: number): number {
    const next = this.words[position * WORDS_PER_ENTRY + NEXT];
    return next > position ? next : -1;
  }

  /** Takes a position out of its ring. */
  remove(position: number): void {
    if (position >= this.linked) return;
    const { words } = this;
    const entry = position * WORDS_PER_ENTRY;
    const next = words[entry + NEXT];
    const previous = words[entry + PREVIOUS];
    // Only a ring's first entry looks back at one that is not before it, and only it has a slot.
    if (previous >= position) {
      const slot = probe(words, this.capacity, words[entry + HASH]);
      if (next === position) this.free(slot);
      else words[slot] += next - position;
    }
    words[previous * WORDS_PER_ENTRY + NEXT] = next;
    words[next * WORDS_PER_ENTRY + PREVIOUS] = previous;
    words[entry + NEXT] = HOLE;
  }

  /** Forgets the removed positions from `count` on, so that they can be used again. */
  truncate(count: number): void {
    if (this.linked > count) this.linked = count;
  }

  /** Closes the holes as `cells` is about to. `size` pairs are left in it. */
  compact(cells: Cells, size: number): void {
    let unlinked = 0;
    for (let at = this.linked * 2; at < cells.length; at += 2) {
      if (cells[at] !== undefined) unlinked++;
    }
    this.rebuild(size, true);
    this.linked = size - unlinked;
  }

  /** An independent index of the same pairs. */
  copy(): KeyIndex {
    return new KeyIndex(this.words.slice(), this.linked);
  }

  private rebuild(room: number, compact: boolean): void {
    const words = allocateTable(room);
    engine.rebuild(this.words, words, this.linked, compact);
    this.words = words;
    this.capacity = capacityOf(words);
  }

  /** Empties a slot and shifts back those that had probed past it, so none is ever a tombstone. */
  private free(slot: number): void {
    const { words } = this;
    const slots = this.capacity * WORDS_PER_ENTRY;
    const mask = this.capacity * SLOTS_PER_ENTRY - 1;
    let gap = slot - slots;
    for (let at = (gap + 1) & mask; words[slots + at] !== 0; at = (at + 1) & mask) {
      const word = words[slots + at];
      const home = words[((word & mask) - 1) * WORDS_PER_ENTRY + HASH];
      if (((at - home) & mask) < ((at - gap) & mask)) continue;
      words[slots + gap] = word;
      gap = at;
    }
    words[slots + gap] = 0;
  }
}
