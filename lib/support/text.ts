// V8 has a dozen kinds of string. Once one `text.length` or `text.charCodeAt` has met five of them, as
// it soon does in a server, it is looked up anew each time, which makes a loop five times slower.
// `codeAt` and `lengthOf` stay fast whatever they have met.

const { charCodeAt } = String.prototype;

/** `text.charCodeAt(at)`, for hot loops. */
export function codeAt(text: string, at: number): number {
  return charCodeAt.call(text, at);
}

/** `text.length`, for hot loops. */
export function lengthOf(text: string): number {
  return (text + '').length;
}

/** The index of `character` at or after `from`, or the length of `text` if it is not there. */
export function indexOrEnd(text: string, character: string, from: number): number {
  const at = text.indexOf(character, from);
  return at < 0 ? text.length : at;
}

/**
 * The one copy of this text that V8 uses for property names and literals. It is never a slice of a
 * larger string, and two such strings are compared by their address.
 */
export function interned(text: string): string {
  const holder = Object.create(null) as Record<string, number>;
  holder[text] = 0;
  return Object.keys(holder)[0];
}
