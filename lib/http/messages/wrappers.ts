// Frameworks hand over an object of their own, with the message somewhere inside it.
import { hasMethod } from '../../support/guards';
import type { Message } from './message';

/** What a framework hands over for a request, where that has no `headers` or `url` of its own. */
export type RequestWrapper =
  | { readonly raw: FetchRequest }
  | { readonly raw: { readonly req: NodeRequest }; readonly method: string }
  | { readonly req: FetchRequest | { readonly raw: FetchRequest } }
  | { readonly node: { readonly req: NodeRequest } };

interface NodeRequest {
  readonly url?: string | undefined;
  readonly rawHeaders: readonly string[];
}

interface FetchRequest {
  readonly url: string;
  readonly headers: { get(name: string): unknown };
}

/** The members by which a wrapper leads to its message. */
export interface Wrapper extends Message {
  readonly url?: unknown;
  readonly status?: unknown;
  /** In a request of Fastify or Hono. In one of hapi, it holds `req`. */
  readonly raw?: Wrapper;
  /** In a request or context of Koa, a context of Hono and an event of h3. */
  readonly req?: Wrapper;
  /** In an event of h3. */
  readonly node?: { readonly req?: unknown };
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
  const inner = wrapper.raw?.req ?? wrapper.raw ?? wrapper.req;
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

/** The outermost layer with `headers`. Those of an h3 event are its request's, or in h3 1 a stale copy. */
export function layerWithHeaders(layers: readonly Wrapper[]): Wrapper | undefined {
  return layers.find((layer) => !layer.node?.req && isObject(layer.headers));
}
