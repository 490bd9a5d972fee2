// Stands in for installed.ts in the build for bundlers.

/** A bundle has left the package's folder behind, and any binary near it is someone else's. */
export function findInstalled(): string {
  throw new Error('the package was bundled; mark it as external, or set MULTIDICT_ADDON_PATH');
}
