import { typeName } from '../../../support/describe';

/** A regular expression as it is tested on header names: ignoring case. `undefined` for anything else. */
export function namePattern(given: unknown): RegExp | undefined {
  if (typeof given === 'string' || typeName(given) !== 'RegExp') return undefined;
  const { source, flags } = given as RegExp;
  // With `g` or `y`, a test would start where the last one ended.
  return new RegExp(source, `${flags.replace(/[giy]/g, '')}i`);
}
