// Serverless hosts give and take decoded text, where Node has one character per byte.

/** The text that a value's bytes spell as UTF-8; `undefined` if they are not UTF-8. */
function spelt(value: string): string | undefined {
  const bytes = Buffer.from(value, 'latin1');
  const text = bytes.toString();
  return Buffer.from(text).equals(bytes) ? text : undefined;
}

/**
 * A value for the decoded text that a host gives: its UTF-8, if it goes beyond Latin-1 or would be
 * taken for UTF-8 as it stands. So {@link textForHost} always gives the same text back.
 */
export function bytesOfHostText(text: string): string {
  if (typeof text !== 'string' || !/[\x80-\uffff]/.test(text)) return text;
  const asItIs = !/[\u0100-\uffff]/.test(text) && spelt(text) === undefined;
  return asItIs ? text : Buffer.from(text).toString('latin1');
}

/** A value as text for a host that takes no bytes. */
export function textForHost(value: string): string {
  return (/[\x80-\xff]/.test(value) && spelt(value)) || value;
}

/** Whether a media type, in lower case and without parameters, is one of text. */
export function isTextual(type: string): boolean {
  return /^text\/|[/+](json|xml|x-www-form-urlencoded)$/.test(type);
}
