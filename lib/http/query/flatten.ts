import { refuseMirror } from '../../core/mirror';
import { isPlainObject } from '../../core/pairs';
import type { QueryValue, QueryValueInput } from '../text-pairs';
import { className, quoteKey } from '../../support/describe';
import { areIndexes, segmentsOf } from './brackets';

/** Objects and arrays whose values can all stand in a query. */
export type NestedQuery<V = QueryValue> =
  V | readonly NestedQuery<V>[] | { readonly [key: string]: NestedQuery<V> | undefined };

const METHOD = 'flatten';

function unwritable(key: string, cause: string): TypeError {
  return new TypeError(`${METHOD}: no pairs give ${quoteKey(key)} back: ${cause}`);
}

/** The pairs so far, and the branches above the one that is being written. */
interface Walk {
  readonly pairs: [string, unknown][];
  readonly above: Set<unknown>;
}

/** Writes the pairs of one value, and says whether it had any. */
function write(walk: Walk, key: string, value: unknown): boolean {
  const isArray = Array.isArray(value);
  if (!isArray && !isPlainObject(value)) return walk.pairs.push([key, value]) > 0;
  if (walk.above.has(value)) throw unwritable(key, 'it holds itself');
  walk.above.add(value);
  const before = walk.pairs.length;
  if (isArray) {
    // An empty element has no pairs, and must leave no gap among the indexes.
    let index = 0;
    for (const element of value) if (write(walk, `${key}[${index}]`, element)) index++;
  } else {
    const written = Object.keys(value).filter((name) =>
      writeProperty(walk, key, name, value[name]),
    );
    if (written.length > 0 && areIndexes(written, written.length)) {
      throw unwritable(key, 'an object with the keys of an array would come back as one');
    }
  }
  walk.above.delete(value);
  return walk.pairs.length > before;
}

function writeProperty(
  walk: Walk,
  parent: string | undefined,
  name: string,
  value: unknown,
): boolean {
  const key = parent === undefined ? name : `${parent}[${name}]`;
  if (value === undefined) return false;
  refuseMirror(METHOD, name, value);
  const before = walk.pairs.length;
  if (!write(walk, key, value)) return false;
  if (name === '__proto__') throw unwritable(key, 'nest refuses __proto__');
  // At the top, brackets that do not pair up are text, until more follow them.
  const isText =
    parent === undefined && walk.pairs[before][0] === key && segmentsOf(key).length === 1;
  if (isText || (!/[[\]]/.test(name) && (name !== '' || parent === undefined))) return true;
  throw unwritable(key, 'a name within it is empty or holds a bracket');
}

/**
 * The pairs from which {@link nest} gives `object` back, but for its empty arrays and objects and its
 * properties that are `undefined`. An object that no pairs would give back is a `TypeError`.
 *
 * @example
 * ```js
 * flatten({ user: { tags: ['a'] } }); // [['user[tags][0]', 'a']]
 * ```
 */
export function flatten(object: {
  readonly [key: string]: NestedQuery | undefined;
}): [string, QueryValue][];
/** The same, with dates and URLs among the values. */
export function flatten(object: {
  readonly [key: string]: NestedQuery<QueryValueInput> | undefined;
}): [string, QueryValueInput][];
/** The same, for values of any type. All but arrays and plain objects are values. */
export function flatten(object: object): [string, unknown][];
export function flatten(object: object): [string, unknown][] {
  if (!isPlainObject(object))
    throw new TypeError(`${METHOD}: expected a plain object, not ${className(object)}`);
  const walk: Walk = { pairs: [], above: new Set([object]) };
  for (const name of Object.keys(object)) writeProperty(walk, undefined, name, object[name]);
  return walk.pairs;
}
