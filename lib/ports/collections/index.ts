/**
 * A dictionary of lists, and brownie's mappings, sequences, set and queue.
 *
 * @module multidict-native/collections
 */
export type { Converter } from '../multi/convert';
export type { DictInit } from '../../core/grouped/single-valued';
export type { GroupedInit, GroupedMap, GroupedRecord } from '../multi/readonly-multidict';
export { CombinedDict, type DictLike } from './mappings/combined-dict';
export { type Countable, Counter, type CounterJson } from './mappings/counter';
export {
  type EndOptions,
  ImmutableDict,
  ImmutableOrderedDict,
  OrderedDict,
} from './mappings/dicts';
export { ListDict, type ListDictInit } from './mappings/list-dict';
export { missing } from './mappings/missing';
export {
  CombinedMultiDict,
  ImmutableMultiDict,
  ImmutableOrderedMultiDict,
  iterMultiItems,
  MultiDict,
  OrderedMultiDict,
} from './mappings/multidicts';
export * from './sequences';
