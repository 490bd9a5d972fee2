/**
 * Werkzeug's dictionaries, and Flask's `request.args`.
 *
 * @module multidict-native/werkzeug
 */
export { CombinedMultiDict } from '../grouped/multi/combined';
export type { Converter } from '../grouped/multi/convert';
export type { DictInit } from '../grouped/single-valued';
export { BadRequestKeyError } from '../grouped/multi/errors';
export { ImmutableMultiDict, ImmutableOrderedMultiDict } from '../grouped/multi/immutable';
export { MultiDict, OrderedMultiDict } from '../grouped/multi/multidict';
export type {
  GroupedInit,
  GroupedMap,
  GroupedRecord,
  ReadonlyMultiDict,
} from '../grouped/multi/readonly-multidict';
export { requestArgs } from './request-args';
export { TypeConversionDict } from './type-conversion-dict';
