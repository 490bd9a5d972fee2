import { nativeEngine, nativeFormScanners } from './addon';
import { fallbackEngine, fallbackFormScanners } from './fallback';
import { enforceAddon, loadAddon } from './loader';
import type { Backend, Engine, FormScanners } from './types';

const loaded = loadAddon();
if (typeof loaded === 'string') enforceAddon(loaded);

/** The engine in use. */
export const engine: Engine = typeof loaded === 'string' ? fallbackEngine : nativeEngine(loaded);
export const formScanners: FormScanners =
  typeof loaded === 'string' ? fallbackFormScanners : /* @__PURE__ */ nativeFormScanners(loaded);

/**
 * Which engine runs, and why it is not the addon if it is not.
 *
 * @example
 * ```js
 * if (backend.name !== 'native') console.warn(backend.reason);
 * ```
 */
export const backend: Backend = Object.freeze(
  typeof loaded === 'string' ? { name: 'typescript', reason: loaded } : { name: 'native' },
);
