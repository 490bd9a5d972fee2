// A host that decodes a body as UTF-8 replaces each invalid byte with U+FFFD, which corrupts files.
import { isTextual } from './text';

const REPLACEMENT_CHARACTER = '\ufffd';

const mediaType = (field: string): string => field.split(/[;,]/, 1)[0].trim().toLowerCase();

function isCorruptPart(part: string): boolean {
  const end = part.search(/\n\r?\n/);
  if (end < 0 || !part.includes(REPLACEMENT_CHARACTER, end)) return false;
  const head = part.slice(0, end);
  const type = /^content-type:(.*)/im.exec(head)?.[1];
  return type === undefined ? /;\s*filename[*=]/i.test(head) : !isTextual(mediaType(type));
}

/** A client may really send U+FFFD in text, so for text only Content-Length can show a loss. */
function hasLostBytes(text: string, field: string, length: number | undefined): boolean {
  if (length !== undefined) return Buffer.byteLength(text) > length;
  const type = mediaType(field);
  if (!type.startsWith('multipart/')) return type !== '' && !isTextual(type);
  const [, quoted, boundary = quoted] = /;\s*boundary=(?:"([^"]+)"|([^\s;,]+))/i.exec(field) ?? [];
  return boundary !== undefined && text.split(`--${boundary}`).some(isCorruptPart);
}

/**
 * Throws if a body has lost bytes. The error has no status, because the server is at fault.
 *
 * @param type - The request's Content-Type.
 * @param length - The request's Content-Length.
 */
export function refuseLostBytes(
  method: string,
  text: string,
  type: string,
  length: number | undefined,
): void {
  if (!text.includes(REPLACEMENT_CHARACTER) || !hasLostBytes(text, type, length)) return;
  const cause =
    'the body has already been consumed, by a host that decoded it as text, and lost bytes';
  const remedy =
    "in API Gateway, add its Content-Type to the API's binary media types (binaryMediaTypes)";
  throw Object.assign(new TypeError(`${method}: ${cause}; ${remedy}`), {
    code: 'ERR_MULTIDICT_FORM_CONSUMED',
  });
}
