import { bufferOf, bytesOf } from '../../engine/bytes';

/** The body that a host such as Firebase or Nest has read for its own use, and kept. */
export function keptBody({ rawBody }: { readonly rawBody?: unknown }): string | Buffer | undefined {
  if (typeof rawBody === 'string' || rawBody === undefined) return rawBody;
  const bytes = bytesOf(rawBody);
  return bytes && bufferOf(bytes);
}

/** Most hosts keep a compressed body decompressed, under the headers that it came with. */
export function isStillEncoded(kept: Buffer, length: number | undefined): boolean {
  return kept.length === length || (kept[0] === 0x1f && kept[1] === 0x8b);
}
