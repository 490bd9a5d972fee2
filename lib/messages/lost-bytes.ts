// A host that decodes a body as UTF-8 puts U+FFFD for every byte that is not, and so ruins a file.
import { isTextual } from './text';

const REPLACED = '\ufffd';

const mediaType = (field: string): string => field.split(/[;,]/, 1)[0].trim().toLowerCase();

function isRuinedPart(part: string): boolean {
  const end = part.search(/\n\r?\n/);
  if (end < 0 || !part.includes(REPLACED, end)) return false;
  const head = part.slice(0, end);
  const type = /^content-type:(.*)/im.exec(head)?.[1];
  return type === undefined ? /;\s*filename[*=]/i.test(head) : !isTextual(mediaType(type));
}

/** In text the character may have been sent, so there only the length can tell. */
function hasLostBytes(text: string, field: string, length: number | undefined): boolean {
  if (length !== undefined) return Buffer.byteLength(text) > length;
  const type = mediaType(field);
  if (!type.startsWith('multipart/')) return type !== '' && !isTextual(type);
  const [, quoted, boundary = quoted] = /;\s*boundary=(?:"([^"]+)"|([^\s;,]+))/i.exec(field) ?? [];
  return boundary !== undefined && text.split(`--${boundary}`).some(isRuinedPart);
}

/**
 * Throws for a body that has lost bytes. The error has no status: the fault is the server's.
 *
 * @param type - Its Content-Type.
 * @param length - Its Content-Length.
 */
export function refuseLostBytes(
  method: string,
  text: string,
  type: string,
  length: number | undefined,
): void {
  if (!text.includes(REPLACED) || !hasLostBytes(text, type, length)) return;
  const cause =
    'the body has already been consumed, by a host that decoded it as text, and lost bytes';
  const remedy =
    "in API Gateway, add its Content-Type to the API's binary media types (binaryMediaTypes)";
  throw Object.assign(new TypeError(`${method}: ${cause}; ${remedy}`), {
    code: 'ERR_MULTIDICT_FORM_CONSUMED',
  });
}
