// Tells the kinds of response apart, without loading node:http or node:http2.
import { typeName } from '../../support/describe';
import { hasMethod } from '../../support/guards';

/** A node:http or node:http2 response, and so an Express one; or a `ClientRequest`. */
export interface NodeResponse {
  /** Whether it is too late to set a field. */
  readonly headersSent: boolean;
  /** The value or values set so far. */
  getHeader(name: string): unknown;
  /** Replaces a name's values. */
  setHeader(name: string, value: string | string[]): unknown;
  /** Adds to a name's values. */
  appendHeader?(name: string, value: string): unknown;
}

/** A Fastify reply. It keeps its own headers, which overwrite those set on `raw`. */
export interface ReplyLike {
  /** The Node response beneath. */
  readonly raw: NodeResponse;
  /** The value or values set so far. */
  getHeader(name: string): unknown;
  /** Sets a name's values. */
  header(name: string, value: string | string[]): unknown;
  /** Removes a name's values. */
  removeHeader(name: string): unknown;
}

/** A node:http, node:http2 or Express response. */
export interface WritableResponse extends NodeResponse {
  /** Sends the head. */
  writeHead(status: number): unknown;
}

/** The stream under a node:http2 response. */
export interface ResponseStream {
  readonly closed: boolean;
  readonly destroyed: boolean;
  respond(headers?: object, options?: object): void;
  additionalHeaders(headers: object): void;
}

function isResponse(value: unknown): value is NodeResponse {
  return typeof (value as Partial<NodeResponse> | null | undefined)?.setHeader === 'function';
}

/** Whether this is a fetch `Headers`, from whichever implementation. */
export function isFetchHeaders(value: unknown): value is Headers {
  return !isResponse(value) && hasMethod(value, 'append') && hasMethod(value, 'getSetCookie');
}

/** The stream of a node:http2 response; `undefined` for any other response. */
export function streamOf(response: object): ResponseStream | undefined {
  const { stream } = response as { stream?: ResponseStream };
  return stream !== undefined && hasMethod(stream, 'respond') ? stream : undefined;
}

/** Whether this is a node:http request or response, rather than node:http2's or a test double. */
export function isHttp1(response: NodeResponse): boolean {
  return hasMethod(response, 'flushHeaders') && streamOf(response) === undefined;
}

/** The Node response that `target` is or wraps. Throws if its headers have been sent. */
export function unsentResponse(method: string, target: unknown): NodeResponse {
  const response = isResponse(target) ? target : responseOfReply(method, target);
  if (!response.headersSent) return response;
  const error = new Error(`${method}: the headers have been sent already`);
  throw Object.assign(error, { code: 'ERR_HTTP_HEADERS_SENT' });
}

function responseOfReply(method: string, target: unknown): NodeResponse {
  const raw = (target as Partial<ReplyLike> | null | undefined)?.raw;
  if (isResponse(raw) && hasMethod(target, 'header')) return raw;
  if (hasMethod(target, 'respond')) {
    throw new TypeError(`${method}: for an http2 stream, call stream.respond(headers.toHttp2())`);
  }
  throw new TypeError(`${method}: expected a response or a Fastify reply, not ${typeName(target)}`);
}

/** The members by which a response or a reply lists and removes its headers. */
interface Clearable {
  getHeaders(): object;
  removeHeader(name: string): unknown;
}

/** Removes every header of a response, and of the Fastify reply that wraps it. */
export function clearHeaders(method: string, response: NodeResponse, reply?: ReplyLike): void {
  const holders = (reply === undefined ? [response] : [reply, response]) as unknown as Clearable[];
  if (!holders.every((one) => hasMethod(one, 'getHeaders') && hasMethod(one, 'removeHeader'))) {
    throw new TypeError(`${method}: replace needs a response with getHeaders and removeHeader`);
  }
  for (const holder of holders) {
    for (const name of Object.keys(holder.getHeaders())) holder.removeHeader(name);
  }
  // node:http2 does not remove a Date that was set, but sends nothing for an empty list.
  if (response.getHeader('date') !== undefined) response.setHeader('date', []);
}
