import { warnOnUnknownOptions } from '../../core/options';
import { adoptPairs } from '../../core/multidict';
import { ImmutableMultiDict } from '../multi/immutable';
import { refuseOtherEvent } from '../../server/aws/kinds';
import { queryOf } from '../../server/aws/read';
import type { AnyEvent, LambdaEvent, LatticeEvent } from '../../http/messages/event';
import { kindOf } from '../../http/messages/message';
import { queryOfUrl } from '../../http/messages/url';
import { decodeUrlencoded, type ParseQueryOptions, QUERY_OPTIONS } from '../../http/query/parse';

const METHOD = 'requestArgs';

/** The query of an event of VPC Lattice. */
export function requestArgs(
  request: LatticeEvent,
  options?: ParseQueryOptions,
): ImmutableMultiDict<string, string>;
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
): ImmutableMultiDict<string, string>;
export function requestArgs(
  request: { readonly url?: string | undefined } | AnyEvent,
  options?: ParseQueryOptions,
): ImmutableMultiDict<string, string> {
  warnOnUnknownOptions(METHOD, options, QUERY_OPTIONS);
  const withUrl = request as { readonly url?: unknown } | undefined;
  const isEvent = withUrl?.url === undefined && kindOf(request) === 'event';
  if (withUrl?.url === undefined && !isEvent) refuseOtherEvent(METHOD, request);
  const cells = isEvent
    ? queryOf(METHOD, request as AnyEvent, options)
    : decodeUrlencoded(METHOD, queryOfUrl(METHOD, withUrl), options, false);
  return new ImmutableMultiDict<string, string>(adoptPairs<string>(cells));
}
