// Checks of an options object. An unknown option throws on a new call, and warns on a released one.
import { quoteKey, typeName } from '../support/describe';
import { textOf } from './istr';
import { isPlainObject } from './pairs';

/** Refuses a second argument that is not an options object, such as a bare encoding or flag. */
function checkObject(method: string, options: unknown): void {
  if (options === undefined || (typeof options === 'object' && options !== null)) return;
  throw new TypeError(`${method}: options must be an object, not ${typeName(options)}`);
}

function notTaken(method: string, name: string, known: readonly string[]): string {
  return `${method}: there is no option ${quoteKey(name)}; it takes ${known.join(', ') || 'none'}`;
}

/** Refuses an option that is given and is not among `known`. */
export function throwOnUnknownOptions(
  method: string,
  options: unknown,
  known: readonly string[],
): void {
  checkObject(method, options);
  const given = options as Record<string, unknown> | undefined;
  for (const name in given) {
    if (known.includes(name) || given[name] === undefined) continue;
    throw new TypeError(notTaken(method, name, known));
  }
}

/** Ways of parsing. Whoever asks for one where it does not exist expects another result. */
const MODES = ['lenient', 'repair'];

const warned = new Set<string>();

/**
 * As {@link throwOnUnknownOptions}, for the calls that programs have always been able to give more than
 * they take. Those must keep working, so any stray option but a mode is a warning, given once.
 */
export function warnOnUnknownOptions(
  method: string,
  options: unknown,
  known: readonly string[],
): void {
  checkObject(method, options);
  const given = options as Record<string, unknown> | undefined;
  for (const name in given) {
    if (known.includes(name) || given[name] === undefined) continue;
    const message = notTaken(method, name, known);
    if (given[name] && MODES.includes(name)) throw new TypeError(message);
    warnOnce(message);
  }
}

/** Emits a process warning, the first time that it is given. */
export function warnOnce(message: string, code = 'MULTIDICT_UNKNOWN_OPTION'): void {
  if (warned.has(message)) return;
  warned.add(message);
  process.emitWarning?.(message, { code });
}

/** As {@link warnOnUnknownOptions}, for a released call that takes none and may be a callback of `map`. */
export function warnOnIgnoredOptions(
  method: string,
  given: unknown,
  known: readonly string[] = [],
): void {
  if (!isPlainObject(given)) return;
  for (const name of Object.keys(given)) {
    if (!known.includes(name) && given[name] !== undefined) warnOnce(notTaken(method, name, known));
  }
}

/** The flag that is a call's only option, checked. */
export function soleFlag<Name extends string>(
  method: string,
  options: Readonly<Partial<Record<Name, boolean>>> | undefined,
  name: Name,
  preset: boolean,
): boolean {
  if (options !== undefined) warnOnUnknownOptions(method, options, [name]);
  return readFlag(method, options, name, preset);
}

/** A flag of an options object, checked. `null` is the default, as `undefined` is. */
export function readFlag<Name extends string>(
  method: string,
  options: Readonly<Partial<Record<Name, boolean>>> | undefined,
  name: Name,
  preset: boolean,
): boolean {
  checkObject(method, options);
  const flag = options?.[name] ?? preset;
  if (typeof flag === 'boolean') return flag;
  throw new TypeError(`${method}: ${name} must be a boolean, not ${typeName(flag)}`);
}

/** An option that lists names, checked. */
export function readNames(method: string, option: string, given: unknown): string[] | undefined {
  if (given === undefined) return undefined;
  const names = Array.isArray(given) ? given.map(textOf) : [undefined];
  if (!names.includes(undefined)) return names as string[];
  throw new TypeError(`${method}: ${option} must be an array of names`);
}

/**
 * The value in `has(key, value)` or `delete(key, value)`, given the arguments after the key. As a
 * callback of `filter` or `forEach` those methods get two more, which are no value.
 *
 * Each such method has two signatures with one type parameter. It lets a subclass override the method
 * with a second parameter of its own. Both have it, or a test double's parameters would not be inferred.
 */
export function valueArgument(rest: readonly unknown[]): string | undefined {
  return rest.length === 1 && typeof rest[0] === 'string' ? rest[0] : undefined;
}
