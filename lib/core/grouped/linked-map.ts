import { changedDuringIteration } from '../errors';
import { type istr, textOf } from '../istr';

/** What a dictionary reads from: a store of its own, or a view of other dictionaries. */
export interface Source<K, T> {
  readonly size: number;
  has(key: K | istr): boolean;
  get(key: K | istr): T | undefined;
  entries(): IterableIterator<[K, T]>;
}

/** One key with its value and its neighbours. */
export interface Link<K, T> {
  readonly key: K;
  value: T;
  previous: Link<K, T> | undefined;
  next: Link<K, T> | undefined;
}

/** The part of a `Map` that decides which keys are the same. */
export interface Index<K, T> {
  get(key: K): T | undefined;
  set(key: K, value: T): unknown;
  clear(): void;
}

/** An `istr` is just its text in a case-sensitive dictionary. */
export function plainKey<K>(key: K | istr): K {
  return (textOf(key) ?? key) as K;
}

/**
 * A map that gives its first and last key in constant time. A `Map` alone cannot give its last key,
 * and gives its first in time that grows with the number of keys deleted before it.
 */
export class LinkedMap<K, T> implements Source<K, T> {
  size = 0;
  first: Link<K, T> | undefined;
  last: Link<K, T> | undefined;
  /** Rises when something is added, removed or moved, but not when a value is replaced. */
  protected version = 0;
  readonly #index: Index<K, Link<K, T> | undefined>;
  #removals = 0;

  constructor(index: Index<K, Link<K, T> | undefined> = new Map()) {
    this.#index = index;
  }

  find(key: K | istr): Link<K, T> | undefined {
    return this.#index.get(plainKey(key));
  }

  has(key: K | istr): boolean {
    return this.find(key) !== undefined;
  }

  get(key: K | istr): T | undefined {
    return this.find(key)?.value;
  }

  /** Replaces the value in its place, or puts a new key last. */
  set(key: K, value: T): void {
    const link = this.find(key);
    if (link === undefined) this.insert(key, value);
    else link.value = value;
  }

  /** Removes `key` and returns its link, if it had one. */
  take(key: K | istr): Link<K, T> | undefined {
    const link = this.find(key);
    if (link === undefined) return undefined;
    // V8 keeps a deleted entry in its bucket, so deleting and adding one key of a large Map gets
    // slower every time. So the entry is set to `undefined`, and the Map is rebuilt once removals
    // outnumber keys.
    this.#index.set(link.key, undefined);
    this.#unlink(link);
    if (++this.#removals > --this.size) this.#reindex();
    return link;
  }

  clear(): void {
    if (this.size > 0) this.version++;
    this.first = this.last = undefined;
    this.size = 0;
    this.#reindex();
  }

  moveToEnd(link: Link<K, T>, last: boolean): void {
    this.#unlink(link);
    this.#link(link, last ? this.last : undefined, last ? undefined : this.first);
  }

  entries(reverse = false): IterableIterator<[K, T]> {
    return this.#walk(this.version, reverse);
  }

  /** Puts a key that is absent last. */
  protected insert(key: K, value: T): void {
    const link: Link<K, T> = { key: plainKey(key), value, previous: undefined, next: undefined };
    this.#index.set(link.key, link);
    this.#link(link, this.last, undefined);
    this.size++;
  }

  /** Throws if the map has changed since an iterator noted `version`. */
  protected check(version: number): void {
    if (version !== this.version) throw changedDuringIteration();
  }

  /** Takes the version as an argument, because a generator does nothing until its first step. */
  *#walk(version: number, reverse: boolean): IterableIterator<[K, T]> {
    this.check(version);
    let link = reverse ? this.last : this.first;
    for (; link !== undefined; link = reverse ? link.previous : link.next) {
      yield [link.key, link.value];
      this.check(version);
    }
  }

  #link(link: Link<K, T>, previous: Link<K, T> | undefined, next: Link<K, T> | undefined): void {
    this.#join(previous, link);
    this.#join(link, next);
  }

  #unlink(link: Link<K, T>): void {
    this.#join(link.previous, link.next);
  }

  #join(left: Link<K, T> | undefined, right: Link<K, T> | undefined): void {
    if (left === undefined) this.first = right;
    else left.next = right;
    if (right === undefined) this.last = left;
    else right.previous = left;
    this.version++;
  }

  #reindex(): void {
    this.#index.clear();
    this.#removals = 0;
    for (let link = this.first; link !== undefined; link = link.next) {
      this.#index.set(link.key, link);
    }
  }
}
