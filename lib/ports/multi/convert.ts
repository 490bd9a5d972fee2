import { typeName } from '../../support/describe';

/** Turns a value into another type. To refuse the value it throws, or returns `NaN` or an invalid date. */
export type Converter<V, T> = (value: V) => T;

/** Lazily converts the values that `type` accepts. Without a `type`, all stay as they are. */
export function converted<V, T>(
  method: string,
  values: Iterable<V>,
  type: Converter<V, T> | null | undefined,
): Iterable<V | T> {
  if (type === undefined || type === null) return values;
  if (typeof type === 'function') return accepted(values, type);
  throw new TypeError(`${method}: type must be a function, not ${typeName(type)}`);
}

/** The first of the candidates that `type` accepts, converted; or else `fallback`. */
export function firstConverted<V, T, D>(
  candidates: Iterable<V>,
  fallback: D,
  type: Converter<V, T> | null | undefined,
): V | T | D {
  for (const value of converted('get', candidates, type)) return value;
  return fallback;
}

function* accepted<V, T>(values: Iterable<V>, type: Converter<V, T>): Iterable<T> {
  for (const value of values) {
    let result: T;
    try {
      result = type(value);
    } catch {
      continue;
    }
    const number = typeName(result) === 'Date' ? Number(result) : result;
    if (!Number.isNaN(number)) yield result;
  }
}
