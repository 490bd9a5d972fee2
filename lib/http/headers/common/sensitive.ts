// Headers whose values are secrets. A name stays sensitive whatever values it has or later gets.
import { keyText } from '../../../core/istr';
import { isIterable } from '../../../core/pairs';
import { ASCII, identityOf } from '../../../engine/case';
import { builtin } from '../../../support/builtins';
import { typeName } from '../../../support/describe';
import { namePattern } from './name-pattern';

/** Lower-case names. */
export type SensitiveNames = ReadonlySet<string> | undefined;

const REDACTED = '[redacted]';

const USUAL_SECRETS = [
  'authorization',
  'proxy-authorization',
  'cookie',
  'set-cookie',
  'api-key',
  'x-api-key',
  'x-auth-token',
  'x-amz-security-token',
  'x-goog-api-key',
];

let neverIndexed: symbol | undefined;

/** The key under which node:http2 lists the fields that are never indexed (RFC 7541, 6.2.3). */
export function sensitiveKey(): symbol {
  return (neverIndexed ??= builtin('http2').sensitiveHeaders);
}

export function isSensitiveName(sensitive: SensitiveNames, name: string): boolean {
  return sensitive !== undefined && sensitive.has(identityOf(name, ASCII));
}

/** Adds `names` to a set, which it makes if there is none yet. */
export function addSensitiveNames(
  sensitive: Set<string> | undefined,
  names: Iterable<string>,
): Set<string> | undefined {
  for (const name of names) (sensitive ??= new Set()).add(identityOf(name, ASCII));
  return sensitive;
}

/** The names that a header object of node:http2 lists as never indexed. */
export function neverIndexedNames(object: unknown): string[] | undefined {
  if (typeof object !== 'object' || object === null) return undefined;
  if (Object.getOwnPropertySymbols(object).length === 0 || isIterable(object)) return undefined;
  const names = (object as Record<symbol, unknown>)[sensitiveKey()];
  return Array.isArray(names) ? names.map(String) : undefined;
}

/** The names that {@link HeaderMap.redacted} hides among `fields`. */
export function secretNames(
  sensitive: SensitiveNames,
  names: unknown = [],
  fields: readonly string[],
): SensitiveNames {
  if (!isIterable(names) || names instanceof String) {
    throw new TypeError(`redacted: expected a list of header names, not ${typeName(names)}`);
  }
  const given = [...names].flatMap((name) => {
    const pattern = namePattern(name);
    if (pattern === undefined) return keyText('redacted', name);
    return fields.filter((cell, at) => at % 2 === 0 && pattern.test(cell));
  });
  return addSensitiveNames(new Set(sensitive), [...USUAL_SECRETS, ...given]);
}

/** Replaces the values of sensitive names with `[redacted]`, in place, and returns the array. */
export function redactFields(fields: string[], sensitive: SensitiveNames): string[] {
  for (let at = 0; at < fields.length; at += 2) {
    if (isSensitiveName(sensitive, fields[at])) fields[at + 1] = REDACTED;
  }
  return fields;
}
