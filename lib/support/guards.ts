import { typeName } from './describe';

/** Whether `value` is an object, or a function, with a method of this name. */
export function hasMethod(value: unknown, name: PropertyKey): boolean {
  if (typeof value !== 'function' && (typeof value !== 'object' || value === null)) return false;
  return typeof (value as Record<PropertyKey, unknown>)[name] === 'function';
}

/** A `signal` option's value, checked by its shape so that a polyfill's passes too. */
export function readSignal(method: string, signal: unknown): AbortSignal | undefined {
  if (signal === undefined || hasMethod(signal, 'addEventListener')) return signal as AbortSignal;
  throw new TypeError(`${method}: signal must be an AbortSignal, not ${typeName(signal)}`);
}

/** Polyfills lack the method of this name. */
export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw abortReason(signal);
}

/** Why a signal aborted. Polyfills give no reason. */
export function abortReason(signal: AbortSignal): unknown {
  const { reason } = signal as { reason?: unknown };
  return reason === undefined
    ? new DOMException('the operation was aborted', 'AbortError')
    : reason;
}
