// JavaScript reads a string a character at a time, but V8 keeps each string's own hash. So a Map finds
// a key that was asked for before sooner than we can hash that key again.
import { interned, lengthOf } from '../support/text';

/** A table makes its cache after this many lookups without a removal, and two more for each pair. */
export const LOOKUPS_BEFORE_CACHE = 64;

/** A cache holds a few spellings for each pair of its table, and never more than this many. */
export const MAX_CACHED_KEYS = 16_384;
/** A longer key is not cached. */
export const MAX_CACHED_LENGTH = 256;
/** The cached keys together are no longer than this many characters for each key that would fit. */
export const MEAN_CACHED_LENGTH = 64;

/** Storing a key costs as much as several lookups, so at most this many misses pass between two stores. */
export const MAX_MISSES_PER_KEY = 11;

/** A full cache is replaced once it has refused this many keys for each key that it has room for. */
export const REFUSALS_PER_KEY = 8;

/** V8 hashes such a string by its number and without a seed, so a client could make them collide. */
const INTEGER = /^\d+$/;

/**
 * The answers that a table's index has given, by the key as it was spelt in the lookup. An answer is
 * the key's first position, which an append leaves true. For an absent key it is `~count`, where
 * `count` is the number of positions that the table had. The table drops its cache at a removal.
 */
export class PositionCache extends Map<string, number> {
  /** By the first position of a repeated key, the positions that `getAll` has found for it so far. */
  readonly repeats: (number[] | undefined)[] = [];
  private readonly maxKeys: number;
  private characters = 0;
  private missesUntilStore = 0;
  private stores = 0;
  private refusals = 0;

  /** @param count - The number of positions in the table. */
  constructor(count: number) {
    super();
    this.maxKeys = Math.min(64 + count * 4, MAX_CACHED_KEYS);
  }

  /**
   * Offers the index's answer for a key that the cache did not have.
   *
   * @returns `false` once the cache has been full for long, and should make way for a new one.
   */
  offer(key: string, answer: number): boolean {
    if (--this.missesUntilStore > 0) return true;
    // Keys often come in a fixed cycle, in which a fixed interval could skip one key for ever.
    this.missesUntilStore = MAX_MISSES_PER_KEY - (this.stores++ & 7);
    const { maxKeys } = this;
    const length = lengthOf(key);
    if (length > MAX_CACHED_LENGTH || INTEGER.test(key)) return true;
    if (this.size === maxKeys || this.characters + length > maxKeys * MEAN_CACHED_LENGTH) {
      return ++this.refusals < maxKeys * REFUSALS_PER_KEY;
    }
    this.set(interned(key), answer);
    this.characters += length;
    return true;
  }
}
