// The options that set a limit, and the error for input that is over one.
import { typeName } from '../support/describe';
import { LimitError } from './errors';

/** A limit option's value, checked: a whole number from 0, or `Infinity` for none. */
export function readLimit(method: string, option: string, given: unknown, preset: number): number {
  if (given === undefined) return preset;
  if (typeof given !== 'number') {
    throw new TypeError(`${method}: ${option} must be a number, not ${typeName(given)}`);
  }
  if (given >= 0 && Math.floor(given) === given) return given;
  throw new RangeError(`${method}: ${option} must be a whole number from 0, or Infinity`);
}

/** The error for input that has more `units` (such as `fields`) than `option` allows. */
export function overLimit(
  method: string,
  units: string,
  option: string,
  limit: number,
  status: number,
): LimitError {
  const counted = limit === 1 ? units.replace(/s\b/, '') : units;
  const message = `${method}: more than ${limit} ${counted}; raise ${option} to accept more`;
  return new LimitError(message, option, limit, status);
}
