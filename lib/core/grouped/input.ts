import { forEachPair, isIterable, isPlainObject } from '../pairs';
import { typeName } from '../../support/describe';
import { SINGLES } from './base';
import type { ListStore } from './list-store';
import { GroupedDict, jsonOf, LISTS } from './list-valued';

/** Stands for the value of a key whose list is empty. */
const NO_VALUE = Symbol('no value');

/** Whether this item of a `toJSON()` result is a key without values. */
export function isEmptyKey(item: unknown): item is { empty: unknown } {
  return !Array.isArray(item) && isPlainObject(item) && Object.hasOwn(item, 'empty');
}

/** Whether `input` has room for only one value under a key, so that an array means several. */
function isSingleValued(input: unknown): boolean {
  return !isIterable(input) || typeName(input) === 'Map' || SINGLES in input;
}

function forEachValue(
  method: string,
  given: unknown,
  visit: (key: unknown, value: unknown) => void,
): void {
  let input = given instanceof GroupedDict ? jsonOf(given[LISTS]()) : given;
  if (Array.isArray(input) && input.some(isEmptyKey)) {
    input = input.map((item: unknown) => (isEmptyKey(item) ? [item.empty, NO_VALUE] : item));
  }
  const spreads = isSingleValued(input);
  forEachPair(method, input, (key, value) => {
    if (spreads && Array.isArray(value)) for (const one of value) visit(key, one);
    else visit(key, value);
  });
}

/** Reads the whole of each input into a pair for every value. */
export function readPairs<K, V>(method: string, ...inputs: unknown[]): [K, V][] {
  const pairs: [K, V][] = [];
  for (const input of inputs) {
    forEachValue(method, input, (key, value) => {
      if (value !== NO_VALUE) pairs.push([key as K, value as V]);
    });
  }
  return pairs;
}

/** Fills a new store. Unlike {@link readPairs} it keeps the empty lists of a copied dictionary. */
export function load<K, V>(method: string, store: ListStore<K, V>, input: unknown): void {
  forEachValue(method, input, (key, value) => {
    if (value === NO_VALUE) store.ensure(key as K, []);
    else store.add(key as K, value as V);
  });
}

/** A new array of `values`. A string is refused, as its characters are hardly ever what is meant. */
export function readList<V>(method: string, values: Iterable<V>, what = 'values'): V[] {
  if (isIterable(values) && !(values instanceof String)) return [...values];
  throw new TypeError(
    `${method}: ${what} must be an array or another iterable object, not ${typeName(values)}`,
  );
}

/** The pairs that `fromkeys` stands for. */
export function pairsFromKeys<K, V>(keys: Iterable<K>, value: V): [K, V][] {
  const list = typeof keys === 'string' ? Array.from<K>(keys) : readList('fromkeys', keys, 'keys');
  return list.map((key) => [key, value]);
}
