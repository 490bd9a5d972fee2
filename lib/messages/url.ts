import { typeName } from '../support/describe';
import { kindOf, unwrapped } from './message';

/** A request that a host has made up, or that has only a `url`, holds decoded text. */
function givesBytes(request: object): boolean {
  const inner = unwrapped(request);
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
  const mark = target.indexOf('?');
  const text = mark < 0 ? '' : target.slice(mark + 1);
  // Where Node lets unescaped bytes into a URL, as http2 does, it gives one character for each.
  const holdsBytes =
    /[\x80-\xff]/.test(text) && !/[\u0100-\uffff]/.test(text) && givesBytes(request as object);
  return holdsBytes ? Buffer.from(text, 'latin1') : text;
}
