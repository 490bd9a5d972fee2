import { throwOnUnknownOptions } from '../../core/options';
import { putLengthLast } from '../../http/headers/adapters/http1';
import { HeaderMap } from '../../http/headers/header-map';
import type { HeaderMapInit } from '../../http/headers/syntax';
import { typeName } from '../../support/describe';
import { isOverLimit } from '../workarounds/dropped-headers';
import {
  type ForwardOptions,
  framingOf,
  isForwardable,
  membersOf,
  type ForwardRules,
  readForwardRules,
  refusal,
  type ToError,
  setInPlace,
  appendProxyHeaders,
  stripHopByHop,
  upgradeOf,
  validFields,
  versionOf,
} from './hop';

/** A response of node:http or of undici; or `{ headers }` with the header object of node:http2. */
export interface ReceivedResponse {
  /** The status, unless the fields have `:status`. */
  readonly statusCode?: number | undefined;
  /** Such as `1.1`. */
  readonly httpVersion?: string;
  /** The fields as received. */
  readonly rawHeaders?: readonly string[];
  /** The fields, where there is no `rawHeaders`: a flat array, or what a `HeaderMap` is built from. */
  readonly headers?: HeaderMapInit | readonly string[];
}

const METHOD = 'forwardResponse';
const OPTIONS = ['via', 'upgrade'];

export const responseError: ToError = (cause) =>
  refusal(METHOD, `the response cannot be forwarded: ${cause}`, 502);

function headersOf(message: ReceivedResponse | undefined): HeaderMap {
  const { rawHeaders } = message ?? {};
  const headers = rawHeaders ?? message?.headers;
  if (typeof headers !== 'object' || headers === null) {
    throw new TypeError(`${METHOD}: expected rawHeaders or headers, not ${typeName(headers)}`);
  }
  try {
    if (rawHeaders !== undefined)
      return HeaderMap.fromIncoming(message as { rawHeaders: string[] });
    const flat = Array.isArray(headers) && !Array.isArray(headers[0]);
    return flat ? HeaderMap.fromRaw(headers) : new HeaderMap(headers as HeaderMapInit);
  } catch (error) {
    throw responseError((error as Error).message);
  }
}

/**
 * The fields to answer with for an upstream's response, a 1xx included. They have no pseudo-header
 * or hop-by-hop field. A response that must not be forwarded throws, with the `status` 502.
 *
 * @example
 * ```js
 * forwardResponse(answer, { via: 'edge' }).writeHead(res, answer.statusCode, answer.statusMessage);
 * forwardBody(answer, res);
 * ```
 */
export function forwardResponse(message: ReceivedResponse, options?: ForwardOptions): HeaderMap {
  throwOnUnknownOptions(METHOD, options, OPTIONS);
  return responseToSend(message, readForwardRules(METHOD, options));
}

/** The work of {@link forwardResponse}. */
export function responseToSend(
  message: ReceivedResponse,
  { via, upgrade, keepsTrailerHeader }: ForwardRules,
): HeaderMap {
  if (isOverLimit(message))
    throw responseError("it has more fields than the request's maxHeadersCount");
  const headers = headersOf(message);
  const fields = validFields(headers, responseError);
  const version = versionOf(message.httpVersion, fields);
  const status = message.statusCode ?? Number(headers.get(':status', 200));
  if (!(status >= 100 && status <= 599)) throw responseError('its status is not from 100 to 599');
  const protocols = status === 101 && upgrade ? upgradeOf(fields) : undefined;
  if (status === 101 && !protocols?.length)
    throw responseError('it switches protocols, which was not asked');
  // A 426 must say what to upgrade to (RFC 9110, section 15.5.22).
  const required = status === 426 ? membersOf(fields, 'Upgrade').filter(isForwardable) : undefined;
  const framing = framingOf(fields, version, responseError);
  const hasBody = status >= 200 && status !== 204 && status !== 304;
  // HTTP/2 can have a length and trailers. In HTTP/1 only chunks can carry those.
  const hasTrailers =
    hasBody && (version === '2' || framing === 'chunked') && fields.find('Trailer') >= 0;

  stripHopByHop(fields, keepsTrailerHeader && hasTrailers);
  if (status < 200 || status === 204 || hasTrailers) {
    fields.delete('Content-Length');
  } else if (framing !== undefined && framing !== 'chunked') {
    setInPlace(fields, 'Content-Length', framing);
    putLengthLast(fields);
  }
  appendProxyHeaders(fields, version, via, protocols);
  if (required?.length) {
    // Given any other Connection, node:http would keep open a connection that the client wants closed.
    fields.append('Connection', 'Upgrade, close');
    fields.append('Upgrade', required.join(', '));
  }
  return headers;
}
