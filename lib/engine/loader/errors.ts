// Why no binary was found. The messages become `backend.reason`, so each gives a remedy that works.

const USE_A_COPY = 'set MULTIDICT_ADDON_PATH to a copy of its prebuilds folder';

/** The code runs from a bundle. */
export function bundledError(): Error {
  const { navigator } = globalThis as { navigator?: { userAgent?: string } };
  if (navigator?.userAgent === 'Cloudflare-Workers') {
    return new Error('Cloudflare Workers cannot load addons; no setting changes that');
  }
  const external = 'mark it as external (serverExternalPackages in Next.js)';
  return new Error(`the package was bundled; ${external}, or ${USE_A_COPY}`);
}

/** A deployment tool copied the package's JavaScript without `folder`, which holds the binaries. */
export function missingFolderError(system: string, folder: string): Error {
  const fault = `there is no binary for ${system}, because ${folder} was not deployed`;
  return new Error(`${fault}; deploy the whole package, or ${USE_A_COPY}`);
}

/** `folder` exists, but has no binary for this system. */
export function missingBinaryError(system: string, folder: string): Error {
  const remedy = 'restore it if it was removed, or compile one and set MULTIDICT_ADDON_PATH to it';
  return new Error(`there is no binary for ${system} in ${folder}; ${remedy}`);
}
