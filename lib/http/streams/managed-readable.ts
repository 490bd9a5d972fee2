// Every stream that we hand out has one owner, who ends it on every path through this class.
import type { Readable } from 'node:stream';
import {
  isClosed,
  isUnanswered,
  kindOfDestination,
  type Destination,
} from '../messages/destination';
import { builtin } from '../../support/builtins';
import { hideErrorsFromAwsSdk } from '../workarounds/aws-sdk-body-error';
import { ignore } from './chunks';
import { breakOff } from './outgoing';

/** Supplies the chunks of a {@link ManagedReadable}. */
export interface Owner {
  /** More of the content; `null` at its end. */
  next(): Promise<Buffer | null>;
  /** Whether the owner also reports a failure in another way, so that a response can still be answered. */
  readonly reports: boolean;
}

/** What an observed stream tells its manager. */
interface Observer {
  read(): void;
  pipe(destination: Destination, ends: boolean): void;
  unpipe(destination: Destination | undefined): void;
}

type ObservedClass = new (observer: Observer) => Readable;

let Observed: ObservedClass | undefined;

/** A `Readable` emits no event when it is piped. The class is made late, as node:stream is loaded late. */
function defineObserved(): ObservedClass {
  return class ContentStream extends builtin('stream').Readable {
    readonly #observer: Observer;

    constructor(observer: Observer) {
      super({ read: observer.read });
      this.#observer = observer;
    }

    override pipe<T extends NodeJS.WritableStream>(destination: T, options?: { end?: boolean }): T {
      this.#observer.pipe(destination as unknown as Destination, options?.end !== false);
      return super.pipe(destination, options);
    }

    override unpipe(destination?: NodeJS.WritableStream): this {
      this.#observer.unpipe(destination as Destination | undefined);
      return super.unpipe(destination);
    }
  };
}

/**
 * A readable stream, and the means for its owner to end it. `pipe` tells neither side when the other
 * fails, which leaves one of them open for ever, so this class does.
 */
export class ManagedReadable {
  readonly stream: Readable;
  private readonly owner: Owner;
  /** The destinations of `pipe` that wait for the stream's end. */
  private readonly destinations = new Set<Destination>();
  private stopped: { readonly error: unknown } | undefined;
  /** The last destination that was unpiped. */
  private unpiped: Destination | undefined;
  private onUnpiped: (() => void) | undefined;

  constructor(owner: Owner) {
    this.owner = owner;
    const stream: Readable = new (Observed ??= defineObserved())({
      read: () =>
        void owner
          .next()
          .then((bytes) => stream.destroyed || stream.push(bytes))
          // A reader's listener that throws does so in `push`.
          .catch((error: unknown) => this.fail(error)),
      pipe: (destination, ends) => this.addDestination(destination, ends),
      unpipe: (destination) => this.removeDestination(destination),
    });
    this.stream = stream.on('error', ignore);
  }

  /** Whether `stream` is the stream of such an object. */
  static owns(stream: Readable): boolean {
    return Observed !== undefined && stream instanceof Observed;
  }

  /** Whether anything is reading the stream, however slowly. */
  get isRead(): boolean {
    const { stream } = this;
    const listeners = stream.listenerCount('data') + stream.listenerCount('readable');
    return !stream.destroyed && (listeners > 0 || stream.readableFlowing === true);
  }

  /** Whether a destination of `pipe` waits for the stream's end, so that its closing would be noticed. */
  get isPiped(): boolean {
    return this.destinations.size > 0;
  }

  /** Whether anyone but this class listens for `'error'`. */
  get hasErrorListener(): boolean {
    return this.stream.listeners('error').some((listener) => listener !== ignore);
  }

  /** The error with which the stream has failed, if it has. */
  get failure(): unknown {
    return this.stopped?.error;
  }

  /** Calls back if the stream is left without a reader, because the destination of its `pipe` has closed. */
  onDestinationClosed(callback: (destination: Destination) => void): void {
    this.onUnpiped = () => {
      const { unpiped: destination, stream } = this;
      if (destination === undefined || stream.destroyed || this.isRead) return;
      if (isClosed(destination) || destination.errored || destination.writableEnded)
        callback(destination);
    };
    this.onUnpiped();
    // A destination that had closed before the `pipe` has no event left that would undo it.
    for (const destination of this.destinations) {
      if (isClosed(destination))
        this.stream.unpipe(destination as unknown as NodeJS.WritableStream);
    }
  }

  /** Ends the stream with an error, unless it has ended. */
  fail(error: unknown): void {
    const unheard = !this.hasErrorListener && this.destinations.size === 0;
    if (!this.stop(error) || !unheard || this.owner.reports) return;
    process.emitWarning?.(`nothing listens for the failure of a stream: ${String(error)}`);
  }

  /** Closes the stream with neither `'end'` nor `'error'`, unless it has ended. */
  close(): void {
    this.stop(undefined);
  }

  private stop(error: unknown): boolean {
    if (this.stream.destroyed || this.stream.readableEnded) return false;
    this.stopped = { error };
    this.stream.destroy(error as Error | undefined);
    for (const destination of this.destinations) this.destroyDestination(destination);
    return true;
  }

  private destroyDestination(destination: Destination): void {
    if (this.owner.reports && isUnanswered(destination)) return;
    const error = this.failure as Error | undefined;
    const quietly = kindOfDestination(destination) === 'plain';
    breakOff(destination, error ?? (quietly ? undefined : new Error('the content was cut off')));
  }

  private addDestination(destination: Destination, ends: boolean): void {
    hideErrorsFromAwsSdk(this.stream, destination, () => this.destinations.delete(destination));
    if (
      !ends ||
      (destination as unknown) === process.stdout ||
      (destination as unknown) === process.stderr
    )
      return;
    this.destinations.add(destination);
    // After the workaround above has had its turn.
    if (this.stopped !== undefined)
      queueMicrotask(
        () => this.destinations.has(destination) && this.destroyDestination(destination),
      );
  }

  private removeDestination(destination: Destination | undefined): void {
    if (destination === undefined) return this.destinations.clear();
    this.destinations.delete(destination);
    this.unpiped = destination;
    // By then the destination shows why it went, and `pipeline` has closed the stream if it is in charge.
    if (this.onUnpiped !== undefined && !this.stream.destroyed) setImmediate(this.onUnpiped);
  }
}
