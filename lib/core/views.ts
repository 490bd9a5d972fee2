import { identityOf } from '../engine/case';
import { typeName } from '../support/describe';
import { sameValue } from './equality';
import { notAContainer } from './errors';
import { INSPECT, type InspectArguments, inspectItems, literal, literalPairs } from './inspect';
import { type Key, textOf } from './istr';
import { ITEMS, iterate, iterateBackwards, KEYS, VALUES } from './iterator';
import { mirrorOf } from './mirror';
import { isIterable } from './pairs';
import type { Table } from './table';

const MIRROR = 'A view is not a plain array: use Array.from(view)';

/** A live view of a dictionary's values, repeats included. It can be iterated any number of times. */
export interface ValuesView<T> extends Iterable<T> {
  /** The number of pairs in the dictionary. */
  readonly size: number;
  /** Whether the view holds `item`. */
  has(item: unknown): boolean;
  [Symbol.iterator](): IterableIterator<T>;
  /**
   * An iterator from the last pair to the first, which throws once the dictionary has changed. Every
   * view that this package makes has it; a view that you write yourself may leave it out.
   */
  reversed?(): IterableIterator<T>;
}

/**
 * A live view with set operations, which compare keys in the dictionary's case mode. Each result is
 * a new `Set` that holds an item once, as first spelt, the dictionary's own items first.
 */
export interface SetView<T, Given> extends ValuesView<T> {
  /** The items in either. */
  union(other: Iterable<Given> & object): Set<T>;
  /** The items in both. */
  intersection(other: Iterable<Given> & object): Set<T>;
  /** The items of this view that `other` lacks. */
  difference(other: Iterable<Given> & object): Set<T>;
  /** The items in exactly one of the two. */
  symmetricDifference(other: Iterable<Given> & object): Set<T>;
  /** Whether no item is in both. */
  isDisjointFrom(other: Iterable<Given> & object): boolean;
  /** Whether `other` has every item of this view. */
  isSubsetOf(other: Iterable<Given> & object): boolean;
  /** Whether this view has every item of `other`. */
  isSupersetOf(other: Iterable<Given> & object): boolean;
  /** Whether `other` is an iterable of the same items, in any order and however often. */
  equals(other: unknown): boolean;
  /** The items, under the name by which the methods of a built-in `Set` ask for them. */
  keys(): IterableIterator<T>;
}

/** A live view of a dictionary's keys, repeats included. */
export type KeysView = SetView<string, Key>;

/** A live view of a dictionary's `[key, value]` pairs. */
export type ItemsView<V> = SetView<[string, V], readonly [Key, V]>;

abstract class View<T, V> implements ValuesView<T> {
  /** @internal */
  private readonly [MIRROR] = mirrorOf(this);

  readonly #source: () => Table<V>;

  constructor(source: () => Table<V>) {
    this.#source = source;
  }

