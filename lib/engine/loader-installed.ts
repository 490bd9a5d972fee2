// The build for bundlers has loader-bundled.ts in this file's place.
import { findPrebuild } from './loader-binary';
import { fs, hostName } from './loader-host';

/** The package's own binary: one compiled here, or else the one shipped for this system. */
export function findInstalled(): string {
  const folder = __dirname.replaceAll('\\', '/');
  const root = folder.slice(0, folder.lastIndexOf(folder.endsWith('/lib/engine') ? '/lib/' : '/'));
  const compiled = `${root}/build/Release/multidict.node`;
  if (fs().existsSync(compiled)) return compiled;
  const file = findPrebuild(`${root}/prebuilds`) ?? findUnusual(root);
  if (file !== undefined) return file;
  throw new Error(`there is no binary for ${hostName()} in ${root}`);
}

/**
 * A debug build, or a prebuild with other tags than ours. node-gyp-build knows them all, but is too
 * slow to ask first, and takes any `.node` file near `root` or near Node itself for ours.
 */
function findUnusual(root: string): string | undefined {
  let file: string;
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- off the usual path
    file = (require('node-gyp-build') as { path(root: string): string }).path(root);
  } catch {
    return undefined;
  }
  return /[\\/]multidict(-native(\.\w+)*)?\.node$/.test(file) ? file : undefined;
}
