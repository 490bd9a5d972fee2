export type { NodeResponse, ReplyLike, WritableResponse } from '../messages/response';
export { hdrs } from './common/hdrs';
export { HeaderMap } from './header-map';
export { OrigHeaderMap } from './orig-header-map';
export type { HeaderParseOptions } from './parse';
export { type Head, parseHead } from './parse-head';
export type { ParseHeadOptions } from './wire/head';
export type { HeaderMapInit, HeaderValue } from './syntax';
export type { Http2Options } from './adapters/http2';
