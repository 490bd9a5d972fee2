// The ES module build for bundlers uses this file in place of installed.ts.
import { bundledError } from './errors';

/** Always throws: a bundle is no longer in the package's folder, where the binaries are. */
export function findInstalled(): string {
  throw bundledError();
}
