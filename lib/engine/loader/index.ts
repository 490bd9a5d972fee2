import { builtin } from '../../support/builtins';
import type { Addon } from '../addon';
import { LAYOUT_VERSION } from '../layout';
import { checkBinary, findPrebuild } from './binary';
import { hostName } from './host';
import { findInstalled } from './installed';

/** Reads an environment variable. If the runtime forbids that, as Deno can, it counts as unset. */
function readEnv(name: string): string | undefined {
  try {
    return process.env[name];
  } catch {
    return undefined;
  }
}

/** Whether a switch is on. An empty value, `0` and `false` are off. */
function isOn(name: string): boolean {
  return !/^(?:|0|false)$/i.test(readEnv(name)?.trim() ?? '');
}

/**
 * Returns the addon, or the reason why it is not in use. It never throws and prints nothing.
 *
 * Only one binary is tried. Loading the prebuilt binary after a local build has failed to load
 * would hide that the local build is broken.
 */
export function loadAddon(): Addon | string {
  try {
    if (isOn('MULTIDICT_NO_EXTENSIONS')) return 'MULTIDICT_NO_EXTENSIONS is set';
    const configured = readEnv('MULTIDICT_ADDON_PATH');
    const file = configured ? findConfigured(configured) : findInstalled();
    checkBinary(file);
    // Unlike `require`, `dlopen` exists in every module format, and bundlers leave it alone.
    const loaded = { exports: {} as Addon };
    process.dlopen(loaded, builtin('path').toNamespacedPath(file));
    const { layout } = loaded.exports;
    if (layout === LAYOUT_VERSION) return loaded.exports;
    throw new Error(`${file} has table layout ${layout}, not ${LAYOUT_VERSION}`);
  } catch (error) {
    return `the addon did not load: ${(error as Error).message}`;
  }
}

/** Called when the fallback is about to be used. Throws if MULTIDICT_REQUIRE_ADDON forbids that. */
export function enforceAddon(reason: string): void {
  if (!isOn('MULTIDICT_REQUIRE_ADDON')) return;
  const message = `multidict-native: MULTIDICT_REQUIRE_ADDON is set, but ${reason}`;
  throw Object.assign(new Error(message), { code: 'ERR_MULTIDICT_ADDON' });
}

/** The binary that MULTIDICT_ADDON_PATH names, either directly or as a `prebuilds` folder. */
function findConfigured(configured: string): string {
  // Given a bare name, `dlopen` would search the library path and load a file that was not checked.
  const path = builtin('path').resolve(configured);
  const file = path.endsWith('.node') ? path : findPrebuild(path);
  if (file !== undefined) return file;
  throw new Error(`there is no binary for ${hostName()} in MULTIDICT_ADDON_PATH, ${path}`);
}
