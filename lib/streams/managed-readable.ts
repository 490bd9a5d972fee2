// Every stream that we hand out has one owner, who ends it on every path: through this class.
import type { Readable } from 'node:stream';
import { breakOff, isClosed, isUnanswered, kindOfTarget, type Target } from '../messages/target';
import { builtin } from '../support/builtins';
import { hasMethod } from '../support/guards';
import { ignore } from './chunks';

/** Who draws on an {@link ManagedReadable}'s stream for it. */
export interface Owner {
  /** More of the content; `null` at its end. */
  next(): Promise<Buffer | null>;
  /** Whether the owner reports a failure in another way too, by which a response can be answered. */
  readonly reports: boolean;
}

/**
 * A readable stream, and its owner's hold on it. `pipe` tells neither side when the other fails,
 * which leaves one of them open for ever, so this does.
 */
export class ManagedReadable {
  readonly stream: Readable;
  private readonly owner: Owner;
  /** The targets of `pipe` that wait for the stream's end. */
  private readonly targets = new Set<Target>();
  private stopped: { readonly error: unknown } | undefined;
  /** The last target of `pipe` that went away. */
  private lost: Target | undefined;
  private onLost: (() => void) | undefined;

  constructor(owner: Owner) {
    this.owner = owner;
    const stream: Readable = new (builtin('stream').Readable)({
      read: () =>
        void owner
          .next()
          .then((bytes) => stream.destroyed || stream.push(bytes))
          // A reader's listener that throws does so in `push`.
          .catch((error: unknown) => this.fail(error)),
    });
    const { pipe, unpipe } = stream;
    stream.pipe = <T extends NodeJS.WritableStream>(target: T, options?: { end?: boolean }): T => {
      this.adopt(target as unknown as Target, options?.end !== false);
      return pipe.call(stream, target, options) as T;
    };
    stream.unpipe = (target) => {
      this.release(target as Target | undefined);
      return unpipe.call(stream, target);
    };
    this.stream = stream.on('error', ignore);
  }

  /** Whether anything is reading the stream, however slowly. */
  get isRead(): boolean {
    const { stream } = this;
    const listeners = stream.listenerCount('data') + stream.listenerCount('readable');
    return !stream.destroyed && (listeners > 0 || stream.readableFlowing === true);
  }

  /** Whether a target of `pipe` waits for the stream's end, whose going away would be seen. */
  get isPiped(): boolean {
    return this.targets.size > 0;
  }

  /** The error with which the stream has failed, if it has. */
  get failure(): unknown {
    return this.stopped?.error;
  }

  /** Calls back if the stream is left without a reader, because what it was piped to has gone. */
  onDestinationClosed(callback: (target: Target) => void): void {
    this.onLost = () => {
      const { lost, stream } = this;
      if (lost === undefined || stream.destroyed || this.isRead) return;
      if (isClosed(lost) || lost.errored || lost.writableEnded) callback(lost);
    };
    this.onLost();
  }

  /** Ends the stream with an error, unless it has ended. */
  fail(error: unknown): void {
    const unheard = this.stream.listenerCount('error') === 1 && this.targets.size === 0;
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
    for (const target of this.targets) this.breakOff(target);
    return true;
  }

  private breakOff(target: Target): void {
    if (this.owner.reports && isUnanswered(target)) return;
    const error = this.failure as Error | undefined;
    const quietly = kindOfTarget(target) === 'plain';
    breakOff(target, error ?? (quietly ? undefined : new Error('the content was cut off')));
  }

  private adopt(target: Target, ends: boolean): void {
    if (hasMethod((target as { hash?: unknown }).hash, 'digest')) return this.deafenNext();
    if (!ends || (target as unknown) === process.stdout || (target as unknown) === process.stderr)
      return;
    this.targets.add(target);
    if (this.stopped !== undefined) this.breakOff(target);
  }

  private release(target: Target | undefined): void {
    if (target === undefined) return this.targets.clear();
    this.targets.delete(target);
    this.lost = target;
    // By then the target shows why it went, and `pipeline` has closed the stream if it is in charge.
    if (this.onLost !== undefined && !this.stream.destroyed) setImmediate(this.onLost);
  }

  /**
   * The AWS SDK pipes a body to its checksum, and then hands the body's error to a stream or a promise
   * of its own that nothing watches. A client could end the process by cutting an upload short.
   */
  private deafenNext(): void {
    const { stream } = this;
    const before = stream.listeners('error');
    queueMicrotask(() => {
      for (const listener of stream.listeners('error')) {
        if (!before.includes(listener)) stream.removeListener('error', listener as () => void);
      }
    });
  }
}
