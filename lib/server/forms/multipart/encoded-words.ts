// Names as .NET and mail libraries write them: RFC 2047, as in `=?utf-8?B?w6k=?=`.
import { decodeText } from '../../../core/encoding';
import { unescapeBytes } from '../../../http/fields/extended';

const WORD = /^=\?([\w.:-]+)(?:\*[\w-]+)?\?(?:B\?([\da-z+/]*={0,2})|Q\?([!->@-~]*))\?=$/i;

/** The bytes and charset of a name that is all encoded words; `undefined` if it is other text. */
export function encodedWords(text: string): { bytes: string; label: string } | undefined {
  if (!text.startsWith('=?')) return undefined;
  let bytes = '';
  let label: string | undefined;
  for (const word of text.split(/[ \t]+|(?<=\?=)(?==\?)/)) {
    const [, charset, base64, quoted] = WORD.exec(word) ?? [];
    if (charset === undefined || (label ??= charset) !== charset) return undefined;
    bytes +=
      base64 === undefined
        ? unescapeBytes(quoted.replaceAll('_', ' '), /=[\da-f]{2}/gi)
        : Buffer.from(base64, 'base64').toString('latin1');
  }
  try {
    decodeText('', Buffer.from(bytes, 'latin1'), label);
    return { bytes, label: label as string };
  } catch {
    // Then it only looks like one.
    return undefined;
  }
}
