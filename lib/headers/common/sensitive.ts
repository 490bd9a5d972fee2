// Fields whose values are secrets. A mark belongs to a name, whatever values that has or gets.
import { keyText } from '../../core/istr';
import { isIterable } from '../../core/pairs';
import { ASCII, identityOf } from '../../engine/case';
import { builtin } from '../../support/builtins';
import { typeName } from '../../support/describe';

/** Lower-case names. It is never changed, so copies of a map share it. */
export type Marks = ReadonlySet<string> | undefined;

const REDACTED = '[redacted]';

const USUAL_SECRETS = ['authorization', 'proxy-authorization', 'cookie', 'set-cookie', 'x-api-key'];

let neverIndexed: symbol | undefined;

/** The key under which node:http2 lists the fields that are never indexed (RFC 7541, 6.2.3). */
export function sensitiveKey(): symbol {
  return (neverIndexed ??= builtin('http2').sensitiveHeaders);
}

export function isMarked(marks: Marks, name: string): boolean {
  return marks !== undefined && marks.has(identityOf(name, ASCII));
}

/** The marks with these names among them. */
export function withMarks(marks: Marks, names: Iterable<string> | undefined): Marks {
  if (names === undefined) return marks;
  const all = new Set(marks);
  for (const name of names) all.add(identityOf(name, ASCII));
  return all.size === 0 ? undefined : all;
}

/** The names that a header object of node:http2 lists as never indexed. */
export function marksOfObject(object: unknown): string[] | undefined {
  if (typeof object !== 'object' || object === null) return undefined;
  if (Object.getOwnPropertySymbols(object).length === 0 || isIterable(object)) return undefined;
  const names = (object as Record<symbol, unknown>)[sensitiveKey()];
  return Array.isArray(names) ? names.map(String) : undefined;
}

/** The marks for {@link HeaderMap.redacted}: these, the usual secrets, and the caller's `names`. */
export function secretNames(marks: Marks, names: unknown = []): Marks {
  if (!isIterable(names) || names instanceof String) {
    throw new TypeError(`redacted: expected a list of header names, not ${typeName(names)}`);
  }
  const given = Array.from(names, (name) => keyText('redacted', name));
  return withMarks(marks, [...USUAL_SECRETS, ...given]);
}

/** Changes flat fields so that the marked ones read `[redacted]`, and returns them. */
export function hideMarked(fields: string[], marks: Marks): string[] {
  for (let at = 0; at < fields.length; at += 2) {
    if (isMarked(marks, fields[at])) fields[at + 1] = REDACTED;
  }
  return fields;
}
