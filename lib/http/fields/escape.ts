import { quoteKey } from '../../support/describe';

/** Percent-encodes, as UTF-8, each run of characters that `unsafe` matches. */
export function escapeText(method: string, name: string, text: string, unsafe: RegExp): string {
  if (text.search(unsafe) < 0) return text;
  if (/\p{Surrogate}/u.test(text)) {
    throw new TypeError(`${method}: the value of ${quoteKey(name)} holds half a UTF-16 character`);
  }
  return text.replace(unsafe, (run) => {
    const escaped = encodeURIComponent(run);
    return /['()*]/.test(run) ? escaped.replace(/['()*]/g, escapeCharacter) : escaped;
  });
}

/** Escapes one of the few characters that `encodeURIComponent` leaves alone. */
function escapeCharacter(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
}
