import { refuseUnknown } from '../core/limits';
import { typeName } from '../support/describe';
import { type HeaderLimits, LIMIT_OPTIONS, limitsOf, tooManyBytes } from './limits';

/** A field's values: one line, an array with one for each line, or nothing if it is absent. */
export type FieldLines = string | readonly string[] | null | undefined;

/** The lines as an array, checked. */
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

/** Checks the options and the size of the input, and gives the most members that it may have. */
export function roomFor(
  method: string,
  lines: string | readonly string[],
  options: HeaderLimits | undefined,
  known: readonly string[] = LIMIT_OPTIONS,
): number {
  if (options !== undefined) refuseUnknown(method, options, known);
  const { maxBytes, maxFields } = limitsOf(method, options);
  let bytes = 0;
  if (typeof lines === 'string') bytes = lines.length;
  else for (const line of lines) bytes += line.length;
  if (bytes > maxBytes) throw tooManyBytes(method, maxBytes);
  return maxFields;
}
