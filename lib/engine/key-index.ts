import { FoldedKeys, UNKNOWN } from './folded-keys';
import { engine } from '.';
import type { CaseMode } from './case';
import {
  allocateTable,
  capacityOf,
  HASH,
  HOLE,
  LONG_PROBE,
  NEXT,
  PREVIOUS,
  SLOTS_PER_ENTRY,
  WORDS_PER_ENTRY,
} from './layout';
import { distance, probe, writeHashes } from './linking';
import type { Cells } from './types';

const NO_WORDS = new Int32Array(0);

/**
 * One hashed table: from a hash to the positions of the pairs that have it. The engine does the
 * batch work; single lookups and removals read and write the same words here, without a call.
 *
 * Different identities can share a hash, so the caller confirms each position against its key.
 *
 * It starts on the quick hash. Once its keys look built to collide, it starts over on the strong one.
 */
export class KeyIndex {
  /** Whether it has moved to the strong hash. */
  strong = false;
  /** Whether it should, when it next catches up. */
  private strained = false;
  private words: Int32Array;
  private capacity: number;
  /** Pairs from this position on were appended since the last lookup, and are not linked yet. */
  private linked: number;
  /** The keys as they were when they were folded. It is dropped at a removal, and outdated by an append. */
  private folded: FoldedKeys | undefined;
  /** The long lookups to wait for before folding, so that a table that keeps changing never is. */
  private patience = 0;

  /** Without `words`, it makes them when it first catches up. */
  constructor(words: Int32Array = NO_WORDS, linked = 0) {
    this.words = words;
    this.capacity = capacityOf(words);
    this.linked = linked;
  }

  /** Links the pairs appended since the last call, growing first if they need room. */
  catchUp(cells: Cells, mode: CaseMode): void {
    if (cells.length >> 1 !== this.linked || this.strained) this.linkRest(cells, mode);
  }

  /** The folded keys, if they are those of `cells` as that is now. */
  foldedFor(cells: Cells): FoldedKeys | undefined {
    const { folded } = this;
    return folded !== undefined && folded.count === cells.length >> 1 ? folded : undefined;
  }

  /** The first position of a key, ignoring case, if the addon can tell. Otherwise {@link UNKNOWN}. */
  firstFolded(cells: Cells, key: string): number {
    return (this.foldedFor(cells) ?? this.fold(cells))?.first(key) ?? UNKNOWN;
  }

  private fold(cells: Cells): FoldedKeys | undefined {
    const count = cells.length >> 1;
    if (this.folded !== undefined) this.noteChange(count);
    if (this.patience > 0) return void this.patience--;
    // If they are refused, trying again costs as much as they are many.
    this.patience = count * 8;
    return (this.folded = FoldedKeys.of(cells));
  }

  private noteChange(count: number): void {
    this.folded = undefined;
    this.patience = count >> 1;
  }

  /** Notes that a lookup did far more work than chance explains. */
  strain(): void {
    this.strained = !this.strong;
  }

  /** The first position with this hash, or -1. */
  first(hash: number): number {
    const { words, capacity } = this;
    const slot = probe(words, capacity, hash);
    if (distance(capacity, hash, slot) > LONG_PROBE) this.strain();
    return (words[slot] & (capacity * SLOTS_PER_ENTRY - 1)) - 1;
  }

  /** The next position with the same hash, or -1. */
  next(position: number): number {
    const next = this.words[position * WORDS_PER_ENTRY + NEXT];
    return next > position ? next : -1;
  }

  /** Takes one of `count` positions out of its ring. */
  remove(position: number, count: number): void {
    this.noteChange(count);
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

  /** Ends a run of removals. It forgets the positions from `count` on, so that they can be used again. */
  truncate(count: number): void {
    // Removing by position makes no lookup, which is where strain is otherwise acted on.
    if (this.strained) this.harden();
    if (this.linked > count) this.linked = count;
  }

  /** Closes the holes as `cells` is about to. `size` pairs are left in it. */
  compact(cells: Cells, size: number): void {
    let unlinked = 0;
    for (let at = this.linked * 2; at < cells.length; at += 2) {
      if (cells[at] !== undefined) unlinked++;
    }
    if (this.rebuild(size, true)) this.linked = size - unlinked;
    else this.harden();
  }

  /** An independent index of the same pairs. */
  copy(): KeyIndex {
    const copy = new KeyIndex(this.words.slice(), this.linked);
    copy.strong = this.strong;
    copy.folded = this.folded;
    copy.patience = this.patience;
    return copy;
  }

  private linkRest(cells: Cells, mode: CaseMode): void {
    const count = cells.length >> 1;
    if (this.linked > 0 && this.foldedFor(cells) === undefined) this.noteChange(count);
    if ((count > this.capacity && !this.rebuild(count, false)) || this.strained) this.harden();
    if (!this.strong) {
      writeHashes(this.words, cells, this.linked, count, mode, false);
      if (!engine.link(this.words, this.linked, count, LONG_PROBE)) this.harden();
    }
    if (this.strong) engine.insert(this.words, cells, this.linked, count, mode);
    this.linked = count;
  }

  /** Unlinks everything, to be linked again by the strong hash. */
  private harden(): void {
    this.words.fill(0);
    this.linked = 0;
    this.strong = true;
    this.strained = false;
  }

  /** Moves to a table with this much room. Gives `false` if the entries crowd together there. */
  private rebuild(room: number, compact: boolean): boolean {
    const source = this.words;
    this.words = allocateTable(room);
    this.capacity = capacityOf(this.words);
    const reach = this.strong ? this.words.length : LONG_PROBE;
    return this.linked === 0 || engine.rebuild(source, this.words, this.linked, compact, reach);
  }

  /** Empties a slot and shifts back those that had probed past it, so none is ever a tombstone. */
  private free(slot: number): void {
    const { words } = this;
    const slots = this.capacity * WORDS_PER_ENTRY;
    const mask = this.capacity * SLOTS_PER_ENTRY - 1;
    let gap = slot - slots;
    for (let at = (gap + 1) & mask, steps = 0; words[slots + at] !== 0; at = (at + 1) & mask) {
      if (++steps === LONG_PROBE) this.strain();
      const word = words[slots + at];
      const home = words[((word & mask) - 1) * WORDS_PER_ENTRY + HASH];
      if (((at - home) & mask) < ((at - gap) & mask)) continue;
      words[slots + gap] = word;
      gap = at;
    }
    words[slots + gap] = 0;
  }
}

/** From this many fields on, a query is indexed while the addon has its keys in one piece. */
export const MIN_SCANNED_KEYS = 256;

/** The index of the query that the engine has just decoded, if it pays to make it now. */
export function indexOfFields(text: string, out: Int32Array): KeyIndex | undefined {
  if (out[0] < MIN_SCANNED_KEYS || engine.linkFields === undefined) return undefined;
  const words = allocateTable(out[0]);
  return engine.linkFields(words, text, out, LONG_PROBE) ? new KeyIndex(words, out[0]) : undefined;
}
