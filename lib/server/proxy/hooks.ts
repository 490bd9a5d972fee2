// Calling the user's hooks, which may be asynchronous and cannot change how a body is framed.
import { putLengthLast } from '../../http/headers/adapters/http1';
import { type HeaderMap, tableOf } from '../../http/headers/header-map';
import { hasMethod } from '../../support/guards';
import { setInPlace } from './hop';
import { METHOD, type ProxiedRequest, type Settings } from './options';

/**
 * Calls a hook that may change `headers`, puts their framing back, and then returns `next()`. The
 * result is a promise only if the hook returned one.
 */
export function runHook<T>(headers: HeaderMap, hook: () => unknown, next: () => T): T | Promise<T> {
  const framing = ['Content-Length', 'Transfer-Encoding'].map(
    (name) => [name, headers.get(name)] as const,
  );
  const announcesTrailers = headers.has('Trailer');
  const proceed = (): T => {
    const fields = tableOf(METHOD, headers);
    for (const [name, value] of framing) {
      if (value === undefined) fields.delete(name);
      else setInPlace(fields, name, value);
    }
    if (!announcesTrailers) fields.delete('Trailer');
    putLengthLast(fields);
    return next();
  };
  const result = hook();
  return hasMethod(result, 'then') ? Promise.resolve(result).then(proceed) : proceed();
}

function warn(thrown: unknown): void {
  process.emitWarning(`${METHOD}: onError has thrown: ${String(thrown)}`);
}

/** Calls `onError`. What that throws or rejects with becomes a warning. */
export function reportError({ hooks }: Settings, error: Error, req: ProxiedRequest): void {
  try {
    const result: unknown = hooks.onError?.(error, req);
    if (hasMethod(result, 'then')) Promise.resolve(result).catch(warn);
  } catch (thrown) {
    warn(thrown);
  }
}
