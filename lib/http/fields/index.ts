/**
 * The values of header fields: cookies, lists, parameters, directives, Forwarded and Link.
 *
 * @module multidict-native/fields
 */
export { parseCookies, type ParseCookiesOptions, stringifyCookies } from './cookies';
export { editCookies } from './edit-cookies';
export type { FieldLines } from './lines';
export { parseDirectives, parseForwarded, parseLinks, parseList } from './lists';
export { type Parameterized, parseParameters, stringifyParameters } from './parameters';
export { splitSetCookie } from './set-cookie';
