import type { InspectOptionsStylized } from 'node:util';
import { isPlainObject } from './pairs';

/** The method that `console.log` and `util.inspect` call. */
export const INSPECT: unique symbol = Symbol.for('nodejs.util.inspect.custom');

/** @internal The method that gives a header map's pairs with their secrets hidden. */
export const LOGGED: unique symbol = Symbol('logged');

/** Node passes that method the depth left, the options and `util.inspect`. Other tools pass fewer. */
export type InspectArguments = [
  depth?: number | null,
  options?: Partial<InspectOptionsStylized>,
  inspect?: unknown,
];

type Inspect = (value: unknown, options: object) => string;

/** Shows a value within a container. chai and vitest have their `inspect` among the options. */
export function showValue(value: unknown, options: object | undefined, inspect: unknown): string {
  const show = inspect ?? (options as { inspect?: unknown } | undefined)?.inspect;
  return typeof show === 'function' ? (show as Inspect)(value, options ?? {}) : literal(value);
}

/** The containers that are being printed, to detect one that contains itself. */
const showing = new Set<object>();

function unlessCircular(container: object, show: () => string): string {
  if (showing.has(container)) return '[Circular]';
  showing.add(container);
  try {
    return show();
  } finally {
    showing.delete(container);
  }
}

/**
 * Shows a container as Node shows a `Map` or a `Set`: `Name(2) { a, b }`.
 *
 * @param size - The number in the heading, or `undefined` for none.
 * @param line - Formats one item, given a function that shows any value.
 */
export function inspectItems<T>(
  container: object,
  name: string,
  size: number | undefined,
  items: Iterable<T>,
  line: (item: T, show: (value: unknown) => string) => string,
  [depth = null, options = {}, inspect]: InspectArguments,
): string {
  if (depth !== null && depth < 0) return options.stylize?.(`[${name}]`, 'special') ?? `[${name}]`;
  return unlessCircular(container, () => {
    const inner = { ...options, depth: depth === null ? null : depth - 1 };
    const lines: string[] = [];
    let hidden = 0;
    for (const item of items) {
      if (lines.length >= (options.maxArrayLength ?? Infinity)) hidden++;
      else lines.push(line(item, (value) => showValue(value, inner, inspect)));
    }
    if (hidden > 0) lines.push(`... ${hidden} more item${hidden === 1 ? '' : 's'}`);

    const head = size === undefined ? name : `${name}(${size})`;
    if (lines.length === 0) return `${head} {}`;
    const flat = `${head} { ${lines.join(', ')} }`;
    if (flat.length <= (options.breakLength ?? 80) && !flat.includes('\n')) return flat;
    return `${head} {\n  ${lines.join(',\n').replaceAll('\n', '\n  ')}\n}`;
  });
}

/** Shows pairs as Node shows a `Map`: `Name(2) { 'a' => 1, 'a' => 2 }`. */
export function inspectPairs(
  container: object,
  name: string,
  size: number,
  pairs: Iterable<readonly [unknown, unknown]>,
  args: InspectArguments,
): string {
  return inspectItems(
    container,
    name,
    size,
    pairs,
    ([k, v], show) => `${show(k)} => ${show(v)}`,
    args,
  );
}

/** A value for a `toString()`. It needs no `node:util`, which the main entry does not load. */
export function literal(value: unknown): string {
  if (typeof value === 'string') {
    return `'${JSON.stringify(value).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;
  }
  if (typeof value !== 'object' || value === null) return String(value);
  return unlessCircular(value, () => {
    if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
    return isPlainObject(value) ? `{${literalPairs(Object.entries(value))}}` : String(value);
  });
}

/** Pairs for a `toString()`: `'a': 1, 'a': 2`. */
export function literalPairs(pairs: Iterable<readonly [unknown, unknown]>): string {
  return Array.from(pairs, ([key, value]) => `${literal(key)}: ${literal(value)}`).join(', ');
}
