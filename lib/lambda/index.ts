/**
 * AWS Lambda's HTTP events and results: API Gateway, function URLs, load balancers and Lambda@Edge.
 *
 * @module multidict-native/lambda
 */
export type { EdgeEvent, HttpEvent, LambdaEvent, RestEvent } from '../hosts/event';
export { type EventRequest, fromEvent, type FromEventOptions } from './from-event';
export {
  type EdgeResult,
  type EventResponse,
  type ProxyResult,
  toResult,
  type ToResultOptions,
} from './to-result';
