import { INSPECT, type InspectArguments } from '../../../core/inspect';
import { mirrorOf } from '../../../core/mirror';
import { checkReceivers } from '../../../core/grouped/receiver';
import { typeName } from '../../../support/describe';
import { ValueError } from '../errors';
import { collect } from './checks';
import { JoinedListStore, JoinedStore } from './joined-store';
import { List } from './list';
import { inspectListing, listing } from './listing';
import { Sequence, storeOf } from './sequence';
import { ArrayStore, type ListStore, type Store } from './store';

const MIRROR = 'A sequence is not a plain array: use Array.from(sequence)';

/** An array, a typed array, a string, or one of this package's sequences. */
export type SequenceLike<T> = (ArrayLike<T> & Iterable<T>) | Sequence<T>;

function readable<T>(part: unknown, index: number): Store<T> {
  // A string is split as `for...of` splits it, so that no index falls inside a character.
  const store = storeOf(typeof part === 'string' ? Array.from(part) : part);
  if (store !== undefined) return store as Store<T>;
  if (ArrayBuffer.isView(part) && 'length' in part) return new ArrayStore(part as unknown as T[]);
  throw new TypeError(`CombinedSequence: item ${index} must be a sequence, not ${typeName(part)}`);
}

/**
 * A read-only view of several sequences, one after another. It copies no item, and follows their
 * changes. Finding an index takes one step for each sequence before it.
 *
 * @example
 * ```js
 * new CombinedSequence([[1, 2], [3]]).at(2); // 3
 * ```
 */
export class CombinedSequence<T = unknown> extends Sequence<T> {
  static {
    checkReceivers(this.prototype, (value) => #parts in value);
  }

  /** @internal */
  private readonly [MIRROR] = mirrorOf(this);

  readonly #parts: SequenceLike<T>[];

  constructor(sequences: Iterable<SequenceLike<T>> = []) {
    const parts = collect('CombinedSequence', sequences);
    super(new JoinedStore<T>(parts.map(readable<T>)));
    this.#parts = parts;
  }

  /** An array for each sequence, in the form that the constructor takes back. */
  toJSON(): T[][] {
    return this.#parts.map((part) => [...part]);
  }

  /** For people, not for parsing: `<CombinedSequence([[1, 2], [3]])>`. */
  override toString(): string {
    return listing(this, this.#parts);
  }

  /** @internal */
  [INSPECT](...args: InspectArguments): string {
    return inspectListing(this, this.#parts, args);
  }
}

/**
 * A view of several lists, one after another, whose changes are made in those lists. New items go
 * to the last one; `sort` and `reverse` move items between them and keep their sizes.
 *
 * @example
 * ```js
 * const [a, b] = [[1, 2], [3]];
 * new CombinedList([a, b]).reverse(); // a is [3, 2] and b is [1]
 * ```
 */
export class CombinedList<T = unknown> extends List<T> {
  static {
    checkReceivers(this.prototype, (value) => #parts in value);
  }

  readonly #parts: (T[] | List<T>)[];

  /** Throws a {@link ValueError} if a list is there twice, as sorting would then lose items. */
  constructor(lists: Iterable<T[] | List<T>> = []) {
    const parts = collect('CombinedList', lists).flatMap((part, index) => {
      if (part instanceof CombinedList) return (part as CombinedList<T>).#parts;
      if (Array.isArray(part) || part instanceof List) return [part];
      throw new TypeError(`CombinedList: item ${index} must be a list, not ${typeName(part)}`);
    });
    if (new Set(parts).size < parts.length) {
      throw new ValueError('CombinedList: the same list is given twice');
    }
    super(new JoinedListStore(parts.map((part) => storeOf(part) as ListStore<T>)));
    this.#parts = parts;
  }

  /** An array for each list, in the form that the constructor takes back. */
  toJSON(): T[][] {
    return this.#parts.map((part) => [...part]);
  }

  /** For people, not for parsing: `<CombinedList([[1, 2], [3]])>`. */
  override toString(): string {
    return listing(this, this.#parts);
  }

  /** @internal */
  [INSPECT](...args: InspectArguments): string {
    return inspectListing(this, this.#parts, args);
  }
}
