import { checkOptions } from '../core/limits';
import { adoptPairs } from '../core/multidict';
import { ImmutableMultiDict } from '../grouped/multi/immutable';
import { queryOf } from '../hosts/aws/read';
import type { LambdaEvent } from '../hosts/event';
import { kindOf, unwrapped } from '../hosts/message';
import { decodeUrlencoded, type ParseQueryOptions, QUERY_OPTIONS } from '../query/parse';
import { typeName } from '../support/describe';

const METHOD = 'requestArgs';

/** A request that a host has made up, or that has only a `url`, holds decoded text. */
function givesBytes(request: object): boolean {
  const inner = unwrapped(request);
  return Array.isArray(inner.rawHeaders) && kindOf(inner) !== 'made-up';
}

function queryOfUrl(request: { readonly url?: unknown } | undefined): string | Buffer {
  const url = request?.url;
  if (typeof url !== 'string') {
    throw new TypeError(`${METHOD}: request.url must be a string, not ${typeName(url)}`);
  }
  const [target] = url.split('#', 1);
  const mark = target.indexOf('?');
  const text = mark < 0 ? '' : target.slice(mark + 1);
  // Where Node lets unescaped bytes into a URL, as http2 does, it gives one character for each.
  const holdsBytes =
    /[\x80-\xff]/.test(text) && !/[\u0100-\uffff]/.test(text) && givesBytes(request as object);
  return holdsBytes ? Buffer.from(text, 'latin1') : text;
}

/**
 * Flask's `request.args`: the query of a request's URL, parsed anew at each call. The body is not
 * read. A missing key in `getone` is a {@link BadRequestKeyError}.
 *
 * @param request - Anything with a `url`: a request of node:http, node:http2, Express, Fastify or
 *   fetch. Or a Lambda event.
 * @example
 * ```js
 * requestArgs({ url: '/search?page=2' }).get('page', 1, Number); // 2
 * ```
 */
export function requestArgs(
  request: { readonly url?: string | undefined } | LambdaEvent,
  options?: ParseQueryOptions,
): ImmutableMultiDict<string, string> {
  checkOptions(METHOD, options, QUERY_OPTIONS);
  const withUrl = request as { readonly url?: unknown } | undefined;
  const cells =
    withUrl?.url === undefined && kindOf(request) === 'event'
      ? queryOf(METHOD, request as LambdaEvent, options)
      : decodeUrlencoded(METHOD, queryOfUrl(withUrl), options, false);
  return new ImmutableMultiDict<string, string>(adoptPairs<string>(cells));
}
