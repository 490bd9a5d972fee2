// The HTTP events of AWS Lambda, typed loosely enough to take those of @types/aws-lambda.

/** Where an event came from: API Gateway's payload 1.0 or 2.0, a load balancer, or Lambda@Edge. */
export type EventSource = 'rest' | 'http' | 'alb' | 'cloudfront';

export type Singles = Readonly<Record<string, string | null | undefined>> | null | undefined;
export type Multiples =
  Readonly<Record<string, readonly string[] | null | undefined>> | null | undefined;

interface WithBody {
  readonly headers?: Singles;
  readonly body?: string | null | undefined;
  readonly isBase64Encoded?: boolean | null | undefined;
}

/** An event of API Gateway's payload 1.0, or of a load balancer. */
export interface RestEvent extends WithBody {
  readonly httpMethod: string;
  readonly path: string;
  readonly multiValueHeaders?: Multiples;
  readonly queryStringParameters?: Singles;
  readonly multiValueQueryStringParameters?: Multiples;
  readonly requestContext?: object | null;
}

/** An event of API Gateway's payload 2.0, or of a function URL. */
export interface HttpEvent extends WithBody {
  readonly rawPath: string;
  readonly rawQueryString?: string | null | undefined;
  readonly queryStringParameters?: Singles;
  readonly cookies?: readonly string[] | null | undefined;
  readonly requestContext: { readonly http: { readonly method: string } };
}

/** The request within an event of Lambda@Edge. */
export interface EdgeRequest {
  readonly method: string;
  readonly uri: string;
  readonly querystring?: string | null;
  readonly headers?: Readonly<
    Record<string, readonly { readonly key?: string | undefined; readonly value: string }[]>
  > | null;
  readonly body?:
    | { readonly data?: string; readonly encoding?: string; readonly inputTruncated?: boolean }
    | null
    | undefined;
}

/** An event of Lambda@Edge. */
export interface EdgeEvent {
  readonly Records: readonly { readonly cf: { readonly request: EdgeRequest } }[];
}

/** An event that stands for an HTTP request. */
export type LambdaEvent = RestEvent | HttpEvent | EdgeEvent;

/** The source of an event; `undefined` for anything that is not one of these. */
export function sourceOfEvent(given: unknown): EventSource | undefined {
  if (typeof given !== 'object' || given === null) return undefined;
  const event = given as Partial<RestEvent & HttpEvent & EdgeEvent>;
  if (typeof event.httpMethod === 'string' && typeof event.path === 'string') {
    return (event.requestContext as { elb?: unknown } | undefined)?.elb ? 'alb' : 'rest';
  }
  if (typeof event.rawPath === 'string' && typeof event.requestContext?.http?.method === 'string')
    return 'http';
  return typeof event.Records?.[0]?.cf?.request?.uri === 'string' ? 'cloudfront' : undefined;
}

/** The source of an event, which must be one of these. */
export function requireSource(method: string, event: unknown): EventSource {
  const source = sourceOfEvent(event);
  if (source !== undefined) return source;
  const kinds = 'API Gateway (payload 1.0 or 2.0), a function URL, an ALB or Lambda@Edge';
  throw new TypeError(`${method}: expected an HTTP event of ${kinds}`);
}

/** The request of an event of Lambda@Edge; `undefined` for any other. */
export function edgeRequestOf(event: LambdaEvent): EdgeRequest | undefined {
  return (event as Partial<EdgeEvent>).Records?.[0]?.cf?.request;
}
