import { engine } from '.';
import { lengthOf } from '../support/text';
import { type CaseMode, EXACT, sameKey } from './case';
import { FoldedKeys, MIN_FOLDED_LENGTH, UNKNOWN } from './folded-keys';
import { quickHash, strongHash } from './hash';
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

/** More keys than this with one hash did not come by chance. */
const MAX_COLLISIONS = 8;

/**
 * A hash table from a key to the positions of its pairs. The engine does the batch work; single
 * lookups and removals read and write the same words here, without a call.
 *
 * It starts on the quick hash. Once its keys look built to collide, it starts over on the strong one.
 */
export class KeyIndex {
  /** Whether it has moved to the strong hash. */
  strong = false;
  /** Whether it should move to the strong hash before the next lookup. */
  private flooded = false;
  /** They are made at the first lookup. */
  private words: Int32Array = NO_WORDS;
  private capacity = 0;
  /** Pairs from this position on were appended since the last lookup, and are not linked yet. */
  private linked = 0;
  /** Whether a copy of this index may be reading `words` too. */
  private shared = false;
  /** The keys as they were when they were folded. It is dropped at a removal, and outdated by an append. */
  private folded: FoldedKeys | undefined = undefined;
  /** The long lookups to wait for before folding, so that a table that keeps changing never is. */
  private lookupsUntilFold = 0;

  constructor(private readonly mode: CaseMode) {}

  /** The first position of `key` among `cells`, or -1. `hash` is its quick hash, if that is known. */
  find(cells: Cells, key: string, hash: number | undefined): number {
    if (this.mode !== EXACT && lengthOf(key) >= MIN_FOLDED_LENGTH) {
      const position = (this.foldedFor(cells) ?? this.fold(cells))?.first(key) ?? UNKNOWN;
      if (position !== UNKNOWN) return position;
    }
    if (cells.length >> 1 !== this.linked || this.flooded) this.linkRest(cells);
    hash = this.strong ? strongHash(key, this.mode) : (hash ?? quickHash(key, this.mode));
    const { words, capacity } = this;
    const slot = probe(words, capacity, hash);
    if (distance(capacity, hash, slot) > LONG_PROBE) this.suspectFlooding();
    return this.confirm(cells, key, (words[slot] & (capacity * SLOTS_PER_ENTRY - 1)) - 1);
  }

  /** The position of the next pair that has the key of the pair at `position`, or -1. */
  findNext(cells: Cells, position: number): number {
    if (cells.length >> 1 !== this.linked || this.flooded) {
      const folded = this.foldedFor(cells);
      if (folded !== undefined) return folded.next(position);
      this.linkRest(cells);
    }
    const next = this.next(position);
    return next < 0 ? -1 : this.confirm(cells, cells[position * 2] as string, next);
  }

  /** The folded keys, if they are those of `cells` as that is now. */
  foldedFor(cells: Cells): FoldedKeys | undefined {
    const { folded } = this;
    return folded !== undefined && folded.count === cells.length >> 1 ? folded : undefined;
  }

  /** Takes one of `count` positions out of its ring. */
  remove(position: number, count: number): void {
    this.dropFolded(count);
    if (position >= this.linked) return;
    if (this.shared) this.useWords(this.words.slice());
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
    // Removing by position makes no lookup, which is where flooding is otherwise acted on.
    if (this.flooded) this.switchToStrongHash();
    if (this.linked > count) this.linked = count;
  }

  /** Closes the holes as `cells` is about to. `size` pairs are left in it. */
  compact(cells: Cells, size: number): void {
    let unlinked = 0;
    for (let at = this.linked * 2; at < cells.length; at += 2) {
      if (cells[at] !== undefined) unlinked++;
    }
    if (this.rebuild(size, true)) this.linked = size - unlinked;
    else this.switchToStrongHash();
  }

  /** An index of the same pairs. The two share their words until either changes. */
  copy(): KeyIndex {
    const copy = new KeyIndex(this.mode);
    copy.useWords(this.words);
    copy.linked = this.linked;
    copy.strong = this.strong;
    copy.folded = this.folded;
    copy.lookupsUntilFold = this.lookupsUntilFold;
    copy.shared = this.shared = true;
    return copy;
  }

  /** The next position with the same hash, or -1. */
  private next(position: number): number {
    const next = this.words[position * WORDS_PER_ENTRY + NEXT];
    return next > position ? next : -1;
  }

  /** Skips the positions, from this one on, whose key only has the same hash as `key`. */
  private confirm(cells: Cells, key: string, position: number): number {
    for (let collisions = 0; position >= 0; position = this.next(position)) {
      if (sameKey(cells[position * 2] as string, key, this.mode)) break;
      if (++collisions === MAX_COLLISIONS) this.suspectFlooding();
    }
    return position;
  }

  private fold(cells: Cells): FoldedKeys | undefined {
    const count = cells.length >> 1;
    if (this.folded !== undefined) this.dropFolded(count);
    if (this.lookupsUntilFold > 0) return void this.lookupsUntilFold--;
    // The addon may refuse the keys, and each further try would read all of them again.
    this.lookupsUntilFold = count * 8;
    return (this.folded = FoldedKeys.of(cells));
  }

  private dropFolded(count: number): void {
    this.folded = undefined;
    this.lookupsUntilFold = count >> 1;
  }

  /** Links the pairs appended since the last lookup, growing first if they need room. */
  private linkRest(cells: Cells): void {
    const count = cells.length >> 1;
    if (this.linked > 0 && this.foldedFor(cells) === undefined) this.dropFolded(count);
    if ((count > this.capacity && !this.rebuild(count, false)) || this.flooded) {
      this.switchToStrongHash();
    }
    if (this.shared) this.useWords(this.words.slice());
    if (!this.strong) {
      writeHashes(this.words, cells, this.linked, count, this.mode, false);
      if (!engine.link(this.words, this.linked, count, LONG_PROBE)) this.switchToStrongHash();
    }
    if (this.strong) engine.insert(this.words, cells, this.linked, count, this.mode);
    this.linked = count;
  }

  /** Notes that a lookup did far more work than chance explains. */
  private suspectFlooding(): void {
    this.flooded = !this.strong;
  }

  /** Unlinks everything, to be linked again by the strong hash. */
  private switchToStrongHash(): void {
    this.useWords(new Int32Array(this.words.length));
    this.linked = 0;
    this.strong = true;
    this.flooded = false;
  }

  private useWords(words: Int32Array): void {
    this.words = words;
    this.capacity = capacityOf(words);
    this.shared = false;
  }

  /** Moves to a table with this much room. Gives `false` if the entries crowd together there. */
  private rebuild(room: number, compact: boolean): boolean {
    const source = this.words;
    this.useWords(allocateTable(room));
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
      if (++steps === LONG_PROBE) this.suspectFlooding();
      const word = words[slots + at];
      const home = words[((word & mask) - 1) * WORDS_PER_ENTRY + HASH];
      if (((at - home) & mask) < ((at - gap) & mask)) continue;
      words[slots + gap] = word;
      gap = at;
    }
    words[slots + gap] = 0;
  }
}
