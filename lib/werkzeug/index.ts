/**
 * Werkzeug's dictionaries, and Flask's `request.args`.
 *
 * @module multidict-native/werkzeug
 */
export { CombinedMultiDict } from './combined';
export type { Converter } from './convert';
export type { DictInit } from './dict';
export { BadRequestKeyError } from './errors';
export { ImmutableMultiDict, ImmutableOrderedMultiDict } from './immutable';
export { MultiDict, OrderedMultiDict } from './multidict';
export type {
  GroupedInit,
  GroupedMap,
  GroupedRecord,
  ReadonlyMultiDict,
} from './readonly-multidict';
export { requestArgs } from './request-args';
export { TypeConversionDict } from './type-conversion-dict';
