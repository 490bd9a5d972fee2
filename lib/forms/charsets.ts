import { type Charset, charsetFor, decodeText } from '../encoding';
import { quoteKey } from '../support/describe';
import { METHOD, unsupported } from './errors';

/** The hidden field that a browser fills with the name of the encoding that it used. */
export const CHARSET_FIELD = '_charset_';

/** A label that the client chose is the client's fault. */
function blamingClient<T>(label: string, use: () => T): T {
  try {
    return use();
  } catch (error) {
    if ((error as { code?: unknown }).code !== 'ERR_MULTIDICT_ENCODING') throw error;
    throw unsupported(`the charset ${quoteKey(label)} is unknown or unsupported`, error);
  }
}

/** The encoding that a client names for a whole form; `undefined` if it names none. */
export function clientCharset(label: string | undefined): Charset | undefined {
  return label ? blamingClient(label, () => charsetFor(METHOD, label)) : undefined;
}

/** Decodes one value that has a charset of its own, which may be UTF-16. */
export function decodeLabelled(bytes: Uint8Array, label: string): string {
  return blamingClient(label, () => decodeText(METHOD, bytes, label, 'replace'));
}
