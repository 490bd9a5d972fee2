let words: Int32Array | undefined;

/**
 * The hash's random 64-bit key, followed by a word in which the addon returns a hash. It is drawn
 * on first use because loading Web Crypto takes longer than loading this whole package.
 */
export function seed(): Int32Array {
  return (words ??= crypto.getRandomValues(new Int32Array(3)));
}
