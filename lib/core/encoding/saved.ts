import { bufferOf } from '../../engine/bytes';

/** The encoding of a saved file, as detected from its first bytes. */
export interface DetectedEncoding {
  /** `undefined` if the file has no byte-order mark and uses one byte per ASCII character. */
  readonly name: 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32' | undefined;
  /** The length of the byte-order mark, in bytes. */
  readonly mark: number;
}

/**
 * Detects a saved file's encoding from its byte-order mark. Without a mark, UTF-16 and UTF-32 are
 * recognised by their zero bytes, which no header block or query contains.
 */
export function savedEncoding(bytes: Uint8Array): DetectedEncoding {
  const lead = bufferOf(bytes).toString('hex', 0, 4);
  const mark = (/^(?:feff|fffe|efbbbf)/.exec(lead)?.[0].length ?? 0) / 2;
  if (/^(?:fffe0000|0000feff|..000000|000000..)$/.test(lead)) return { name: 'utf-32', mark };
  if (/^(?:feff|00..00|00..$)/.test(lead)) return { name: 'utf-16be', mark };
  if (/^(?:fffe|..00..00|..00$)/.test(lead)) return { name: 'utf-16le', mark };
  return { name: mark === 0 ? undefined : 'utf-8', mark };
}

/** Decodes UTF-16. Also returns the index of the first incomplete character, or -1. */
export function savedUtf16(
  bytes: Uint8Array,
  { name, mark }: DetectedEncoding,
): [text: string, incompleteAt: number] {
  const units = Buffer.from(bytes.subarray(mark, bytes.length & ~1));
  const text = (name === 'utf-16be' ? units.swap16() : units).toString('utf16le');
  return [text, bytes.length % 2 === 1 ? text.length : text.search(/\p{Surrogate}/u)];
}
