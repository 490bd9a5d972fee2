// JavaScript reads a string a character at a time, but V8 keeps each string's own hash. So a Map finds
// a key that was asked for before sooner than we can hash that key again.
import { type CaseMode, EXACT } from '../engine/case';
import { seed } from '../engine/seed';
import type { Cells } from '../engine/types';
import { codeAt, interned, lengthOf } from '../support/text';

/** A cache stores 64 keys and 4 for each pair of its table, and never more than this many. */
export const MAX_CACHED_KEYS = 16_384;
/** A longer key is not cached. */
export const MAX_CACHED_LENGTH = 256;
/** An answer lists no more values than this, since each spelling of a key has its own list. */
export const MAX_CACHED_VALUES = 32;
/** Storing a key costs as much as several lookups, so at most this many misses pass between two stores. */
export const MAX_MISSES_PER_KEY = 11;

/** V8 must read a new string to hash it. From this length on, a sample of its characters is cheaper. */
export const MIN_SAMPLED_LENGTH = 32;
const MAX_OFFSETS = 4;

/** V8 hashes such a string by its number and without a seed, so a client could make them collide. */
const INTEGER = /^\d+$/;

/** What a table's index said of a key as it was spelt in a lookup, when the table had `count` cells. */
export interface Answer {
  readonly key: string;
  /** The first position, which an append leaves true; or -1. */
  readonly first: number;
  count: number;
  /** Every value, once `getAll` has asked. */
  values: unknown[] | undefined;
}

/** Answers by their key, or by a long key's sample. The table drops its cache at a removal. */
export class PositionCache extends Map<string | number, Answer> {
  /** Where keys are sampled: the places at which they were found to differ, counted from the end. */
  private readonly offsets: number[] | undefined;
  /** The answers that hold values, if any do. */
  private withValues: Answer[] | undefined = undefined;
  /** Hits less misses, of late. */
  private balance = 0;
  private storesLeft: number;
  private missesUntilStore = 0;

  constructor(cells: Cells, mode: CaseMode) {
    super();
    this.storesLeft = Math.min(64 + cells.length * 2, MAX_CACHED_KEYS);
    const isLong = (key: unknown, at: number): boolean =>
      at % 2 === 0 && lengthOf((key ?? '') as string) >= MIN_SAMPLED_LENGTH;
    // Where case counts, a Map alone is the fastest that a program could do by hand.
    this.offsets =
      mode !== EXACT && cells.filter(isLong).length > cells.length / 4 ? [] : undefined;
  }

  answerFor(key: string): Answer | undefined {
    this.balance++;
    if (this.offsets === undefined) return this.get(key);
    const answer = this.get(sampleOf(key, this.offsets));
    return answer === undefined || answer.key === key ? answer : this.get(key);
  }

  /** Offers the answer for a key that missed. Returns `false` if the cache is full and mostly misses. */
  offer(key: string, first: number, count: number): boolean {
    this.balance = Math.min(this.balance, MAX_CACHED_KEYS) - 2;
    if (this.storesLeft === 0) return this.balance > 0;
    if (--this.missesUntilStore > 0) return true;
    // Keys often come in a fixed cycle, in which a fixed interval could skip one key for ever.
    this.missesUntilStore = MAX_MISSES_PER_KEY - (this.storesLeft-- & 7);
    if (lengthOf(key) <= MAX_CACHED_LENGTH && !INTEGER.test(key)) {
      const own = interned(key);
      this.set(this.placeFor(own), { key: own, first, count, values: undefined });
    }
    return true;
  }

  /** Keeps a copy of the values that `getAll` found in `count` cells, unless they are many. */
  offerValues(answer: Answer, values: unknown[], count: number): void {
    if (values.length > MAX_CACHED_VALUES) return;
    if (answer.values === undefined) (this.withValues ??= []).push(answer);
    answer.values = values.slice();
    answer.count = count;
  }

  /** Lets go of every value, since one has been overwritten. */
  dropValues(): void {
    if (this.withValues === undefined) return;
    for (const answer of this.withValues) answer.values = undefined;
    this.withValues = undefined;
  }

  /** The key's sample, unless another key has that and the samples can get no longer. */
  private placeFor(key: string): string | number {
    const { offsets } = this;
    if (offsets === undefined) return key;
    const other = this.get(sampleOf(key, offsets))?.key ?? key;
    if (other !== key) {
      if (offsets.length === MAX_OFFSETS) return key;
      let offset = 1;
      while (key.at(-offset) === other.at(-offset)) offset++;
      offsets.push(offset);
      this.clear();
    }
    return sampleOf(key, offsets);
  }
}

function sampleOf(key: string, offsets: readonly number[]): number {
  const length = lengthOf(key);
  let sample = seed()[0] ^ length;
  for (let at = 0; at < offsets.length; at++) {
    if (offsets[at] <= length) sample = Math.imul(sample, 131) ^ codeAt(key, length - offsets[at]);
  }
  // V8 keeps an integer of 31 bits without an object.
  return sample & 0x3fffffff;
}
