// The build for bundlers has bundled.ts in this file's place.
import { builtin } from '../../support/builtins';
import { findPrebuild } from './binary';
import { hostName } from './host';

/** The package's own binary: one compiled here, or else the one shipped for this system. */
export function findInstalled(): string {
  const [fs, path] = [builtin('fs'), builtin('path')];
  // This code runs from dist/, or from lib/engine/loader/ under Jest.
  const root = path.resolve(__dirname, __dirname.endsWith('loader') ? '../../..' : '..');
  const compiled = `${root}/build/Release/multidict.node`;
  if (fs.existsSync(compiled)) return compiled;
  const file = findPrebuild(`${root}/prebuilds`) ?? askNodeGypBuild(root);
  if (file !== undefined) return file;
  throw new Error(`there is no binary for ${hostName()} in ${root}`);
}

/**
 * A debug build, or a prebuild with other tags than ours. node-gyp-build is asked last because
 * it would double the loader's time, and because it knows musl only on Alpine.
 */
function askNodeGypBuild(root: string): string | undefined {
  let file: string;
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- off the usual path
    file = (require('node-gyp-build') as { path(root: string): string }).path(root);
  } catch {
    return undefined;
  }
  // It takes any `.node` file near `root`, or near Node itself, for ours.
  return /[\\/]multidict(-native(\.\w+)*)?\.node$/.test(file) ? file : undefined;
}
