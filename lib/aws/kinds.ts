// The events that a function may be given by mistake, by name.
import { quoteKey } from '../support/describe';
import { type EventSource, sourceOfEvent } from '../messages/event';

interface Traits {
  readonly requestContext?: { readonly connectionId?: unknown; readonly routeKey?: unknown };
  readonly Records?: readonly (Traits | undefined)[];
  readonly context?: { readonly distributionId?: unknown };
  readonly info?: { readonly fieldName?: unknown };
  readonly [other: string]: unknown;
}

/** One of type REQUEST has the head of a request, but no body, and takes a policy for its result. */
export function isAuthorizer(given: object): boolean {
  const { type, methodArn, routeArn } = given as Traits;
  return (type === 'REQUEST' || type === 'TOKEN') && typeof (methodArn ?? routeArn) === 'string';
}

function nameOf(event: Traits): string | undefined {
  if (isAuthorizer(event)) return "an API Gateway authorizer's event";
  const { requestContext: context, Records: records } = event;
  if (context?.connectionId || /^\$(?:dis)?connect$/.test(String(context?.routeKey))) {
    return "a WebSocket API's event";
  }
  const record = records?.[0] ?? event;
  const service = record.eventSource ?? record.EventSource;
  if (typeof service === 'string') {
    const known = /^aws:(s3|sqs|sns|ses)$/.exec(service)?.[1].toUpperCase();
    return `an event of ${known ?? quoteKey(service)}`;
  }
  if (event['detail-type']) return 'an EventBridge event';
  if (event.awslogs) return 'a CloudWatch Logs event';
  if (event.triggerSource) return "a Cognito trigger's event";
  if (event.info?.fieldName) return "an AppSync resolver's event";
  return event.context?.distributionId ? 'a CloudFront Functions event' : undefined;
}

function notHttp(method: string, found: string | undefined): TypeError {
  const kinds =
    'API Gateway (payload 1.0 or 2.0), a function URL, an ALB, Lambda@Edge or VPC Lattice';
  return new TypeError(
    `${method}: expected an HTTP event of ${kinds}${found ? `, not ${found}` : ''}`,
  );
}

/** Throws if `given`, which is no request, is an event of a kind that has a name. */
export function refuseOtherEvent(method: string, given: unknown): void {
  const found = nameOf(Object(given) as Traits);
  if (found !== undefined) throw notHttp(method, found);
}

/** The source of an event, which must be an HTTP request. */
export function requireSource(method: string, event: unknown): EventSource {
  const source = sourceOfEvent(event);
  if (source !== undefined) return source;
  throw notHttp(method, nameOf(Object(event) as Traits));
}
