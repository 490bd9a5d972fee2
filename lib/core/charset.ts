/** What becomes of malformed bytes: an error, U+FFFD, or nothing. */
export type DecodeErrors = 'strict' | 'replace' | 'ignore';

/** An encoding of the WHATWG Encoding standard. */
export interface Charset {
  /** Its canonical name in lower case, such as `utf-8`. */
  readonly name: string;
  /** Decodes with U+FFFD for malformed bytes, keeping a byte-order mark as text. */
  decode(bytes: Uint8Array): string;
  /** Encodes text; `undefined` if the encoding lacks one of its characters. */
  encode(text: string): Uint8Array | undefined;
}

/** The encoding that a WHATWG label names. */
export function charsetFor(method: string, label: string): Charset {
  const decoder = new TextDecoder(label, { ignoreBOM: true });
  return {
    name: decoder.encoding,
    decode: (bytes) => decoder.decode(bytes),
    encode: (text) => {
      if (decoder.encoding === 'utf-8') return Buffer.from(text);
      throw new RangeError(`${method}: cannot write ${decoder.encoding}`);
    },
  };
}

/** Decodes bytes by a WHATWG label. */
export function decodeText(
  method: string,
  bytes: Uint8Array,
  label = 'utf-8',
  errors: DecodeErrors = 'strict',
): string {
  return new TextDecoder(label, { ignoreBOM: true, fatal: errors === 'strict' }).decode(bytes);
}
