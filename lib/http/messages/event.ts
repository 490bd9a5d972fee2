// The HTTP events of AWS Lambda, typed loosely enough to take those of @types/aws-lambda.

/** Where an event came from: API Gateway's payload 1.0 or 2.0, a load balancer, Lambda@Edge or VPC Lattice. */
export type EventSource = 'rest' | 'http' | 'alb' | 'cloudfront' | 'lattice';

export type Lists =
  Readonly<Record<string, string | readonly string[] | null | undefined>> | null | undefined;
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

export type EdgeFields = Readonly<
  Record<string, readonly { readonly key?: string | undefined; readonly value: string }[]>
>;

/** The response within an event of Lambda@Edge. */
export interface EdgeResponse {
  readonly status: string;
  readonly statusDescription?: string | undefined;
  readonly headers?: EdgeFields | null | undefined;
}

/** The request within an event of Lambda@Edge. */
export interface EdgeRequest {
  readonly method: string;
  readonly uri: string;
  readonly querystring?: string | null;
  readonly headers?: EdgeFields | null;
  readonly body?:
    | { readonly data?: string; readonly encoding?: string; readonly inputTruncated?: boolean }
    | null
    | undefined;
}

/** An event of Lambda@Edge. */
export interface EdgeEvent {
  readonly Records: readonly { readonly cf: { readonly request: EdgeRequest } }[];
}

/** An event of Lambda@Edge's origin-response or viewer-response trigger. */
export interface EdgeResponseEvent {
  readonly Records: readonly {
    readonly cf: {
      readonly config?: { readonly eventType?: string };
      readonly request: EdgeRequest;
      readonly response: EdgeResponse;
    };
  }[];
}

/** An event of VPC Lattice, in version 1 or 2. */
export type LatticeEvent =
  | {
      readonly method: string;
      readonly raw_path: string;
      readonly headers?: Lists;
      readonly query_string_parameters?: Lists;
      readonly body?: string | null | undefined;
      readonly is_base64_encoded?: boolean | null | undefined;
    }
  | {
      readonly version: string;
      readonly method: string;
      readonly path: string;
      readonly headers?: Lists;
      readonly queryStringParameters?: Lists;
      readonly body?: string | null | undefined;
      readonly isBase64Encoded?: boolean | null | undefined;
      readonly requestContext?: object | null;
    };

/** An event of API Gateway, a function URL, a load balancer or Lambda@Edge. */
export type LambdaEvent = RestEvent | HttpEvent | EdgeEvent;

export type AnyEvent = LambdaEvent | LatticeEvent;

/** The members of a VPC Lattice event, in either version. */
export interface LatticeMembers {
  readonly version?: string;
  readonly method: string;
  readonly path?: string;
  readonly raw_path?: string;
  readonly query_string_parameters?: Lists;
  readonly is_base64_encoded?: unknown;
  readonly requestContext?: {
    readonly serviceArn?: unknown;
    readonly targetGroupArn?: unknown;
  } | null;
}

function isLattice({
  method,
  raw_path,
  path,
  version,
  requestContext: context,
}: LatticeMembers): boolean {
  if (typeof method !== 'string') return false;
  if (typeof raw_path === 'string') return true;
  return (
    typeof path === 'string' &&
    (version === '2.0' || Boolean(context?.serviceArn ?? context?.targetGroupArn))
  );
}

/** The source of an event; `undefined` for anything that is not one of these. */
export function sourceOfEvent(given: unknown): EventSource | undefined {
  if (typeof given !== 'object' || given === null) return undefined;
  const event = given as Partial<RestEvent & HttpEvent & EdgeEvent>;
  if (typeof event.httpMethod === 'string' && typeof event.path === 'string') {
    return (event.requestContext as { elb?: unknown } | undefined)?.elb ? 'alb' : 'rest';
  }
  if (typeof event.rawPath === 'string' && typeof event.requestContext?.http?.method === 'string')
    return 'http';
  if (isLattice(given as LatticeMembers)) return 'lattice';
  return typeof event.Records?.[0]?.cf?.request?.uri === 'string' ? 'cloudfront' : undefined;
}

/** The request of an event of Lambda@Edge; `undefined` for any other. */
export function edgeRequestOf(event: AnyEvent): EdgeRequest | undefined {
  return (event as Partial<EdgeEvent>).Records?.[0]?.cf?.request;
}

/** The response of an event of Lambda@Edge's response triggers; `undefined` for any other. */
export function edgeResponseOf(event: AnyEvent): EdgeResponse | undefined {
  return (event as Partial<EdgeResponseEvent>).Records?.[0]?.cf?.response ?? undefined;
}
