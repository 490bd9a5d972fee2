import { type Key, keyText } from './istr';
import { forEachPair } from './pairs';
import type { Pairs } from './table';

/** What a dictionary is built from: pairs, a `Map`, another dictionary or a plain object. */
export type MultiDictInit<V> = Iterable<readonly [Key, V]> | Readonly<Record<string, V>>;

/** Reads the whole of each input into one new array, checking the keys. */
export function collectPairs<V>(method: string, input: unknown, extra?: unknown): Pairs<V> {
  const pairs: Pairs<V> = [];
  const add = (key: unknown, value: unknown): void => {
    pairs.push(keyText(method, key), value as V);
  };
  forEachPair(method, input, add);
  forEachPair(method, extra, add);
  return pairs;
}
