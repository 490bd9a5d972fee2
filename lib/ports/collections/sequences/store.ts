import { collect } from './checks';

/** Where a sequence keeps its items. Positions count from 0. */
export interface Store<T> extends Iterable<T> {
  /** Makes the first `count` items available. Returns `count`, or the size if that is less. */
  reach(count: number): number;
  /** The item at `position`, which `reach` must have made available. */
  item(position: number): T;
  /** The items from `position` on, each read only when it is asked for. */
  from(position: number): IterableIterator<T>;
}

/** Where a list keeps its items. */
export interface ListStore<T> extends Store<T> {
  /** Throws if a change would fail part of the way through. `endOnly` checks only for adding. */
  checkWritable(method: string, endOnly?: boolean): void;
  /** Removes `removed` items at `position`, and puts `added` there. */
  edit(position: number, removed: 0 | 1, ...added: [] | [T]): void;
  /** Replaces all the items, which must all be available, by as many others. */
  overwrite(items: readonly T[]): void;
  /** Adds `items` at the end. */
  extend(items: Iterable<T>): void;
}

/** A store over an array that someone else may hold and change too. */
export class ArrayStore<T> implements ListStore<T> {
  protected items: T[];

  constructor(items: T[]) {
    this.items = items;
  }

  reach(count: number): number {
    return Math.min(count, this.items.length);
  }

  item(position: number): T {
    return this.items[position];
  }

  *from(position: number): IterableIterator<T> {
    for (let at = position; this.reach(at + 1) > at; at++) yield this.items[at];
  }

  [Symbol.iterator](): IterableIterator<T> {
    return this.from(0);
  }

  checkWritable(method: string): void {
    if (Object.isExtensible(this.items)) return;
    throw new TypeError(`${method}: one of the arrays is frozen, sealed or not extensible`);
  }

  edit(position: number, removed: 0 | 1, ...added: [] | [T]): void {
    if (removed === 1 && added.length === 1) this.items[position] = added[0];
    else this.items.splice(position, removed, ...added);
  }

  overwrite(items: readonly T[]): void {
    items.forEach((item, position) => this.edit(position, 1, item));
  }

  extend(items: Iterable<T>): void {
    for (const item of collect('extend', items)) this.items.push(item);
  }
}
