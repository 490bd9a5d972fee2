import { IndexError } from '../errors';
import { collect } from './checks';
import type { ListStore, Store } from './store';

/** Several stores read as one. Their sizes are never remembered, as their owners may change them. */
export class JoinedStore<T, Part extends Store<T> = Store<T>> implements Store<T> {
  readonly parts: readonly Part[];

  constructor(parts: readonly Part[]) {
    this.parts = parts;
  }

  reach(count: number): number {
    let reached = 0;
    for (const part of this.parts) {
      if (reached === count) break;
      reached += part.reach(count - reached);
    }
    return reached;
  }

  /** Which part holds `position`, and where. Beyond the end, a part that does not exist. */
  protected split(position: number): [part: number, position: number] {
    let part = 0;
    for (; part < this.parts.length; part++) {
      const reached = this.parts[part].reach(position + 1);
      if (reached > position) break;
      position -= reached;
    }
    return [part, position];
  }

  item(position: number): T {
    const [part, within] = this.split(position);
    return this.parts[part].item(within);
  }

  *from(position: number): IterableIterator<T> {
    const [first, within] = this.split(position);
    for (let part = first; part < this.parts.length; part++) {
      yield* this.parts[part].from(part === first ? within : 0);
    }
  }

  [Symbol.iterator](): IterableIterator<T> {
    return this.from(0);
  }
}

/** Several stores changed as one. */
export class JoinedListStore<T> extends JoinedStore<T, ListStore<T>> implements ListStore<T> {
  checkWritable(method: string, endOnly = false): void {
    for (const part of endOnly ? this.parts.slice(-1) : this.parts) part.checkWritable(method);
  }

  edit(position: number, removed: 0 | 1, ...added: [] | [T]): void {
    const [part, within] = this.split(position);
    this.parts[part].edit(within, removed, ...added);
  }

  overwrite(items: readonly T[]): void {
    let done = 0;
    for (const part of this.parts) {
      const size = part.reach(Infinity);
      part.overwrite(items.slice(done, done + size));
      done += size;
    }
  }

  extend(items: Iterable<T>): void {
    const last = this.parts.at(-1);
    if (last === undefined) throw new IndexError('CombinedList: there is no list to add to');
    // A lazy part that took `items` unread would never end if they are this list's own.
    last.extend(collect('extend', items));
  }
}