  protected get table(): Table<V> {
    if (!(#source in this)) throw notAContainer();
    return this.#source();
  }

  get size(): number {
    return this.table.size;
  }

  abstract has(item: unknown): boolean;
  abstract [Symbol.iterator](): IterableIterator<T>;
  abstract reversed(): IterableIterator<T>;

  toString(): string {
    return `<${this.constructor.name}(${Array.from(this, literal).join(', ')})>`;
  }

  toJSON(): T[] {
    return [...this];
  }

  [INSPECT](...args: InspectArguments): string {
    const { name } = this.constructor;
    return inspectItems(this, name, this.size, this, (item, show) => show(item), args);
  }
}

/** Distinct `(identity, value)` pairs. Only values that are objects need comparing one by one. */
class PairSet {
  readonly #byIdentity = new Map<string, { primitives: Set<unknown>; objects: unknown[] }>();

  has(identity: string, value: unknown): boolean {
    const known = this.#byIdentity.get(identity);
    if (known === undefined) return false;
    return known.primitives.has(value) || known.objects.some((held) => sameValue(held, value));
  }

  /** Adds the pair, and says whether it was new. */
  add(identity: string, value: unknown): boolean {
    if (this.has(identity, value)) return false;
    const known = this.#byIdentity.get(identity) ?? { primitives: new Set(), objects: [] };
    this.#byIdentity.set(identity, known);
    if (typeof value === 'object' && value !== null) known.objects.push(value);
    else known.primitives.add(value);
    return true;
  }
}

/** One operand of a set operation: its distinct items, each with the identity and value to compare. */
interface Operand<T> {
  readonly members: PairSet;
  readonly items: { item: T; identity: string; value: unknown }[];
  /** Whether the iterable also gave an item of a type that the view cannot hold. */
  hasInvalidItem?: true;
}

function select<T>(operand: Operand<T>, against: Operand<T>, shared: boolean): T[] {
  return operand.items
    .filter(({ identity, value }) => against.members.has(identity, value) === shared)
    .map(({ item }) => item);
}

function isSubset<T>(operand: Operand<T>, other: Operand<T>): boolean {
  return !operand.hasInvalidItem && select(operand, other, false).length === 0;
}

abstract class SetLikeView<T, Given, V> extends View<T, V> implements SetView<T, Given> {
  /** An item as this view would hold it, with its key and value; `undefined` if it could not. */
  protected abstract read(item: unknown): [item: T, key: string, value?: unknown] | undefined;

  union(other: Iterable<Given> & object): Set<T> {
    const [mine, theirs] = this.operands('union', other, true);
    return new Set([...mine.items.map(({ item }) => item), ...select(theirs, mine, false)]);
  }

  intersection(other: Iterable<Given> & object): Set<T> {
    return new Set(select(...this.operands('intersection', other, false), true));
  }

  difference(other: Iterable<Given> & object): Set<T> {
    return new Set(select(...this.operands('difference', other, false), false));
  }

  symmetricDifference(other: Iterable<Given> & object): Set<T> {
    const [mine, theirs] = this.operands('symmetricDifference', other, true);
    return new Set([...select(mine, theirs, false), ...select(theirs, mine, false)]);
  }

  isDisjointFrom(other: Iterable<Given> & object): boolean {
    return select(...this.operands('isDisjointFrom', other, false), true).length === 0;
  }

  isSubsetOf(other: Iterable<Given> & object): boolean {
    return isSubset(...this.operands('isSubsetOf', other, false));
  }

  isSupersetOf(other: Iterable<Given> & object): boolean {
    const [mine, theirs] = this.operands('isSupersetOf', other, false);
    return isSubset(theirs, mine);
  }

  equals(other: unknown): boolean {
    if (!isIterable(other) || other instanceof String) return false;
    const [mine, theirs] = this.operands('equals', other, false);
    return isSubset(mine, theirs) && isSubset(theirs, mine);
  }

  keys(): IterableIterator<T> {
    return this[Symbol.iterator]();
  }

  /** An item of the wrong type matches nothing. It is an error only if the result would contain it. */
  private operands(method: string, other: unknown, keepsTheirs: boolean): [Operand<T>, Operand<T>] {
    const { mode } = this.table;
    if (!isIterable(other)) {
      throw new TypeError(`${method}: expected an iterable of items, not ${typeName(other)}`);
    }
    const operandOf = (source: Iterable<unknown>): Operand<T> => {
      const operand: Operand<T> = { members: new PairSet(), items: [] };
      for (const given of source) {
        const read = this.read(given);
        if (read !== undefined) {
          const [item, key, value] = read;
          const identity = identityOf(key, mode);
          if (operand.members.add(identity, value)) operand.items.push({ item, identity, value });
        } else if (!keepsTheirs) {
          operand.hasInvalidItem = true;
        } else {
          throw new TypeError(
            `${method}: a ${this.constructor.name} cannot hold ${typeName(given)}`,
          );
        }
      }
      return operand;
    };
    const theirs = operandOf(other);
    return [operandOf(this), theirs];
  }
}

export class MultiDictKeys<V> extends SetLikeView<string, Key, V> {
  has(item: unknown): boolean {
    const key = textOf(item);
    return key !== undefined && this.table.find(key) >= 0;
  }

  [Symbol.iterator](): IterableIterator<string> {
    return iterate(this.table, KEYS);
  }

  reversed(): IterableIterator<string> {
    return iterateBackwards(this.table, KEYS);
  }

  protected read(item: unknown): [string, string] | undefined {
    const key = textOf(item);
    return key === undefined ? undefined : [key, key];
  }
}

export class MultiDictItems<V> extends SetLikeView<[string, V], readonly [Key, V], V> {
  has(item: unknown): boolean {
    const read = this.read(item);
    return (
      read !== undefined && this.table.getAll(read[1]).some((held) => sameValue(held, read[2]))
    );
  }

  [Symbol.iterator](): IterableIterator<[string, V]> {
    return iterate(this.table, ITEMS);
  }

  reversed(): IterableIterator<[string, V]> {
    return iterateBackwards(this.table, ITEMS);
  }

  override toString(): string {
    return `<${this.constructor.name}(${literalPairs(this)})>`;
  }

  protected read(item: unknown): [[string, V], string, V] | undefined {
    if (!Array.isArray(item) || item.length !== 2) return undefined;
    const [given, value] = item as [unknown, V];
    const key = textOf(given);
    return key === undefined ? undefined : [[key, value], key, value];
  }
}

export class MultiDictValues<V> extends View<V, V> {
  has(item: unknown): boolean {
    for (const value of this) if (sameValue(value, item)) return true;
    return false;
  }

  [Symbol.iterator](): IterableIterator<V> {
    return iterate(this.table, VALUES);
  }

  reversed(): IterableIterator<V> {
    return iterateBackwards(this.table, VALUES);
  }
}
