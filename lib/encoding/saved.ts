import { bufferOf } from '../engine/bytes';

/** How a saved file is encoded, as far as its first bytes say. */
export interface Marked {
  /** `undefined` for a file without a mark that has one byte for each ASCII character. */
  readonly name: 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32' | undefined;
  /** The length of its byte-order mark. */
  readonly mark: number;
}

/** Without a mark, UTF-16 shows by its NULs, which no header block or query holds. */
export function savedEncoding(bytes: Uint8Array): Marked {
  const lead = bufferOf(bytes).toString('hex', 0, 4);
  const mark = (/^(?:feff|fffe|efbbbf)/.exec(lead)?.[0].length ?? 0) / 2;
  if (/^(?:fffe0000|0000feff|..000000|000000..)$/.test(lead)) return { name: 'utf-32', mark };
  if (/^(?:feff|00..00|00..$)/.test(lead)) return { name: 'utf-16be', mark };
  if (/^(?:fffe|..00..00|..00$)/.test(lead)) return { name: 'utf-16le', mark };
  return { name: mark === 0 ? undefined : 'utf-8', mark };
}

/** The text of UTF-16 bytes, and where it first has half a character; -1 if it has none. */
export function savedUtf16(
  bytes: Uint8Array,
  { name, mark }: Marked,
): [text: string, broken: number] {
  const units = Buffer.from(bytes.subarray(mark, bytes.length & ~1));
  const text = (name === 'utf-16be' ? units.swap16() : units).toString('utf16le');
  return [text, bytes.length % 2 === 1 ? text.length : text.search(/\p{Surrogate}/u)];
}
