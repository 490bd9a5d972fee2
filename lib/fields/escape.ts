import { quoteKey } from '../support/describe';

/** `text` with each run that `unsafe` matches written as the escapes of its UTF-8. */
export function escapeText(method: string, name: string, text: string, unsafe: RegExp): string {
  if (text.search(unsafe) < 0) return text;
  if (/\p{Surrogate}/u.test(text)) {
    throw new TypeError(`${method}: the value of ${quoteKey(name)} holds half a UTF-16 character`);
  }
  return text.replace(unsafe, (run) => {
    const escaped = encodeURIComponent(run);
    return /['()*]/.test(run) ? escaped.replace(/['()*]/g, escapeMark) : escaped;
  });
}

/** For the few marks that `encodeURIComponent` leaves alone. */
function escapeMark(mark: string): string {
  return `%${mark.charCodeAt(0).toString(16).toUpperCase()}`;
}
