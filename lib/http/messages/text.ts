// Serverless hosts give and take decoded text, where Node has one character per byte.

/** Decodes a header value's bytes as UTF-8; `undefined` if they are not valid UTF-8. */
function decodeUtf8(value: string): string | undefined {
  const bytes = Buffer.from(value, 'latin1');
  const text = bytes.toString();
  return Buffer.from(text).equals(bytes) ? text : undefined;
}

/**
 * Converts a host's decoded text to a header value. The text is encoded as UTF-8 if it goes beyond
 * Latin-1, or if its Latin-1 bytes would be mistaken for UTF-8. {@link textForHost} therefore
 * always returns the original text.
 */
export function bytesOfHostText(text: string): string {
  if (typeof text !== 'string' || !/[\x80-\uffff]/.test(text)) return text;
  const staysLatin1 = !/[\u0100-\uffff]/.test(text) && decodeUtf8(text) === undefined;
  return staysLatin1 ? text : Buffer.from(text).toString('latin1');
}

/** Converts a header value to text, for a host that takes no bytes. */
export function textForHost(value: string): string {
  return (/[\x80-\xff]/.test(value) && decodeUtf8(value)) || value;
}

/** Whether a media type, in lower case and without parameters, is a text format. */
export function isTextual(type: string): boolean {
  return /^text\/|[/+](json|xml|x-www-form-urlencoded)$/.test(type);
}
