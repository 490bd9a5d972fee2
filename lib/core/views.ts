import { identityOf } from '../engine/case';
import { typeName } from '../support/describe';
import { sameValue } from './equality';
import { changedDuringIteration, notAContainer } from './errors';
import { Fingerprints } from './fingerprint';
import { INSPECT, type InspectArguments, inspectItems, literal, literalPairs } from './inspect';
import { type Key, textOf } from './istr';
import { ITEMS, iterate, iterateBackwards, KEYS, VALUES } from './iterator';
import { mirrorOf } from './mirror';
import { isIterable } from './pairs';
import { LOOKUP, type Lookup, TABLE, type Table } from './table';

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

/** The dictionary that a view shows. */
interface Viewed<V> {
  [TABLE](): Table<V>;
  [LOOKUP](): Lookup<V>;
}

abstract class View<T, V> implements ValuesView<T> {
  /** @internal */
  private readonly [MIRROR] = mirrorOf(this);

  readonly #source: Viewed<V>;

  constructor(source: Viewed<V>) {
    this.#source = source;
  }

  protected get source(): Viewed<V> {
    if (!(#source in this)) throw notAContainer();
    return this.#source;
  }

  protected get table(): Table<V> {
    return this.source[TABLE]();
  }

  get size(): number {
    return this.source[LOOKUP]().size;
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

/** The values of one identity. */
interface Held {
  readonly all: unknown[];
  readonly fingerprints: Set<number>;
  readonly withoutFingerprint: unknown[];
}

/** Distinct `(identity, value)` pairs. Only a value without a fingerprint is compared one by one. */
class PairSet {
  readonly #byIdentity = new Map<string, Held>();

  has({ identity, value, fingerprint }: Member<unknown>): boolean {
    const held = this.#byIdentity.get(identity);
    if (held === undefined) return false;
    const isSame = (other: unknown): boolean => sameValue(other, value);
    if (fingerprint === undefined) return held.all.some(isSame);
    return held.fingerprints.has(fingerprint) || held.withoutFingerprint.some(isSame);
  }

  /** Returns whether the pair is new. */
  add(member: Member<unknown>): boolean {
    if (this.has(member)) return false;
    const { identity, value, fingerprint } = member;
    let held = this.#byIdentity.get(identity);
    if (held === undefined) {
      held = { all: [], fingerprints: new Set(), withoutFingerprint: [] };
      this.#byIdentity.set(identity, held);
    }
    held.all.push(value);
    if (fingerprint === undefined) held.withoutFingerprint.push(value);
    else held.fingerprints.add(fingerprint);
    return true;
  }
}

/** An item of a view, with what is compared of it. */
interface Member<T> {
  readonly item: T;
  readonly identity: string;
  readonly value: unknown;
  readonly fingerprint: number | undefined;
}

/** One operand of a set operation: its distinct items. */
interface Operand<T> {
  readonly members: PairSet;
  readonly items: Member<T>[];
  /** Whether the iterable also gave an item of a type that the view cannot hold. */
  hasInvalidItem?: true;
}

function select<T>(operand: Operand<T>, against: Operand<T>, shared: boolean): T[] {
  return operand.items
    .filter((member) => against.members.has(member) === shared)
    .map(({ item }) => item);
}

function isSubset<T>(operand: Operand<T>, other: Operand<T>): boolean {
  return !operand.hasInvalidItem && select(operand, other, false).length === 0;
}

abstract class SetLikeView<T, Given, V> extends View<T, V> implements SetView<T, Given> {
  /** An item as this view would hold it, with its key and value; `undefined` if it could not. */
  protected abstract read(item: unknown): [item: T, key: string, value?: unknown] | undefined;

  /** Why {@link read} gives `undefined` for this item. */
  protected whyNotHeld(item: unknown): string {
    return `a ${this.constructor.name} cannot hold ${typeName(item)}`;
  }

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
    const fingerprints = new Fingerprints();
    const operandOf = (source: Iterable<unknown>): Operand<T> => {
      const operand: Operand<T> = { members: new PairSet(), items: [] };
      for (const given of source) {
        const read = this.read(given);
        if (read !== undefined) {
          const [item, key, value] = read;
          const identity = identityOf(key, mode);
          const member = { item, identity, value, fingerprint: fingerprints.of(value) };
          if (operand.members.add(member)) operand.items.push(member);
        } else if (!keepsTheirs) {
          operand.hasInvalidItem = true;
        } else {
          throw new TypeError(`${method}: ${this.whyNotHeld(given)}`);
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
    return key !== undefined && this.source[LOOKUP]().has(key, key);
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
    if (read === undefined) return false;
    const [, key, value] = read;
    const table = this.source[LOOKUP]();
    const version = table.version();
    for (let at = table.find(key); at >= 0; at = table.findNext(key, at)) {
      if (sameValue(table.valueAt(at), value)) return true;
      // A value's `equals` may have moved the pairs.
      if (table.version() !== version) throw changedDuringIteration();
    }
    return false;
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

  protected override whyNotHeld(item: unknown): string {
    if (!Array.isArray(item)) return super.whyNotHeld(item);
    if (item.length !== 2)
      return `an item must be a [key, value] pair, but has the length ${item.length}`;
    return `a key must be a string or an istr, not ${typeName(item[0])}`;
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
