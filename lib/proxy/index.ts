/**
 * What a proxy must do to a message before it sends it on. Nothing here opens a connection.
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
