import { ArrayStore } from './store';

/** One step of an iterator. It is taken once and remembered, so that lists can share a source. */
interface Step<T> {
  readonly source: Iterator<T>;
  outcome?: 'end' | { item: T; next: Step<T> } | { error: unknown };
}

/** Items yet to be read: those from a step on, or two runs in turn. Pairs are never changed. */
type Run<T> = Step<T> | [first: Run<T>, second: Run<T>];

function join<T>(first: Run<T> | undefined, second: Run<T>): Run<T> {
  return first === undefined ? second : [first, second];
}

function take<T>(step: Step<T>): void {
  const { source } = step;
  try {
    const result = source.next();
    step.outcome = result.done ? 'end' : { item: result.value, next: { source } };
  } catch (error) {
    // A generator that has thrown says next that it is done, which would cut the list short.
    step.outcome = { error };
  }
}

function* firstItems<T>(items: readonly T[], count: number): Iterator<T> {
  for (let at = 0; at < count; at++) yield items[at];
}

/** The items read so far, and the sources of the others. */
export class LazyStore<T> extends ArrayStore<T> {
  #unread: Run<T> | undefined;
  /** Whether a snapshot reads `items`, which may then grow but must be copied for an edit. */
  #shared = false;

  get known(): readonly T[] {
    return this.items;
  }

  get exhausted(): boolean {
    return this.#unread === undefined;
  }

  override reach(count: number): number {
    while (this.items.length < count && this.#unread !== undefined) this.#advance(this.#unread);
    return super.reach(count);
  }

  override edit(position: number, removed: 0 | 1, ...added: [] | [T]): void {
    if (this.#shared) this.reset(this.items.slice());
    super.edit(position, removed, ...added);
  }

  override extend(items: Iterable<T>): void {
    const ready = Array.isArray(items) || typeof items === 'string';
    if (items instanceof LazyStore) {
      this.#unread = join(this.#unread, (items as LazyStore<T>).#snapshot());
    } else if (ready && this.exhausted) {
      super.extend(items);
    } else {
      const source = (ready ? Array.from(items) : items)[Symbol.iterator]();
      this.#unread = join(this.#unread, { source });
    }
  }

  /** Takes `items` for its own, in place of those read so far. */
  reset(items: T[]): void {
    this.items = items;
    this.#shared = false;
  }

  /** The items as they are now, read or not, in constant time. */
  #snapshot(): Run<T> {
    this.#shared = true;
    const known = { source: firstItems(this.items, this.items.length) };
    return this.#unread === undefined ? known : [known, this.#unread];
  }

  /** One move towards the next item. There is no recursion, however many runs were joined. */
  #advance(unread: Run<T>): void {
    const [first, rest] = Array.isArray(unread) ? unread : [unread];
    if (Array.isArray(first)) {
      this.#unread = [first[0], rest === undefined ? first[1] : [first[1], rest]];
    } else if (first.outcome === undefined) {
      // The source may append to this very list, so `#unread` is read afresh on the next move.
      take(first);
    } else if (first.outcome === 'end') {
      this.#unread = rest;
    } else if ('error' in first.outcome) {
      throw first.outcome.error;
    } else {
      const { item, next } = first.outcome;
      this.items.push(item);
      this.#unread = rest === undefined ? next : [next, rest];
    }
  }
}
