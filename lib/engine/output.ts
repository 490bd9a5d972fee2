/** Room for the status word and the offsets of as many fields as the default limits allow. */
const SHARED_WORDS = 1 + 30_000;

let shared: Int32Array | undefined;

/** An array for a scanner's offsets. It is reused, so read it before anything else can scan. */
export function outputFor(words: number): Int32Array {
  if (words >= SHARED_WORDS) return new Int32Array(words + 1);
  return (shared ??= new Int32Array(SHARED_WORDS));
}
