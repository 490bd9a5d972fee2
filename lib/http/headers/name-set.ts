import { ASCII, sameKey } from '../../engine/case';

/** Names grouped by length, so that most lookups fail without comparing any text. */
export type NameSet = readonly (readonly string[] | undefined)[];

export function nameSet(names: readonly string[]): NameSet {
  const longest = Math.max(...names.map((name) => name.length));
  return Array.from({ length: longest + 1 }, (_, length) => {
    const found = names.filter((name) => name.length === length);
    return found.length === 0 ? undefined : found;
  });
}

/** Whether `name` is among `names`, ignoring case. */
export function isAmong(names: NameSet, name: string): boolean {
  const candidates = name.length < names.length ? names[name.length] : undefined;
  if (candidates === undefined) return false;
  for (const candidate of candidates) if (sameKey(candidate, name, ASCII)) return true;
  return false;
}
