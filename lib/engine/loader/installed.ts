// Finds the binary in the installed package. The build for bundlers uses bundled.ts instead.
/* eslint-disable @typescript-eslint/no-require-imports -- each use says why */
import type * as Path from 'node:path';
import { builtin } from '../../support/builtins';
import { findPrebuild } from './binary';
import { bundledError, missingBinaryError, missingFolderError } from './errors';
import { hostName } from './host';

/** The path of the package's binary: one compiled locally, or else the prebuilt one. */
export function findInstalled(): string {
  // Some bundlers take this CommonJS build, and none of them gives a module a file name. `__dirname`
  // does not tell: Bun replaces it with the path on the machine that made the bundle.
  if (typeof module === 'undefined' || typeof module.filename !== 'string') return findInBundle();

  const [fs, path] = [builtin('fs'), builtin('path')];
  // This code runs from dist/, or from lib/engine/loader/ under Jest.
  const root = path.resolve(__dirname, __dirname.endsWith('loader') ? '../../..' : '..');
  const compiled = `${root}/build/Release/multidict.node`;
  if (fs.existsSync(compiled)) return compiled;

  const folder = path.join(root, 'prebuilds');
  const file = findPrebuild(folder) ?? askNodeGypBuild(root);
  if (file !== undefined) return file;
  throw (fs.existsSync(folder) ? missingBinaryError : missingFolderError)(hostName(), folder);
}

/**
 * The `prebuilds` folder, written in the one form that file tracers recognise. This expression is
 * why @vercel/nft, Nitro and Next.js deploy the binaries. ncc copies the folder next to its bundle,
 * and rewrites the expression to point there.
 */
function tracedPrebuilds(): string {
  return (require('node:path') as typeof Path).join(__dirname, '../prebuilds');
}

/** The binary that a bundler copied along with its bundle. Most bundlers copy none. */
function findInBundle(): string {
  let file: string | undefined;
  try {
    const folder = tracedPrebuilds();
    const wasRewritten = folder !== builtin('path').join(__dirname, '../prebuilds');
    if (wasRewritten) file = findPrebuild(folder);
  } catch {
    // A bundle in ES module format may have neither `require` nor `__dirname`.
  }
  if (file === undefined) throw bundledError();
  return file;
}

/**
 * Finds a debug build, or a prebuilt binary with other tags than ours. node-gyp-build is asked last
 * because loading it would double the loader's time, and because it detects musl only on Alpine.
 */
function askNodeGypBuild(root: string): string | undefined {
  let file: string;
  try {
    file = (require('node-gyp-build') as { path(root: string): string }).path(root);
  } catch {
    return undefined;
  }
  // node-gyp-build returns any `.node` file near `root` or near Node itself, even another addon's.
  return /[\\/]multidict(-native(\.\w+)*)?\.node$/.test(file) ? file : undefined;
}
