import {
  type Charset,
  charsetFor,
  type DecodeErrors,
  decodeText,
  UTF8,
} from '../../../core/encoding';
import { encodingName } from '../../../core/encoding/labels';
import { quoteKey } from '../../../support/describe';
import { METHOD, unsupported } from '../errors';

/** The hidden field that a browser fills with the name of the encoding that it used. */
export const CHARSET_FIELD = '_charset_';

/** Where the value of the first such field stands among flat pairs, or -1. */
export function charsetValueAt(pairs: readonly string[]): number {
  for (let at = 0; at < pairs.length; at += 2) if (pairs[at] === CHARSET_FIELD) return at + 1;
  return -1;
}

/** Runs `use`, and turns its error about an unknown label into a 415. */
function withClientLabel<T>(label: string, use: () => T): T {
  try {
    return use();
  } catch (error) {
    if ((error as { code?: unknown }).code !== 'ERR_MULTIDICT_ENCODING') throw error;
    throw unsupported(`the charset ${quoteKey(label)} is unknown or unsupported`, error);
  }
}

/** The encoding that a client names for a whole form; `undefined` if it names none. */
export function clientCharset(label: string | undefined): Charset | undefined {
  return label ? withClientLabel(label, () => charsetFor(METHOD, label)) : undefined;
}

/** A name or a value as sent. Its charset may be told only by a later part. */
export interface SentText {
  /** One character per byte. */
  readonly bytes: string;
  /** Its own charset, if it has one. */
  readonly label?: string;
}

/** Decodes a part's content. In UTF-16 a byte-order mark decides the order, and is not text. */
export function decodeContent(
  method: string,
  bytes: Buffer,
  label: string,
  errors: DecodeErrors,
): string {
  const mark = bytes.length < 2 ? 0 : bytes.readUInt16BE(0);
  const marked = (mark === 0xfeff || mark === 0xfffe) && encodingName(label)?.startsWith('utf-16');
  if (!marked) return decodeText(method, bytes, label, errors);
  return decodeText(method, bytes.subarray(2), mark === 0xfeff ? 'utf-16be' : 'utf-16le', errors);
}

/** Decodes a file. As with `Blob.text()`, a UTF-8 byte-order mark is not text. */
export function decodeFile(bytes: Buffer, label = 'utf-8'): string {
  const text = decodeContent('text', bytes, label, 'replace');
  return text.startsWith('\ufeff') && encodingName(label) === 'utf-8' ? text.slice(1) : text;
}

/** Decodes a field's value by its own charset, which may be UTF-16, or else by the form's. */
export function decodeField(bytes: Buffer, label: string | undefined, charset: Charset): string {
  if (!label) return charset.decode(bytes);
  return withClientLabel(label, () => decodeContent(METHOD, bytes, label, 'replace'));
}

/** As {@link decodeField}, for text of one character per byte. */
export function decodeSent({ bytes, label }: SentText, charset: Charset): string {
  const asIs = !label && charset === UTF8 && !/[\x80-\xff]/.test(bytes);
  return asIs ? bytes : decodeField(Buffer.from(bytes, 'latin1'), label, charset);
}

/** Whether bytes are valid text in a known charset. If `cut`, they may end within a character. */
export function isText(bytes: Buffer, label: string, cut: boolean): boolean {
  return (cut ? [0, 1, 2, 3] : [0]).some((dropped) => {
    try {
      decodeContent(
        METHOD,
        bytes.subarray(0, Math.max(bytes.length - dropped, 0)),
        label,
        'strict',
      );
      return true;
    } catch {
      return false;
    }
  });
}
