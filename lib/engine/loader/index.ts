import { builtin } from '../../support/builtins';
import type { Addon } from '../addon';
import { LAYOUT_VERSION } from '../layout';
import { checkBinary, findPrebuild } from './binary';
import { hostName } from './host';
import { findInstalled } from './installed';

/** An environment variable. One that the host does not let us read, as Deno may not, is not set. */
function setting(name: string): string | undefined {
  try {
    return process.env[name];
  } catch {
    return undefined;
  }
}

/**
 * The addon, or the reason why it is not in use. Never throws and prints nothing.
 *
 * Only one binary is ever tried: moving on from a broken build of one's own to a shipped one would
 * hide the fault.
 */
export function loadAddon(): Addon | string {
  try {
    if (setting('MULTIDICT_NO_EXTENSIONS')) return 'MULTIDICT_NO_EXTENSIONS is set';
    const chosen = setting('MULTIDICT_ADDON_PATH');
    const file = chosen ? findChosen(chosen) : findInstalled();
    checkBinary(file);
    // Unlike `require`, this exists in every module format and means nothing to a bundler.
    const loaded = { exports: {} as Addon };
    process.dlopen(loaded, builtin('path').toNamespacedPath(file));
    const { layout } = loaded.exports;
    if (layout === LAYOUT_VERSION) return loaded.exports;
    throw new Error(`${file} has table layout ${layout}, not ${LAYOUT_VERSION}`);
  } catch (error) {
    return `the addon did not load: ${(error as Error).message}`;
  }
}

/** Throws if the operator would rather stop than run on the fallback. */
export function enforceAddon(reason: string): void {
  if (!setting('MULTIDICT_REQUIRE_ADDON')) return;
  const message = `multidict-native: MULTIDICT_REQUIRE_ADDON is set, but ${reason}`;
  throw Object.assign(new Error(message), { code: 'ERR_MULTIDICT_ADDON' });
}

/** The binary that the operator named, itself or by its `prebuilds` folder. */
function findChosen(chosen: string): string {
  // The system would look for a bare name along the library path, and find a file never checked.
  const path = builtin('path').resolve(chosen);
  const file = path.endsWith('.node') ? path : findPrebuild(path);
  if (file !== undefined) return file;
  throw new Error(`there is no binary for ${hostName()} in MULTIDICT_ADDON_PATH, ${path}`);
}
