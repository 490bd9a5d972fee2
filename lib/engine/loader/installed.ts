// Finds the binary in the installed package. The build for bundlers uses bundled.ts instead.
/* eslint-disable @typescript-eslint/no-require-imports -- each use says why */
import type * as Path from 'node:path';
import { builtin } from '../../support/builtins';
import { findPrebuild } from './binary';
import { bundledError, missingBinaryError, missingFolderError } from './errors';
import { hostName } from './host';

/** The path of the package's binary: one compiled locally, or else the prebuilt one. */
export function findInstalled(): string {
  if (isBundled()) throw bundledError();
  const fs = builtin('fs');
  const folder = prebuildsFolder();
  const root = builtin('path').dirname(folder);
  const compiled = `${root}/build/Release/multidict.node`;
  if (fs.existsSync(compiled)) return compiled;

  const file = findPrebuild(folder) ?? askNodeGypBuild(root);
  if (file !== undefined) return file;
  throw (fs.existsSync(folder) ? missingBinaryError : missingFolderError)(hostName(), folder);
}

/**
 * Whether a bundler has taken this CommonJS build. A module that the runtime loaded has a file name
 * and search paths. webpack imitates only the paths. Bun imitates only the name, which it takes from
 * the machine that made the bundle, as it does `__dirname`.
 */
function isBundled(): boolean {
  if (typeof module === 'undefined') return true;
  return typeof module.filename !== 'string' || !Array.isArray(module.paths);
}

function prebuildsFolder(): string {
  // The tests run this file from lib/engine/loader/. Users run it from dist/.
  if (__dirname.endsWith('loader')) return builtin('path').join(__dirname, '../../../prebuilds');
  // File tracers recognise this form. It is why @vercel/nft, Nitro and Next.js deploy the binaries.
  return (require('node:path') as typeof Path).join(__dirname, '../prebuilds');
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
