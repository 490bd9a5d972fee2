/**
 * Containers for headers and queries that keep every duplicate, the order and the original case.
 *
 * @module multidict-native
 */
export type { DecodeErrors } from './core/encoding';
export { KeyError, LimitError, ParseError } from './core/errors';
export type { MultiDictInit } from './core/input';
export { isIstr, istr, type IstrConstructor, type Key, upstr } from './core/istr';
export { MultiMapping, MutableMultiMapping } from './core/mapping';
export { CIMultiDict, MultiDict } from './core/multidict';
export { CIMultiDictProxy, getversion, MultiDictProxy } from './core/proxy';
export type { QueryInit, QueryValue } from './http/text-pairs';
export type { ItemsView, KeysView, SetView, ValuesView } from './core/views';
export { backend } from './engine';
export type { Bytes } from './engine/bytes';
export type { Backend } from './engine/types';
export type { HeaderLimits } from './http/fields/limits';
export type { GroupedJson } from './core/grouped/list-valued';
export * from './http/headers';
export { editQuery } from './http/query/edit';
export { parseQuery, type ParseQueryOptions, type QueryTextOptions } from './http/query/parse';
export { MultiValueDictKeyError, QueryDict, type QueryDictOptions } from './http/query/query-dict';
export { stringifyQuery, type StringifyQueryOptions } from './http/query/stringify';
export type { MixedOptions } from './core/grouping';
export { flatten } from './http/query/flatten';
export { nest, type Nested, type NestOptions } from './http/query/nest';
