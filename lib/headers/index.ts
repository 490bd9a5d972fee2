export { hdrs } from './hdrs';
export { HeaderMap } from './header-map';
export { OrigHeaderMap } from './orig-header-map';
export { type Head, parseHead, type ParseHeadOptions } from './parse-head';
export type { HeaderLimits } from './scan';
export type { HeaderMapInit, HeaderValue } from './syntax';
