import { typeName } from '../../support/describe';
import { kindOf } from './message';
import { rawValue } from './whole-body';
import { isResponse, layersOf, type Wrapper } from './wrappers';

function queryPart(url: string): string {
  const [target] = url.split('#', 1);
  const question = target.indexOf('?');
  return question < 0 ? '' : target.slice(question + 1);
}

/**
 * Whether a query has one character per byte. Only node:http2 lets unescaped bytes into a URL. A query
 * that the program has written in their place is text.
 */
function holdsBytes(request: unknown, query: string): boolean {
  const message = layersOf(request).find((layer) => kindOf(layer) === 'http2');
  const path = message && rawValue(message.rawHeaders as string[], ':path');
  return path !== undefined && queryPart(path) === query;
}

/** The query in a request's `url`, without its `?`. */
export function queryOfUrl(
  method: string,
  request: { readonly url?: unknown } | undefined,
): string | Buffer {
  const url = request?.url;
  if (typeof url !== 'string') {
    throw new TypeError(`${method}: request.url must be a string, not ${typeName(url)}`);
  }
  const text = queryPart(url);
  return /[\x80-\xff]/.test(text) && holdsBytes(request, text) ? Buffer.from(text, 'latin1') : text;
}

/** The query that hapi's `setUrl` has put in place of the one in Node's request, which it leaves alone. */
function rewrittenQuery(given: Wrapper, request: Wrapper): string | undefined {
  if (given === request || given.raw?.req !== request || typeName(given.url) !== 'URL')
    return undefined;
  const shown = given.url as URL;
  const received = new URL(`?${queryPart(request.url as string)}`, shown);
  return shown.search === received.search ? undefined : shown.search.slice(1);
}

/** The query of a request of any framework, a `URL` or a `URLSearchParams`, without its `?`. */
export function queryIn(method: string, given: unknown): string | Buffer {
  const type = typeName(given);
  if (type === 'URL') return (given as URL).search.slice(1);
  if (type === 'URLSearchParams') return String(given);
  const request = layersOf(given).find(({ url }) => typeof url === 'string');
  if (request !== undefined && !isResponse(request))
    return rewrittenQuery(given as Wrapper, request) ?? queryOfUrl(method, request);
  const accepted = 'a string, bytes, a request with a url, a URL or a URLSearchParams';
  throw new TypeError(`${method}: expected ${accepted}, not ${request ? 'a response' : type}`);
}
