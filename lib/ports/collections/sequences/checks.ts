import { isIterable } from '../../../core/pairs';
import { typeName } from '../../../support/describe';

/** Refuses what `for...of` would refuse, naming the method. */
export function checkIterable(method: string, items: unknown): void {
  if (typeof items === 'string' || isIterable(items)) return;
  throw new TypeError(`${method}: expected an iterable, not ${typeName(items)}`);
}

/** A copy of `items`, made before anything changes so that a source that fails changes nothing. */
export function collect<T>(method: string, items: Iterable<T>): T[] {
  checkIterable(method, items);
  return Array.from(items);
}

/** Refuses the fractions, strings and `NaN` that an array method would round or take for 0. */
export function checkInteger(method: string, name: string, value: unknown): void {
  if (Number.isInteger(value)) return;
  const found = typeof value === 'number' ? '' : `, not ${typeName(value)}`;
  throw new TypeError(`${method}: ${name} must be an integer${found}`);
}

/** Refuses an option that is given and is not of the type. */
export function checkType(
  method: string,
  name: string,
  value: unknown,
  type: 'function' | 'number',
): void {
  if (value === undefined || typeof value === type) return;
  throw new TypeError(`${method}: ${name} must be a ${type}, not ${typeName(value)}`);
}
