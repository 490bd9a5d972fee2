export { hdrs } from './hdrs';
export { HeaderMap } from './header-map';
export { OrigHeaderMap } from './orig-header-map';
export type { HeaderLimits } from './parse';
export type { HeaderMapInit, HeaderValue } from './syntax';
