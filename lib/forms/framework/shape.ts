// From pairs to the plain object that a framework's handlers and schemas expect.
import { readFlag, readNames, refuseUnknown } from '../../core/limits';
import type { MultiDict } from '../../core/multidict';
import { nester } from '../../query/nest';
import { parseQuery, type QueryTextOptions, TEXT_OPTIONS } from '../../query/parse';

/** How to make a plain object of a form or a query. */
export interface ShapeOptions {
  /** Whether bracket names become objects and arrays, as by {@link nest}. Default: `false`. */
  readonly nest?: boolean;
  /** The names, or with `nest` the paths, that are arrays even with one value. */
  readonly lists?: readonly string[];
  /** With `nest`, the most pairs of brackets in one name. Default: 32. */
  readonly maxDepth?: number;
}

/** How to read a query into a plain object. */
export interface QueryOptions extends QueryTextOptions, ShapeOptions {}

/** The names of {@link ShapeOptions}. */
export const SHAPE_OPTIONS = ['nest', 'lists', 'maxDepth'];

export type Shape = (pairs: MultiDict<unknown>) => Record<string, unknown>;

export function shapeOf(method: string, options: ShapeOptions | undefined): Shape {
  if (readFlag(method, options, 'nest', false)) return nester(method, options);
  if (options?.maxDepth !== undefined) throw new TypeError(`${method}: maxDepth needs nest: true`);
  const lists = readNames(method, 'lists', options?.lists);
  const mixing = lists && { lists };
  return (pairs) => pairs.mixed(mixing);
}

/** Those of `options` that are among `names`; `undefined` if there is none, which is the fast way. */
export function picked<T extends object>(
  options: T | undefined,
  names: readonly string[],
): T | undefined {
  const entries = Object.entries(options ?? {}).filter(
    ([name, value]) => names.includes(name) && value !== undefined,
  );
  return entries.length === 0 ? undefined : (Object.fromEntries(entries) as T);
}

/** Checks the options, and gives the function that reads a query by them. */
export function queryReader(
  method: string,
  options: QueryOptions | undefined,
): (query: string | Buffer | null | undefined) => Record<string, unknown> {
  refuseUnknown(method, options, [...TEXT_OPTIONS, ...SHAPE_OPTIONS]);
  const shape = shapeOf(method, options);
  const parsing = picked(options, TEXT_OPTIONS);
  // A bad value is to fail the start of the server, not its first request.
  parseQuery('', parsing);
  return (query) => shape(parseQuery(query, parsing));
}
