/** What is read of a request beside its `rawHeaders`. */
export interface HostRequest {
  readonly httpVersionMajor?: unknown;
  readonly complete?: unknown;
  readonly headers?: object;
}

/**
 * Whether a request that has `rawHeaders` was made up by a serverless host, from decoded text. Those
 * fill in `headers` alone, give the version as text, or lack `complete`.
 */
export function isMadeUp(request: HostRequest, raw: readonly unknown[]): boolean {
  // Null in an `IncomingMessage` that no parser has filled in.
  const major = request.httpVersionMajor ?? undefined;
  if (major !== undefined && (typeof major !== 'number' || request.complete === undefined))
    return true;
  return raw.length === 0 && Object.keys(request.headers ?? {}).length > 0;
}
