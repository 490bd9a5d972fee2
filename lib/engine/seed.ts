import { builtin } from '../support/builtins';

// The seed need not be secret, because a table switches to the strong hash when keys collide. So it
// does not come from Web Crypto, which takes longer to load than this whole package, and which some
// runtimes refuse outside a request.
const SEED = Int32Array.of(Math.random() * 2 ** 32, 0);

let strongKey: Int32Array | undefined;

/** The quick hash's seed, followed by a slot in which the addon returns a hash. */
export function seed(): Int32Array {
  return SEED;
}

/** The strong hash's random 64-bit key, generated when a table first needs it. */
export function secret(): Int32Array {
  strongKey ??= (globalThis.crypto ?? builtin('crypto')).getRandomValues(new Int32Array(2));
  return strongKey;
}
