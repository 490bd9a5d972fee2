import type * as Codecs from './codecs';

let codecs: typeof Codecs | undefined;

/** The library, loaded when an encoding other than UTF-8 is first named. */
export function library(): typeof Codecs {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a lazy, synchronous load
  return (codecs ??= require('./codecs'));
}
