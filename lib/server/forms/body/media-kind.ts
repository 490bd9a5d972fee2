/** The two kinds of form body. */
export type MediaKind = 'urlencoded' | 'multipart';

const URLENCODED = /^application\/x-www-form-urlencoded[ \t]*(?:[;,]|$)/i;
const MULTIPART = /^multipart\/form-data[ \t]*(?:[;,]|$)/i;

/** Which kind of form a Content-Type announces, if any. Its parameters are not checked. */
export function mediaKindOf(contentType = ''): MediaKind | undefined {
  if (MULTIPART.test(contentType)) return 'multipart';
  return URLENCODED.test(contentType) ? 'urlencoded' : undefined;
}
