// Frameworks hand over an object of their own, with the message somewhere inside it.
import { typeName } from '../../support/describe';
import { hasMethod } from '../../support/guards';
import { sourceOfEvent } from './event';
import type { Message } from './message';

/** What a framework hands over for a request, where that has no `headers` or `url` of its own. */
export type RequestWrapper =
  { readonly raw: FetchRequest } | { readonly req: FetchRequest | { readonly raw: FetchRequest } };

interface FetchRequest {
  readonly url: string;
  readonly headers: { get(name: string): unknown };
}

/** The members by which a wrapper leads to its message. */
export interface Wrapper extends Message {
  readonly url?: unknown;
  readonly status?: unknown;
  /** In a request of Fastify or Hono. */
  readonly raw?: Wrapper;
  /** In a request or context of Koa, a context of Hono and an event of h3. */
  readonly req?: Wrapper;
  /** In a context of Hono that runs on Node. */
  readonly env?: { readonly incoming?: Wrapper };
  /** In a request of h3 that runs on Node. */
  readonly runtime?: { readonly node?: { readonly req?: Wrapper } };
}

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** Whether this is a response. A context of Koa has a status too, but also the request's method. */
export function isResponse({ method, statusCode, status }: Wrapper): boolean {
  return typeof method !== 'string' && typeof (statusCode ?? status) === 'number';
}

/** The request inside a wrapper. A response has a `req` too, which it does not stand for. */
function unwrap(wrapper: Wrapper): Wrapper | undefined {
  const inner = wrapper.raw ?? wrapper.req;
  const holdsRequest =
    typeof wrapper.method === 'string' || hasMethod((inner?.raw ?? inner)?.headers, 'get');
  return holdsRequest && isObject(inner) ? inner : undefined;
}

/** `given` and the requests inside it, from the outside in. Hono has the most, with three. */
export function layersOf(given: unknown): Wrapper[] {
  const layers: Wrapper[] = isObject(given) ? [given] : [];
  for (let at = 0; at < layers.length && at < 2; at++) {
    const inner = unwrap(layers[at]);
    if (inner !== undefined) layers.push(inner);
  }
  return layers;
}

/** The `headers` that middleware sees and edits. */
export function currentHeaders(given: unknown): object | undefined {
  return layersOf(given).find(({ headers }) => isObject(headers))?.headers as object | undefined;
}

/** The message in `given` that has the raw lines, or else the one that has `headers`. */
export function messageIn(method: string, given: unknown): Message {
  const layers = layersOf(given);
  for (const layer of layers) {
    const message = layer.env?.incoming ?? layer.runtime?.node?.req ?? layer;
    if (message.rawHeaders !== undefined) return message;
  }
  // Its `headers` lack the repeats and the cookies, which it has elsewhere.
  if (sourceOfEvent(given) !== undefined) {
    throw new TypeError(`${method}: for a Lambda event, use fromEvent of multidict-native/lambda`);
  }
  const message = layers.find(({ headers }) => isObject(headers));
  if (message !== undefined) return message;
  const accepted = 'a received request or response, with rawHeaders or headers';
  const advice = 'for the headers themselves, use new HeaderMap(headers)';
  throw new TypeError(`${method}: expected ${accepted}, not ${typeName(given)}; ${advice}`);
}
