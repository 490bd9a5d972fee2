/**
 * A reverse proxy in one call, and its rules for those who make the connections themselves.
 *
 * @module multidict-native/proxy
 */
export { forwardBody } from './body';
export {
  type ForwardedRequest,
  forwardRequest,
  type ForwardRequestOptions,
  type ReceivedRequest,
} from './request';
export { forwardResponse, type ReceivedResponse } from './response';
export type { ForwardOptions } from './hop';
export { createProxy, type ReverseProxy } from './create';
export type { ProxyHead, ProxyOptions } from './options';
