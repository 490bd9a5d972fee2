/** Room for the status word and the offsets of as many fields as the default limits allow. */
const SHARED_WORDS = 1 + 30_000;

let shared: Int32Array | undefined;
let sharedBuffer: ArrayBuffer | undefined;

/** An array for a scanner's offsets. It is reused, so read it before anything else can scan. */
export function outputFor(words: number): Int32Array {
  return words < SHARED_WORDS
    ? (shared ??= new Int32Array((sharedBuffer = new ArrayBuffer(SHARED_WORDS * 4))))
    : new Int32Array(words + 1);
}

/** Either, as the addon takes words. */
export type Words = Int32Array | ArrayBuffer;

/** An output as the addon reads it soonest. Asking an array for its `buffer` would cost what that saves. */
export function wordsOf(out: Int32Array): Words {
  return out === shared ? (sharedBuffer as ArrayBuffer) : out;
}
