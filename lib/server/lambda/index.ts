/**
 * AWS Lambda's HTTP events and results: API Gateway, function URLs, load balancers, Lambda@Edge and VPC Lattice.
 *
 * @module multidict-native/lambda
 */
export type {
  EdgeEvent,
  EdgeResponseEvent,
  HttpEvent,
  LambdaEvent,
  LatticeEvent,
  RestEvent,
} from '../../http/messages/event';
export type { EdgeResult } from './edge-result';
export {
  type EventRequest,
  fromEvent,
  type FromEventOptions,
  type LatticeRequest,
  type ResponseHead,
} from './from-event';
export {
  type EventResponse,
  type LatticeResult,
  type ProxyResult,
  toResult,
  type ToResultOptions,
} from './to-result';
