// Recognises the Lambda events that are not HTTP requests, so that an error can name them.
import { quoteKey } from '../../support/describe';
import { type EventSource, sourceOfEvent } from '../../http/messages/event';

interface EventMembers {
  readonly requestContext?: { readonly connectionId?: unknown; readonly routeKey?: unknown };
  readonly Records?: readonly (EventMembers | undefined)[];
  readonly context?: { readonly distributionId?: unknown };
  readonly info?: { readonly fieldName?: unknown };
  readonly [other: string]: unknown;
}

/**
 * Whether this is an authorizer's event. The REQUEST type has a request's head but no body, and its
 * result is a policy.
 */
export function isAuthorizer(given: object): boolean {
  const { type, methodArn, routeArn } = given as EventMembers;
  return (type === 'REQUEST' || type === 'TOKEN') && typeof (methodArn ?? routeArn) === 'string';
}

function describeEvent(event: EventMembers): string | undefined {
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

function notHttpError(method: string, found: string | undefined): TypeError {
  const kinds =
    'API Gateway (payload 1.0 or 2.0), a function URL, an ALB, Lambda@Edge or VPC Lattice';
  return new TypeError(
    `${method}: expected an HTTP event of ${kinds}${found ? `, not ${found}` : ''}`,
  );
}

/** Throws if `given`, which is not a request, is a Lambda event of a kind that we can name. */
export function refuseOtherEvent(method: string, given: unknown): void {
  const found = describeEvent(Object(given) as EventMembers);
  if (found !== undefined) throw notHttpError(method, found);
}

/** The source of an event. Throws if the event is not an HTTP request. */
export function requireSource(method: string, event: unknown): EventSource {
  const source = sourceOfEvent(event);
  if (source !== undefined) return source;
  throw notHttpError(method, describeEvent(Object(event) as EventMembers));
}
