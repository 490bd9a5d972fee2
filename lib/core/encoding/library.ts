import type * as Codecs from './codecs';

let codecs: typeof Codecs | undefined;

/** Returns @exodus/bytes, and loads it when an encoding other than UTF-8 is first used. */
export function loadCodecs(): typeof Codecs {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a lazy, synchronous load
  return (codecs ??= require('./codecs'));
}
