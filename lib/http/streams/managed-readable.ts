// Every stream that we hand out has one owner, who ends it on every path through this class.
import type { Readable } from 'node:stream';
import { isClosed, isUnanswered, kindOfTarget, type Target } from '../messages/target';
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
  pipe(target: Target, ends: boolean): void;
  unpipe(target: Target | undefined): void;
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

    override pipe<T extends NodeJS.WritableStream>(target: T, options?: { end?: boolean }): T {
      this.#observer.pipe(target as unknown as Target, options?.end !== false);
      return super.pipe(target, options);
    }

    override unpipe(target?: NodeJS.WritableStream): this {
      this.#observer.unpipe(target as Target | undefined);
      return super.unpipe(target);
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
  /** The targets of `pipe` that wait for the stream's end. */
  private readonly targets = new Set<Target>();
  private stopped: { readonly error: unknown } | undefined;
  /** The last target that was unpiped. */
  private unpiped: Target | undefined;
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
      pipe: (target, ends) => this.addTarget(target, ends),
      unpipe: (target) => this.removeTarget(target),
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

  /** Whether a target of `pipe` waits for the stream's end, so that its closing would be noticed. */
  get isPiped(): boolean {
    return this.targets.size > 0;
  }

  /** Whether anyone but this class listens for `'error'`. */
  get hasErrorListener(): boolean {
    return this.stream.listeners('error').some((listener) => listener !== ignore);
  }

  /** The error with which the stream has failed, if it has. */
  get failure(): unknown {
    return this.stopped?.error;
  }

  /** Calls back if the stream is left without a reader, because the target of its `pipe` has closed. */
  onDestinationClosed(callback: (target: Target) => void): void {
    this.onUnpiped = () => {
      const { unpiped: target, stream } = this;
      if (target === undefined || stream.destroyed || this.isRead) return;
      if (isClosed(target) || target.errored || target.writableEnded) callback(target);
    };
    this.onUnpiped();
    // A target that had closed before the `pipe` has no event left that would undo it.
    for (const target of this.targets) {
      if (isClosed(target)) this.stream.unpipe(target as unknown as NodeJS.WritableStream);
    }
  }

  /** Ends the stream with an error, unless it has ended. */
  fail(error: unknown): void {
    const unheard = !this.hasErrorListener && this.targets.size === 0;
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
    for (const target of this.targets) this.destroyTarget(target);
    return true;
  }

  private destroyTarget(target: Target): void {
    if (this.owner.reports && isUnanswered(target)) return;
    const error = this.failure as Error | undefined;
    const quietly = kindOfTarget(target) === 'plain';
    breakOff(target, error ?? (quietly ? undefined : new Error('the content was cut off')));
  }

  private addTarget(target: Target, ends: boolean): void {
    hideErrorsFromAwsSdk(this.stream, target, () => this.targets.delete(target));
    if (!ends || (target as unknown) === process.stdout || (target as unknown) === process.stderr)
      return;
    this.targets.add(target);
    // After the workaround above has had its turn.
    if (this.stopped !== undefined)
      queueMicrotask(() => this.targets.has(target) && this.destroyTarget(target));
  }

  private removeTarget(target: Target | undefined): void {
    if (target === undefined) return this.targets.clear();
    this.targets.delete(target);
    this.unpiped = target;
    // By then the target shows why it went, and `pipeline` has closed the stream if it is in charge.
    if (this.onUnpiped !== undefined && !this.stream.destroyed) setImmediate(this.onUnpiped);
  }
}
