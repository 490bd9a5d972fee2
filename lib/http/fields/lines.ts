import { throwOnUnknownOptions } from '../../core/options';
import { typeName } from '../../support/describe';
import { type HeaderLimits, LIMIT_OPTIONS, limitsOf, tooManyBytes } from './limits';

/** A field's values: one line, an array with one for each line, or nothing if it is absent. */
export type FieldLines = string | readonly string[] | null | undefined;

/** Returns the lines as an array. Throws if one of them is not a string. */
export function linesOf(method: string, given: unknown): readonly string[] {
  if (typeof given === 'string') return [given];
  if (given === undefined || given === null) return [];
  const lines: readonly unknown[] = Array.isArray(given) ? given : [given];
  for (const line of lines) {
    if (typeof line === 'string') continue;
    throw new TypeError(
      `${method}: expected a string or an array of strings, not ${typeName(line)}`,
    );
  }
  return lines as readonly string[];
}

/** Checks the options and the input's size. Returns the limit on the number of members. */
export function checkLimits(
  method: string,
  lines: string | readonly string[],
  options: HeaderLimits | undefined,
  known: readonly string[] = LIMIT_OPTIONS,
): number {
  if (options !== undefined) throwOnUnknownOptions(method, options, known);
  const { maxBytes, maxFields } = limitsOf(method, options);
  let bytes = 0;
  if (typeof lines === 'string') bytes = lines.length;
  else for (const line of lines) bytes += line.length;
  if (bytes > maxBytes) throw tooManyBytes(method, maxBytes);
  return maxFields;
}
