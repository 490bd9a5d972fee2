export type { NodeResponse, ReplyLike } from './apply';
export { hdrs } from './hdrs';
export { HeaderMap } from './header-map';
export { OrigHeaderMap } from './orig-header-map';
export type { HeaderParseOptions } from './parse';
export { type Head, parseHead, type ParseHeadOptions } from './parse-head';
export type { HeaderLimits } from './scan';
export type { HeaderMapInit, HeaderValue } from './syntax';
export type { Http2Options } from './to-http2';
