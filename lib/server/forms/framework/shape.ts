// From pairs to the plain object that a framework's handlers and schemas expect.
import { readFlag, readNames, throwOnUnknownOptions } from '../../../core/options';
import type { MultiDict } from '../../../core/multidict';
import { isPlainObject } from '../../../core/pairs';
import { nester } from '../../../http/query/nest';
import { parseQuery, type QueryTextOptions, TEXT_OPTIONS } from '../../../http/query/parse';
import { forClient } from '../errors';

/** How to make a plain object of a form or a query. */
export interface ShapeOptions {
  /**
   * Whether names with brackets become objects and arrays, so that `user[name]=ann` gives
   * `{ user: { name: 'ann' } }`. Default: `false`, which keeps each name as one key.
   */
  readonly nest?: boolean;
  /**
   * The names that give an array even when they are sent once. With `nest`, each is a path in which `[]`
   * stands for any element, such as `items[][sizes]`. Default: only a repeated name gives an array.
   */
  readonly lists?: readonly string[];
  /** With `nest`, the most pairs of brackets in one name. A deeper name is a 413. Default: 32. */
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

/** Whether two sets of options give the same object for any pairs that both accept. */
export function isSameShape(a: ShapeOptions, b: ShapeOptions): boolean {
  const [first, second] = [new Set(a.lists?.map(String)), new Set(b.lists?.map(String))];
  if (Boolean(a.nest) !== Boolean(b.nest) || first.size !== second.size) return false;
  return [...first].every((name) => second.has(name));
}

/** Whether two trees of arrays and plain objects hold the same values. */
export function isSameData(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (Array.isArray(a))
    return Array.isArray(b) && a.length === b.length && a.every((x, at) => isSameData(x, b[at]));
  if (!isPlainObject(a) || !isPlainObject(b)) return false;
  const keys = Object.keys(a);
  return (
    keys.length === Object.keys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && isSameData(a[key], b[key]))
  );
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
  throwOnUnknownOptions(method, options, [...TEXT_OPTIONS, ...SHAPE_OPTIONS]);
  const shape = shapeOf(method, options);
  const parsing = picked(options, TEXT_OPTIONS);
  // A bad value is to fail the start of the server, not its first request.
  parseQuery('', parsing);
  return (query) => {
    try {
      return shape(parseQuery(query, parsing));
    } catch (error) {
      throw forClient(error);
    }
  };
}
