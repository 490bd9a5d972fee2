/**
 * Werkzeug's dictionaries, and Flask's `request.args`.
 *
 * @module multidict-native/werkzeug
 */
export { CombinedMultiDict } from '../../core/grouped/multi/combined';
export type { Converter } from '../../core/grouped/multi/convert';
export type { DictInit } from '../../core/grouped/single-valued';
export { BadRequestKeyError } from '../../core/grouped/multi/errors';
export { ImmutableMultiDict, ImmutableOrderedMultiDict } from '../../core/grouped/multi/immutable';
export { MultiDict, OrderedMultiDict } from '../../core/grouped/multi/multidict';
export type {
  GroupedInit,
  GroupedMap,
  GroupedRecord,
  ReadonlyMultiDict,
} from '../../core/grouped/multi/readonly-multidict';
export { requestArgs } from './request-args';
export { TypeConversionDict } from './type-conversion-dict';
