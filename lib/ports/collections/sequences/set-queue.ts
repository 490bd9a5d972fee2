import { INSPECT, type InspectArguments } from '../../../core/inspect';
import { mirrorOf } from '../../../core/mirror';
import { isPlainObject } from '../../../core/pairs';
import { checkReceivers } from '../../../core/grouped/receiver';
import { Empty, Full, ValueError } from '../errors';
import { checkInteger, collect } from './checks';
import { inspectListing, listing } from './listing';
import { OrderedSet } from './ordered-set';
import { NOT_YET, readWait, type WaitLimits, WaitQueue, type WaitOptions } from './wait-queue';

const MIRROR = 'A SetQueue is not a plain array: use Array.from(queue)';

const noItem = (method: string): Empty => new Empty(`${method}: the queue is empty`);
const noRoom = (method: string): Full => new Full(`${method}: the queue is full`);

/**
 * A first-in, first-out queue in which an item that is already waiting to be read is not added
 * again. Items match as in an {@link OrderedSet}.
 *
 * Calls that wait are served in order. One that times out or is aborted takes and adds nothing.
 *
 * @example
 * ```js
 * const changed = new SetQueue();
 * changed.putNowait('a.txt');
 * changed.putNowait('a.txt');
 * await changed.get({ timeout: 1000 }); // 'a.txt', and the queue is empty
 * ```
 */
export class SetQueue<T = unknown> implements Iterable<T>, AsyncIterable<T> {
  static {
    checkReceivers(this.prototype, (value) => #items in value);
  }

  /** @internal */
  private readonly [MIRROR] = mirrorOf(this);

  readonly #maxsize: number;
  readonly #items: OrderedSet<T>;
  #unfinished: number;
  readonly #getters = new WaitQueue();
  readonly #putters = new WaitQueue();
  readonly #joiners = new WaitQueue();

  /** @param init - The most items it may hold, 0 or less for no limit; or what `toJSON` gave. */
  constructor(init: number | { maxsize?: number; items?: Iterable<T> } = 0) {
    const { maxsize = 0, items = [] } = isPlainObject(init) ? init : { maxsize: init as number };
    if (maxsize !== Infinity) checkInteger('SetQueue', 'maxsize', maxsize);
    this.#maxsize = maxsize === Infinity ? 0 : Math.max(maxsize, 0);
    this.#items = new OrderedSet(collect('SetQueue', items));
    this.#unfinished = this.#items.size;
    if (this.#maxsize > 0 && this.#items.size > this.#maxsize) throw noRoom('SetQueue');
  }

  /** The most items it may hold; 0 for no limit. */
  get maxsize(): number {
    return this.#maxsize;
  }

  /** The number of items waiting to be read. */
  qsize(): number {
    return this.#items.size;
  }

  /** Whether no item is waiting to be read. */
  empty(): boolean {
    return this.#items.size === 0;
  }

  /** Whether a new item would have to wait for room. */
  full(): boolean {
    return this.#maxsize > 0 && this.#items.size >= this.#maxsize;
  }

  /**
   * Adds `item` once there is room; a duplicate needs none. Rejects with {@link Full} after
   * `timeout`, or at once if `block` is `false`.
   */
  async put(item: T, options?: WaitOptions & { block?: boolean }): Promise<void> {
    const limits = readWait('put', options);
    const added = this.#putters.wait(
      () => this.#add(item),
      limits,
      () => noRoom('put'),
    );
    this.#serve();
    return added;
  }

  /** Adds `item` now. Throws {@link Full} if it is new and there is no room. */
  putNowait(item: T): void {
    if (this.#add(item) === NOT_YET) throw noRoom('putNowait');
    this.#serve();
  }

  /**
   * Removes and gives the oldest item once there is one. Rejects with {@link Empty} after
   * `timeout`, or at once if `block` is `false`.
   */
  async get(options?: WaitOptions & { block?: boolean }): Promise<T> {
    return (await this.#next('get', readWait('get', options))).value;
  }

  /** Removes and returns the oldest item now. Throws {@link Empty} if there is none. */
  getNowait(): T {
    const result = this.#take();
    if (result === NOT_YET) throw noItem('getNowait');
    this.#serve();
    return result.value;
  }

  /**
   * Says that the work on one item is complete. Throws a {@link ValueError} if called more often
   * than items were added; a duplicate that was merged does not count as added.
   */
  taskDone(): void {
    if (this.#unfinished === 0)
      throw new ValueError('taskDone: called more often than items were added');
    if (--this.#unfinished === 0) this.#joiners.serve();
  }

  /** Resolves once every item added has had its `taskDone`. Rejects with a `TimeoutError` after `timeout`. */
  async join(options?: WaitOptions): Promise<void> {
    return this.#joiners.wait(
      () => (this.#unfinished === 0 ? undefined : NOT_YET),
      readWait('join', options),
      () => new DOMException('join: some tasks are unfinished', 'TimeoutError'),
    );
  }

  /**
   * Removes and gives items as they come, each as by `get(options)`. It ends only when the loop is
   * left or `return()` is called, which also withdraws a `next()` that is waiting.
   */
  consume(options?: WaitOptions): AsyncIterableIterator<T> {
    const { timeout, signals } = readWait('consume', options);
    const done = { done: true, value: undefined } as const;
    const closer = new AbortController();
    const limits = { timeout, signals: [closer.signal, ...signals] };
    return {
      next: () =>
        this.#next('consume', limits).catch((error: unknown) => {
          if (error === closer) return done;
          throw error;
        }),
      return: () => {
        closer.abort(closer);
        return Promise.resolve(done);
      },
      [Symbol.asyncIterator]() {
        return this;
      },
    };
  }

  /** The same as {@link SetQueue.consume} without options. */
  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return this.consume();
  }

  /** The items waiting to be read, oldest first. It removes none. */
  [Symbol.iterator](): IterableIterator<T> {
    return this.#items.values();
  }

  /** The limit and the items waiting to be read, in the form that the constructor takes back. */
  toJSON(): { maxsize: number; items: T[] } {
    return { maxsize: this.#maxsize, items: [...this] };
  }

  /** For people, not for parsing: `<SetQueue([1, 2])>`. */
  toString(): string {
    return listing(this, [...this]);
  }

  /** @internal */
  [INSPECT](...args: InspectArguments): string {
    return inspectListing(this, [...this], args);
  }

  #add(item: T): undefined | typeof NOT_YET {
    if (this.#items.has(item)) return undefined;
    if (this.full()) return NOT_YET;
    this.#items.add(item);
    this.#unfinished++;
    return undefined;
  }

  #take(): { done: false; value: T } | typeof NOT_YET {
    return this.empty() ? NOT_YET : { done: false, value: this.#items.pop({ last: false }) };
  }

  #next(method: string, limits: WaitLimits): Promise<{ done: false; value: T }> {
    const taken = this.#getters.wait(
      () => this.#take(),
      limits,
      () => noItem(method),
    );
    this.#serve();
    return taken;
  }

  /** Each item given out may make room, and each item let in may be given out. */
  #serve(): void {
    while (this.#getters.serve() || this.#putters.serve());
  }
}
