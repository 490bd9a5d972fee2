import { checkOptions } from '../core/limits';
import { adoptPairs } from '../core/multidict';
import { ImmutableMultiDict } from '../grouped/multi/immutable';
import { queryOf } from '../hosts/aws/read';
import type { LambdaEvent } from '../hosts/event';
import { kindOf } from '../hosts/message';
import { queryOfUrl } from '../hosts/url';
import { decodeUrlencoded, type ParseQueryOptions, QUERY_OPTIONS } from '../query/parse';

const METHOD = 'requestArgs';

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
      : decodeUrlencoded(METHOD, queryOfUrl(METHOD, withUrl), options, false);
  return new ImmutableMultiDict<string, string>(adoptPairs<string>(cells));
}
