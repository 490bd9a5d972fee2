import { typeName } from '../support/describe';
import { kindOf, unwrapRequest } from './message';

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
