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

/** The addon takes either of these for an array of 32-bit words. */
export type Words = Int32Array | ArrayBuffer;

/** The addon reads an `ArrayBuffer` faster than an array, but `out.buffer` would cost what that saves. */
export function wordsOf(out: Int32Array): Words {
  return out === shared ? (sharedBuffer as ArrayBuffer) : out;
}
