import { checkOptions } from '../core/limits';
import { adoptPairs } from '../core/multidict';
import { ImmutableMultiDict } from '../grouped/multi/immutable';
import { decodeUrlencoded, type ParseQueryOptions, QUERY_OPTIONS } from '../query/parse';
import { typeName } from '../support/describe';

interface Wrapper {
  readonly raw?: Wrapper;
  readonly req?: Wrapper;
  readonly rawHeaders?: unknown;
}

/** Whether this is a Node request, or Fastify's or Koa's wrapper of one. */
function isFromNode(request: Wrapper): boolean {
  return Array.isArray((request.raw ?? request.req ?? request).rawHeaders);
}

/**
 * Flask's `request.args`: the query of a request's URL, parsed anew at each call. The body is not
 * read. A missing key in `getone` is a {@link BadRequestKeyError}.
 *
 * @param request - Anything with a `url`: a request of node:http, node:http2, Express, Fastify or
 *   fetch.
 * @example
 * ```js
 * requestArgs({ url: '/search?page=2' }).get('page', 1, Number); // 2
 * ```
 */
export function requestArgs(
  request: { readonly url?: string | undefined },
  options?: ParseQueryOptions,
): ImmutableMultiDict<string, string> {
  checkOptions('requestArgs', options, QUERY_OPTIONS);
  const url: unknown = (request as typeof request | undefined)?.url;
  if (typeof url !== 'string') {
    throw new TypeError(`requestArgs: request.url must be a string, not ${typeName(url)}`);
  }
  const [target] = url.split('#', 1);
  const mark = target.indexOf('?');
  const text = mark < 0 ? '' : target.slice(mark + 1);
  // Where Node lets unescaped bytes into a URL, as http2 does, it gives one character for each.
  const holdsBytes =
    /[\x80-\xff]/.test(text) && !/[\u0100-\uffff]/.test(text) && isFromNode(request as Wrapper);
  const query = holdsBytes ? Buffer.from(text, 'latin1') : text;
  const cells = decodeUrlencoded('requestArgs', query, options, false);
  return new ImmutableMultiDict<string, string>(adoptPairs<string>(cells));
}
