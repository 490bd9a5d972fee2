import type { Addon } from './addon';
import { LAYOUT_VERSION } from './layout';

/** The addon, or the reason why it is not in use. */
export function loadAddon(): Addon | string {
  if (process.env.MULTIDICT_NO_EXTENSIONS) return 'MULTIDICT_NO_EXTENSIONS is set';
  try {
    const root = __dirname.replace(/(dist|lib[\\/]engine)$/, '');
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- a failure must be caught
    const addon = (require('node-gyp-build') as (root: string) => Addon)(root);
    if (addon.layout === LAYOUT_VERSION) return addon;
    return `the addon has table layout ${addon.layout}, not ${LAYOUT_VERSION}`;
  } catch (error) {
    return `the addon did not load: ${(error as Error).message}`;
  }
}
