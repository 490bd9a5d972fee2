import { builtin } from '../support/builtins';

// Nothing rests on this staying unknown, so it need not come from Web Crypto, which takes longer to
// load than this whole package and which some hosts refuse outside a request.
const SEED = Int32Array.of(Math.random() * 2 ** 32, 0);

let words: Int32Array | undefined;

/** The quick hash's key, followed by a word in which the addon returns a hash. */
export function seed(): Int32Array {
  return SEED;
}

/** The strong hash's random 64-bit key, drawn when a table first needs it. */
export function secret(): Int32Array {
  return (words ??= (globalThis.crypto ?? builtin('crypto')).getRandomValues(new Int32Array(2)));
}
