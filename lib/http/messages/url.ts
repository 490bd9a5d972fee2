import { typeName } from '../../support/describe';
import { kindOf, unwrapRequest } from './message';
import { isResponse, layersOf } from './wrappers';

/**
 * Whether `url` has one character per byte. In a synthetic request or a plain object it is text.
 */
function hasUrlOfBytes(request: object): boolean {
  const inner = unwrapRequest(request);
  return Array.isArray(inner.rawHeaders) && kindOf(inner) !== 'synthetic';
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
  const [target] = url.split('#', 1);
  const question = target.indexOf('?');
  const text = question < 0 ? '' : target.slice(question + 1);
  // node:http2 lets unescaped bytes into a URL, and gives one character for each.
  const holdsBytes =
    /[\x80-\xff]/.test(text) && !/[\u0100-\uffff]/.test(text) && hasUrlOfBytes(request as object);
  return holdsBytes ? Buffer.from(text, 'latin1') : text;
}

/** The query of a request of any framework, a `URL` or a `URLSearchParams`, without its `?`. */
export function queryIn(method: string, given: unknown): string | Buffer {
  const type = typeName(given);
  if (type === 'URL') return (given as URL).search.slice(1);
  if (type === 'URLSearchParams') return String(given);
  const request = layersOf(given).find(({ url }) => typeof url === 'string');
  if (request !== undefined && !isResponse(request)) return queryOfUrl(method, request);
  const accepted = 'a string, bytes, a request with a url, a URL or a URLSearchParams';
  throw new TypeError(`${method}: expected ${accepted}, not ${request ? 'a response' : type}`);
}
