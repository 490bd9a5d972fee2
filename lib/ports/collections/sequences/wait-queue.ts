import { readFlag, warnOnUnknownOptions } from '../../../core/options';
import { LinkedMap } from '../../../core/grouped/linked-map';
import { readSignal, throwIfAborted } from '../../../support/guards';
import { checkType } from './checks';

/** When a call gives up waiting. Without either option it waits for ever. */
export interface WaitOptions {
  /** The longest wait, in milliseconds. With 0 the call does not wait at all. */
  timeout?: number;
  /** Aborting it rejects the call with the signal's reason. */
  signal?: AbortSignal;
}

/** What an attempt returns when it cannot succeed yet, having changed nothing. */
export const NOT_YET: unique symbol = Symbol('not yet');

/** `setTimeout` fires at once when given more. */
const MAX_TIMEOUT = 2 ** 31 - 1;

/** Checked options: a timeout, `Infinity` for none, and the signals that end the wait. */
export interface WaitLimits {
  readonly timeout: number;
  readonly signals: readonly AbortSignal[];
}

/** Checks the options of a call that waits. */
export function readWait(
  method: string,
  options: (WaitOptions & { block?: boolean }) | undefined,
): WaitLimits {
  warnOnUnknownOptions(method, options, ['timeout', 'signal', 'block']);
  const { timeout = Infinity } = options ?? {};
  const block = readFlag(method, options, 'block', true);
  const signal = readSignal(method, options?.signal);
  const signals = signal === undefined ? [] : [signal];
  if (!block) return { timeout: 0, signals };
  checkType(method, 'timeout', timeout, 'number');
  if ((timeout >= 0 && timeout <= MAX_TIMEOUT) || timeout === Infinity) return { timeout, signals };
  throw new RangeError(`${method}: timeout must be from 0 to ${MAX_TIMEOUT} ms, or Infinity`);
}

/** Gives up if aborted, or else makes an attempt. Says whether the wait is over. */
type Waiter = () => boolean;

/** Workers often share a signal, and Node warns of a leak at the eleventh listener: so keep one. */
const watchers = new WeakMap<AbortSignal, Set<Waiter>>();

function onAbort(this: AbortSignal): void {
  for (const waiter of watchers.get(this) ?? []) waiter();
}

function watch(signal: AbortSignal, waiter: Waiter): void {
  const waiters = watchers.get(signal) ?? new Set();
  if (waiters.size === 0) signal.addEventListener('abort', onAbort);
  watchers.set(signal, waiters.add(waiter));
}

function unwatch(signal: AbortSignal, waiter: Waiter): void {
  const waiters = watchers.get(signal);
  if (waiters?.delete(waiter) && waiters.size === 0) signal.removeEventListener('abort', onAbort);
}

/**
 * Calls that wait for the same thing, served in order. A call's attempt and the settling of its
 * promise are one synchronous step, so a call that gives up has never taken or added anything.
 */
export class WaitQueue {
  readonly #waiters = new LinkedMap<Waiter, undefined>();

  /** Resolves to the result of `attempt`, which is made now and then at each `serve`. */
  wait<R>(
    attempt: () => R | typeof NOT_YET,
    { timeout, signals }: WaitLimits,
    expired: () => Error,
  ): Promise<R> {
    return new Promise((resolve, reject) => {
      let timer: NodeJS.Timeout | undefined = undefined;
      const leave = (): void => {
        this.#waiters.take(waiter);
        clearTimeout(timer);
        for (const signal of signals) unwatch(signal, waiter);
      };
      const waiter: Waiter = () => {
        try {
          for (const signal of signals) throwIfAborted(signal);
          const result = attempt();
          if (result === NOT_YET) return false;
          resolve(result);
        } catch (error) {
          reject(error);
        }
        leave();
        return true;
      };

      if (waiter()) return;
      if (timeout === 0) throw expired();
      this.#waiters.set(waiter, undefined);
      for (const signal of signals) watch(signal, waiter);
      if (timeout === Infinity) return;
      timer = setTimeout(() => {
        leave();
        reject(expired());
      }, timeout);
    });
  }

  /** Serves the calls in order until one must go on waiting. Says whether any left the queue. */
  serve(): boolean {
    const { size } = this.#waiters;
    while (this.#waiters.first?.key());
    return this.#waiters.size < size;
  }
}
