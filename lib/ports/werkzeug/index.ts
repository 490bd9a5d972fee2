/**
 * Werkzeug's dictionaries, and Flask's `request.args`.
 *
 * @module multidict-native/werkzeug
 */
export { CombinedMultiDict } from '../multi/combined';
export type { Converter } from '../multi/convert';
export type { DictInit } from '../../core/grouped/single-valued';
export { BadRequestKeyError } from '../multi/errors';
export { ImmutableMultiDict, ImmutableOrderedMultiDict } from '../multi/immutable';
export { MultiDict, OrderedMultiDict } from '../multi/multidict';
export type {
  GroupedInit,
  GroupedMap,
  GroupedRecord,
  ReadonlyMultiDict,
} from '../multi/readonly-multidict';
export { requestArgs } from './request-args';
export { TypeConversionDict } from './type-conversion-dict';
